import { ALL_KINDS, byPlural, type Catalog, type EntryRef, type Kind, KINDS, storedPath } from '#domain';

/** How many objects are read at once. */
export const READS_AT_ONCE = 4;

const IDENTITY = ['id', 'name', 'revision', 'snapshot', 'spec'];

export function getEntry(catalog: Catalog, { kind, ...path }: EntryRef): Promise<object> {
  return kind === 'database' ? catalog.getDatabase(path.name) : catalog[`get${KINDS[kind].title}`](path);
}

/** Without what a read adds to it. */
export function definitionOf<T extends object>(read: T): T {
  return JSON.parse(definitionTextOf(read)) as T;
}

export function definitionTextOf(read: object): string {
  return JSON.stringify(Object.fromEntries(Object.entries(read).filter(([key]) => !IDENTITY.includes(key))));
}

export async function namesIn(
  catalog: Catalog,
  database: string,
): Promise<Record<`${Kind | 'view'}s`, ReadonlySet<string>>> {
  const [views, ...lists] = await Promise.all([
    catalog.listViews(database),
    ...ALL_KINDS.map((kind) => catalog[`list${KINDS[kind].title}s`](database)),
  ]);
  const namesOf = (kind: Kind): Set<string> =>
    new Set(lists[ALL_KINDS.indexOf(kind)]?.map((name) => storedPath(kind, { database, name }).name));
  return { views: new Set(views), ...byPlural(namesOf) };
}
