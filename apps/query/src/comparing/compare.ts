import {
  type CatalogDiff,
  databaseOfSubject,
  type Dependency,
  diffStates,
  findTable,
  functionPath,
  type HistorySubject,
  holdsContents,
  keepsNoHistory,
  type Pair,
  type Pairs,
  pairStates,
  printPath,
  reverseRenames,
  type Vault,
} from '#domain';
import type { CatalogLog } from '#events';
import { migrationOf, sqlAnalyser } from '#sql';
import type { Sql } from '../read-model/database.js';
import type { IndexedReader } from '../reading/indexed-reader.js';
import { locateSubject } from '../reading/read-history.query.js';
import { Changes } from './changes.js';
import type { Place } from './partial-state.js';
import { TwoStates } from './two-states.js';
import { usersOf } from './users.js';

export interface Sources {
  readonly log: CatalogLog;
  readonly sql: Sql;
  readonly vault: Vault;
  /** Whether the caller may know what is in a database. */
  readonly sees: (database: string) => boolean;
}

const STATISTICS = 'SQL cannot carry its statistics.';

/** It reads the events between the two points, and then looks up only what those touched, and what surrounds that. */
export async function compare(
  from: IndexedReader,
  to: IndexedReader,
  subject: HistorySubject,
  { log, sql, vault, sees }: Sources,
): Promise<CatalogDiff> {
  const [earlier, later] = from.revision <= to.revision ? [from, to] : [to, from];
  const [address, missing] = locateSubject(from.name, subject);
  const descriptor = (await later.catalog())?.definition;
  if (subject.kind !== 'catalog' && descriptor && !holdsContents(descriptor)) throw keepsNoHistory(from.name);
  const lastHolder = await later.lastTenure(address);
  if (!lastHolder) throw missing;

  const object = 'path' in subject ? placeOf(subject) : undefined;
  const ids = object && (await holdersOf(object, [from, to], lastHolder.id));
  const changes = await (ids
    ? Changes.of(ids, log, earlier.revision, later)
    : Changes.all(log, earlier.revision, later));
  if (object) changes.addPlace(object);

  const home = databaseOfSubject(subject);
  const isWanted = (database: string): boolean => sees(database) && (home ?? database) === database;
  const states = new TwoStates(from, to, subject);
  const places = await states.load(changes, isWanted);
  const usersOfAll = async (used: readonly Place[]): Promise<Dependency[]> => {
    const roots = used.map((place) => ({ ...place, catalog: from.name }));
    return (await usersOf(roots, [to], sql)).map(({ at }) => at);
  };
  // A change within the subject may break a view anywhere, and a change elsewhere may break one within it.
  await states.loadWithReads([
    ...(await usersOfAll(places.filter(({ database }) => isWanted(database)))),
    ...(await usersOfAll(places.filter(({ database }) => !isWanted(database)))).filter((at) => isWanted(at.database)),
  ]);

  const renames = from === earlier ? changes.columns.renames : reverseRenames(changes.columns.renames);
  const items = diffStates(states.before.state, states.after.state, sqlAnalyser, renames, vault, sees).filter(
    ({ id, database, change }) =>
      database === undefined || (change === 'broken' ? sees(database) : isWanted(database) && (ids?.has(id) ?? true)),
  );

  const notes = [...changes.statistics]
    .filter(([, { database }]) => isWanted(database))
    .map(([, { database, name }]): [string, string] => [printPath(database, name), STATISTICS]);
  if (home !== undefined && items.length > 0 && !(await (object ? from.database(home) : from.catalog()))) {
    notes.push([printPath(object ? home : from.name), 'It does not exist at the first point, so create it first.']);
  }
  const migrate = (): ReturnType<typeof migrationOf> => {
    const [before, after] = [states.before.state, states.after.state];
    return migrationOf(before, after, {
      renames,
      vault,
      sees,
      notes,
      pairs: narrow(pairStates(before, after), isWanted, ids),
    });
  };
  let migration = migrate();
  // A table that is created needs all of its partitions, not only those that changed.
  for (const path of migration.created) {
    const owners = [findTable(states.after.state, path)?.id ?? '', ...(await states.loadAllPartitions(path))];
    if (await hasStatistics(owners, to)) notes.push([printPath(path.database, path.name), STATISTICS]);
  }
  if (migration.created.length > 0) migration = migrate();
  return { fromRevision: from.revision, toRevision: to.revision, items, sql: migration.sql, notes: migration.notes };
}

function placeOf({ kind, path }: Extract<HistorySubject, { path: unknown }>): Place {
  return { kind, ...(kind === 'function' ? functionPath(path) : path) };
}

/** The ids of what has the name at either point, or else of what had it last. */
async function holdersOf(
  { kind, ...path }: Place,
  readers: readonly IndexedReader[],
  last: string,
): Promise<Set<string>> {
  const holders = await Promise.all(readers.map((reader) => reader[kind](path)));
  const ids = holders.flatMap((holder) => holder?.id ?? []);
  return new Set(ids.length > 0 ? ids : [last]);
}

function narrow({ catalogs, databases }: Pairs, isWanted: (database: string) => boolean, ids?: Set<string>): Pairs {
  const only = <E extends { id: string }>(pairs: readonly Pair<E>[]): Pair<E>[] =>
    pairs.filter(({ last }) => ids?.has(last.id) ?? true);
  return {
    catalogs,
    databases: databases
      .filter(({ last }) => isWanted(last.name))
      .map((pair) => ({
        ...pair,
        tables: only(pair.tables),
        functions: only(pair.functions),
        models: only(pair.models),
      })),
  };
}

async function hasStatistics(ownerIds: readonly string[], reader: IndexedReader): Promise<boolean> {
  for (const id of ownerIds) {
    const found = await reader.touches(id, ['statistics', 'column-statistics'], { after: -1, limit: 1 });
    if (found.length > 0) return true;
  }
  return false;
}
