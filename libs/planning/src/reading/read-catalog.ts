import {
  ALL_KINDS,
  allPages,
  type Ask,
  type CatalogState,
  emptyCatalog,
  type Entry,
  type EntryRef,
  getQuery,
  holdsContents,
  type Identity,
  ifFound,
  invalid,
  type Listed,
  listQuery,
  type PointInTime,
  type Queries,
  quoteName,
} from '#domain';
import { type CatalogObject, stateOf } from './objects.js';

/**
 * All that the caller may read of a catalog, at one revision, with secrets masked. It may not exist.
 * Here and throughout a plan, reads are made together by the thousand, so `queries` must send them in bulk.
 */
export async function readCatalog(queries: Queries, name: string, time?: PointInTime): Promise<CatalogState> {
  const descriptor = await ifFound(queries.ask(name, { type: 'GetCatalog' }, time));
  if (!descriptor) return emptyCatalog(name);
  if (!holdsContents(descriptor)) {
    throw invalid(`The contents of catalog ${quoteName(name)} are not in the log, so files cannot describe them.`);
  }
  const at = await queries.ask(name, { type: 'GetRevision' }, time);
  const ask: Ask = (query) => queries.ask(name, query, at);

  const databases = await allPages((page) => ask({ type: 'ListDatabases', ...page }));
  const refs = (await Promise.all(databases.map(({ name: database }) => refsIn(database, ask)))).flat();
  const objects = await Promise.all(
    refs.map(async ({ kind, ...path }) => {
      const found = await ask(kind === 'database' ? { type: 'GetDatabase', name: path.name } : getQuery(kind, path));
      return { kind, ...path, ...entryOf(found) } as CatalogObject;
    }),
  );
  return stateOf(name, entryOf(descriptor), objects);
}

/** A database, and then its contents. */
async function refsIn(database: string, ask: Ask): Promise<EntryRef[]> {
  const lists = ALL_KINDS.map(async (kind) => {
    const listed = await allPages<Listed>((page) => ask(listQuery(kind, database, page)));
    return listed.map(({ name }) => ({ kind, database, name }));
  });
  return [{ kind: 'database', database, name: database }, ...(await Promise.all(lists)).flat()];
}

function entryOf<Found extends Identity>(found: Found): Entry<Found> {
  const identity = ['name', 'id', 'revision', 'snapshot'];
  const definition = Object.fromEntries(Object.entries(found).filter(([field]) => !identity.includes(field)));
  return { id: found.id, revision: found.revision, definition: definition as Found };
}
