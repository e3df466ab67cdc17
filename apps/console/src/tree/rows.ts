import { pathTo, type Route, ROUTES } from '#client';
import {
  ALL_KINDS,
  hasCode,
  type Listed,
  listQuery,
  type ObjectKind,
  objectKindOf,
  type Page,
  type TableKind,
} from '#domain';
import { type Subject, subjectOf } from '../api/subject.js';
import { formatCount } from '../ui/format.js';

export type Entry = Listed & { readonly kind?: TableKind };

export interface Row {
  readonly key: string;
  readonly level: number;
  readonly label: string;
  /** With `subject`, on every row but those that only say something. */
  readonly kind?: ObjectKind;
  readonly subject?: Subject;
  /** Absent on a leaf. */
  readonly isOpen?: boolean;
  /** The list that gets another page when this row comes into view. */
  readonly continues?: string;
  /** It holds the place of a row that is being read for another time. */
  readonly isPending?: boolean;
  /** It says why its list could not be read. */
  readonly hasFailed?: boolean;
}

export interface ListState {
  readonly pages: readonly Page<Entry>[];
  readonly error?: Error;
  /** The pages are of another time. */
  readonly isPending?: boolean;
}

export interface TreeState {
  /** The keys of the open rows. */
  readonly open: ReadonlySet<string>;
  /** A part of a name. Catalogs, open databases and all in a database that matches are shown whatever their names. */
  readonly filter: string;
}

export interface List extends Route<Page<Entry>> {
  readonly kind: ObjectKind;
  readonly subject: (name: string) => Subject;
  /** Not every type of catalog has it, so it is shown only if it holds something or fails. */
  readonly isOptional?: boolean;
}

/** The lists that hold a subject's children. With no subject, the catalogs. */
export function listsIn(parent?: Subject): List[] {
  if (!parent) return [{ ...ROUTES.catalogs, kind: 'catalog', subject: (catalog) => subjectOf({ catalog }) }];
  const { catalog, database } = parent;
  if (database === undefined) {
    const subject = (name: string): Subject => subjectOf({ catalog, database: name });
    return [{ ...ROUTES.ask(catalog, { type: 'ListDatabases' }), kind: 'database', subject }];
  }
  return ALL_KINDS.map((kind) => ({
    ...ROUTES.ask(catalog, listQuery(kind, database)),
    kind,
    isOptional: kind !== 'table',
    subject: (name) => ({ kind, catalog, database, name }),
  }));
}

export function kindOfEntry(entry: Entry, list: List): ObjectKind {
  return entry.kind ? objectKindOf(entry.kind) : list.kind;
}

/** Whether an optional list failed because its catalog has no such list, or its database is gone. */
export function isLacking(error: Error): boolean {
  return hasCode(error, 'unsupported') || hasCode(error, 'not_found');
}

/** The open part of the tree, from top to bottom. */
export function rowsOf({ open, filter }: TreeState, read: (list: List, catalog?: string) => ListState): Row[] {
  const rows: Row[] = [];
  const matches = (name = ''): boolean => name.toLowerCase().includes(filter.toLowerCase());

  function addChildren(level: number, parent?: Subject): void {
    const lists = listsIn(parent).map((list) => ({ list, ...read(list, parent?.catalog) }));
    const start = rows.length;
    const showsAll = !parent || matches(parent.database);
    const say = (label: string, path: string, rest?: Partial<Row>): number =>
      rows.push({ key: `${path}#`, level, label, ...rest });

    for (const { list, pages, error, isPending } of lists) {
      const entries = pages.flatMap(({ items }) => items);
      for (const entry of entries) {
        const subject = list.subject(entry.name);
        const key = pathTo(subject);
        const isOpen = subject.name === undefined ? open.has(key) : undefined;
        if (!showsAll && !isOpen && !matches(entry.name)) continue;
        rows.push({ key, level, label: entry.name, kind: kindOfEntry(entry, list), subject, isOpen, isPending });
        if (isOpen) addChildren(level + 1, subject);
      }
      if (error && isLacking(error)) {
        if (!list.isOptional) say(error.message, list.path);
      } else if (error) say(`The ${list.kind}s could not be loaded. ${error.message}`, list.path, { hasFailed: true });
      else if (pages.at(-1)?.nextPageToken !== undefined)
        say(`Loading more than ${formatCount(entries.length)}…`, list.path, { continues: list.path });
    }
    if (rows.length > start) return;
    const isLoading = lists.some(({ pages, error, isPending }) => isPending === true || (pages.length === 0 && !error));
    say(isLoading ? 'Loading…' : showsAll ? 'Empty' : 'No name matches', parent ? pathTo(parent) : '');
  }

  addChildren(1);
  return rows;
}
