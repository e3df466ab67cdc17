import { ROUTES } from '#client';
import type { ColumnInput, TableChange } from '#domain';
import type { ObjectName, Query, WriteStatement } from '#sql';
import { reading, reads } from '../api/reads.js';
import type { Target } from '../api/sql.js';
import { subjectOf } from '../api/subject.js';
import { kindOfEntry, listsIn } from '../tree/rows.js';
import { describeKind } from '../ui/kind-icon.js';
import { isUse, parse, targetAfter, type Written } from './statements.js';

/** A catalog, a database, an object or a column. */
export interface Named {
  readonly name: string;
  /** Its kind, or a column's type. */
  readonly detail?: string;
}

/** From the catalog down. The empty path holds the catalogs, and that of a table its columns. */
type Path = readonly string[];

/** What a path holds. Nothing is read until that is asked for. */
type Members = () => Promise<readonly Named[]>;

const NONE: Members = () => Promise.resolve([]);

/** The names that there will be once some statements have run: the server's, with what the statements make of them. */
export class ScriptNames {
  /** By the JSON of their path. */
  private readonly changed = new Map<string, Members>();

  private constructor(private target: Target) {}

  static async after(statements: readonly Written[], target: Target): Promise<ScriptNames> {
    const names = new ScriptNames(target);
    for (const written of statements) {
      const statement = parse(written);
      if (isUse(written)) await names.use(targetAfter([written], names.target));
      else if (statement?.kind === 'write') names.apply(statement.write);
    }
    return names;
  }

  membersOf(path: Path): Members {
    return this.changed.get(JSON.stringify(path)) ?? (() => storedMembersOf(path));
  }

  /** All that some names can mean: from the top, within the current catalog, or within the current database. */
  readingsOf(names: Path): Path[] {
    const { catalog, database } = this.target;
    const prefixes =
      catalog === undefined ? [[]] : [[], [catalog], ...(database === undefined ? [] : [[catalog, database]])];
    return prefixes.map((prefix) => [...prefix, ...names]).filter(({ length }) => length <= 3);
  }

  private async use({ catalog, database }: Target): Promise<void> {
    this.target = { catalog, database };
    if (catalog === undefined || database !== undefined) return;
    const preferred = reads.query(reading(ROUTES.ask(catalog, { type: 'GetDefaultDatabase' })));
    this.target = { catalog, database: (await preferred.catch(() => undefined))?.name };
  }

  private apply(write: WriteStatement): void {
    const path = this.pathOf(write);
    const columns = this.membersOf(path);
    const { kind } = write;
    if (kind === 'createCatalog') this.add(path.slice(0, 1), 'catalog');
    else if (kind === 'createDatabase') this.add(path.slice(0, 2), 'database');
    else if (kind === 'createFunction') this.add(path, 'function');
    else if (kind === 'createModel') this.add(path, 'model');
    else if (kind === 'createView')
      this.add(path, 'view', listing(write.columnNames?.map((name) => ({ name })) ?? selectedBy(write.query)));
    else if (kind === 'createMaterializedTable') this.add(path, 'materialized table', listing(selectedBy(write.query)));
    else if (kind === 'createTableAs')
      this.add(path, 'table', listing([...write.table.columns.map(named), ...selectedBy(write.query)]));
    else if (kind === 'createTable') {
      const copied = write.like ? this.membersOf(this.pathOf(write.like.source)) : NONE;
      this.add(path, 'table', async () => [...(await copied()), ...write.table.columns.map(named)]);
    } else if (kind === 'alterTable') this.change(path, (members) => write.changes.reduce(changeColumns, members));
    else if (kind === 'renameTable') {
      this.remove(path);
      this.add([...path.slice(0, 2), write.newName], write.of.toLowerCase(), columns);
    } else if (kind === 'dropTable') this.remove(path);
    else if (kind === 'dropDatabase') this.remove(path.slice(0, 2));
  }

  private pathOf({ catalog, database, name = '' }: Partial<ObjectName> & Pick<Target, 'catalog'>): Path {
    return [catalog ?? this.target.catalog ?? '', database ?? this.target.database ?? '', name];
  }

  /** A catalog or a database that IF NOT EXISTS found there keeps what it holds. */
  private add(path: Path, detail: string, columns?: Members): void {
    const name = path.at(-1) ?? '';
    this.change(path.slice(0, -1), (members) => [...withoutName(members, name), { name, detail }]);
    if (columns) this.changed.set(JSON.stringify(path), columns);
  }

  private remove(path: Path): void {
    this.change(path.slice(0, -1), (members) => withoutName(members, path.at(-1)));
    this.changed.set(JSON.stringify(path), NONE);
  }

  private change(path: Path, change: (members: readonly Named[]) => readonly Named[]): void {
    const members = this.membersOf(path);
    // The step in between keeps a script of thousands of statements from filling the stack.
    this.changed.set(JSON.stringify(path), () => Promise.resolve().then(members).then(change));
  }
}

/** Most of the ways to read a name lead nowhere, so a refusal is an empty list. */
async function storedMembersOf([catalog, database, name]: Path): Promise<Named[]> {
  if (catalog !== undefined && database !== undefined && name !== undefined) {
    const table = reads.query(reading(ROUTES.ask(catalog, { type: 'GetTable', path: { database, name } })));
    return (await table.catch(() => undefined))?.columns.map(named) ?? [];
  }
  const lists = listsIn(catalog === undefined ? undefined : subjectOf({ catalog, database })).map(async (list) => {
    const page = await reads.query(reading(list)).catch(() => undefined);
    return page?.items.map((entry) => ({ name: entry.name, detail: describeKind(kindOfEntry(entry, list)) })) ?? [];
  });
  return (await Promise.all(lists)).flat();
}

function listing(members: readonly Named[]): Members {
  return () => Promise.resolve(members);
}

function named({ name, type }: Pick<ColumnInput, 'name' | 'type'>): Named {
  return { name, detail: type?.slice(0, 30) };
}

function withoutName(members: readonly Named[], name: string | undefined): Named[] {
  return members.filter((member) => member.name !== name);
}

function changeColumns(columns: readonly Named[], change: TableChange): readonly Named[] {
  if (change.type === 'addColumn') return [...columns, named(change.column)];
  if (change.type === 'dropColumn') return withoutName(columns, change.name);
  if (change.type !== 'modifyColumnName') return columns;
  return columns.map((column) => (column.name === change.name ? { ...column, name: change.newName } : column));
}

/** The columns that a query names. Those behind a `*` are not known without typing it. */
function selectedBy(query: Query['body']): Named[] {
  if (query.kind === 'query') return selectedBy(query.body);
  if (query.kind === 'setOperation') return selectedBy(query.first);
  return (query.kind === 'select' ? query.items : []).flatMap((item) => {
    const name =
      item.kind === 'star'
        ? undefined
        : (item.alias ?? (item.value.kind === 'name' ? item.value.parts.at(-1) : undefined));
    return name === undefined ? [] : { name };
  });
}
