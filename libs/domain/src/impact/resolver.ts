import type { Sight } from '../access/rights.js';
import { printPath } from '../diff/diff-item.js';
import { AnnalogError } from '../errors.js';
import type { ExpressionAnalyser, QueryScope } from '../expression-analyser.js';
import type { Dependency, Kind } from '../kinds.js';
import { describesContents } from '../model/catalog-descriptor.js';
import type { ObjectPath } from '../model/object-path.js';
import { type Column, queryOf } from '../model/table.js';
import { visibleText } from '../secrets/secret.js';
import { quoteName } from '../text.js';
import { resultTypeOf } from '../writing/schema/schema-context.js';
import { type CatalogState, type EntryOf, findObject, type TableEntry } from '../writing/state.js';
import { attempt, dependenciesOf, dependencyKey, type Home, inOrderOfUse, locate } from './dependencies.js';

export interface Resolution {
  /** What it uses directly. */
  readonly reads: readonly Dependency[];
  /** What the query gives in this state, if it can be analysed. */
  readonly columns?: readonly Column[];
  /** Why it does not resolve: the first of its faults. */
  readonly problem?: string;
  /** Its own and those of what it reads, each under a key that is the same in any state. */
  readonly faults: ReadonlyMap<string, string>;
}

/** Tells whether views and tables resolve in one state. What is in a catalog whose contents it was not given is taken on trust. */
export class Resolver {
  private readonly resolved = new Map<string, Resolution>();
  private readonly states: ReadonlyMap<string, CatalogState>;

  constructor(
    private readonly own: CatalogState,
    private readonly analyser: ExpressionAnalyser,
    private readonly sees: Sight = () => true,
    elsewhere: readonly CatalogState[] = [],
  ) {
    const known = [...elsewhere, own].filter(({ catalog }) => !catalog || describesContents(catalog.definition));
    this.states = new Map(known.map((state) => [state.name, state]));
  }

  /** A view, a materialized table, or a table, whose expressions may call functions. */
  object({ database, name }: ObjectPath, catalog = this.own.name): Resolution | undefined {
    const root: Dependency = { kind: 'table', catalog, database, name };
    const reads = new Map<string, Dependency[]>();
    const unresolvedReads = (user: Dependency): Dependency[] => {
      const table = this.find('table', user);
      if (!table || this.resolved.has(dependencyKey(user))) return [];
      const used = dependenciesOf(table.definition, user, this.analyser);
      reads.set(dependencyKey(user), used);
      return used.filter(({ kind }) => kind === 'table');
    };
    for (const user of inOrderOfUse([root], unresolvedReads, dependencyKey)) {
      const [table, used] = [this.find('table', user), reads.get(dependencyKey(user))];
      if (!table || !used) continue;
      const query = queryOf(table.definition);
      this.resolved.set(dependencyKey(user), this.resolve(table, used, query && visibleText(query), user));
    }
    return this.resolved.get(dependencyKey(root));
  }

  private resolve(
    { id, definition }: TableEntry,
    reads: readonly Dependency[],
    query: string | undefined,
    home: Home,
  ): Resolution {
    const faults = new Map<string, string>();
    const known = reads.filter(({ catalog }) => this.states.has(catalog));
    for (const read of known) {
      const isHere = read.catalog === home.catalog && home.catalog === this.own.name;
      const name = printPath(isHere ? undefined : read.catalog, read.database, read.name);
      if (!this.find(read.kind, read)) {
        faults.set(`${id} ${dependencyKey(read)}`, `There is no ${read.kind} ${name}.`);
      }
      // A materialized table can still be read when its query fails.
      const kind = read.kind === 'table' ? this.find('table', read)?.definition.kind : undefined;
      if (kind !== 'VIEW' && kind !== 'TABLE') continue;
      const inherited = this.resolved.get(dependencyKey(read))?.faults.keys();
      if (!inherited) faults.set(`${id} cycle`, `It uses itself, through ${name}.`);
      for (const key of inherited ?? []) faults.set(key, `It reads ${name}, which does not resolve.`);
    }

    const derived =
      query === undefined ? undefined : attempt(() => this.analyser.parseQuery(query).derive(this.scope(home)));
    if (derived instanceof AnnalogError) faults.set(`${id} query`, derived.message);
    else if (derived && definition.kind === 'VIEW') {
      for (const [index, { name, type }] of definition.columns.entries()) {
        const given = derived.columns[index]?.type;
        if (!type || !given || mayCast(given, type)) continue;
        faults.set(`${id} cast ${index}`, `Its column ${quoteName(name)} is ${type}, and its query gives ${given}.`);
      }
    }
    // A message may tell what exists there, with its columns and their types.
    if (known.some(({ catalog, database }) => !this.sees(database, catalog))) {
      for (const key of faults.keys()) faults.set(key, 'It uses a database that you may not read, so no more is said.');
    }
    const columns = derived instanceof AnnalogError ? undefined : derived?.columns;
    return { reads, columns, problem: faults.values().next().value, faults };
  }

  /** What is missing is a fault already. Passing it over here lets the query's other faults show. */
  private scope(home: Home): QueryScope {
    const lookUp = <K extends Kind>(kind: K, name: readonly string[]): [Dependency, EntryOf<K> | undefined] => {
      const at = locate({ kind, name }, home);
      return [at, this.find(kind, at)];
    };
    return {
      table(name) {
        const [at, found] = lookUp('table', name);
        return { at, definition: found?.definition };
      },
      function: (name) => {
        const [at, found] = lookUp('function', name);
        return found ? { at, result: resultTypeOf(found.definition, this.analyser) } : { result: null };
      },
      model(name) {
        const [at, found] = lookUp('model', name);
        return { at, outputs: found?.definition.outputs };
      },
    };
  }

  private find<K extends Kind>(kind: K, at: Dependency): EntryOf<K> | undefined {
    const state = this.states.get(at.catalog);
    return state && findObject(state, kind, at);
  }
}

/** Flink casts a view's rows to its stored types. Only a cast between shapes is sure to fail, unless it gives text. */
function mayCast(from: string, to: string): boolean {
  const [source, target] = [from, to].map((type) => /^(?:ARRAY|MAP|MULTISET|ROW)\b/.exec(type)?.[0]);
  return source === target || /^(?:STRING|VARCHAR|CHAR)\b/.test(to);
}
