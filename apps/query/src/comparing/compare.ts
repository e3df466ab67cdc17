import {
  type CatalogDiff,
  databaseOfSubject,
  type Dependency,
  describesContents,
  differencesIn,
  type DiffItem,
  findBrokenItems,
  findTable,
  type HistorySubject,
  itemsByObject,
  keepsNoHistory,
  LazyJson,
  type NetEffect,
  type ObjectRef,
  type Pairs,
  pairStates,
  printPath,
  reverseRenames,
  type ShownBreakage,
  storedPath,
  type Vault,
  type Work,
} from '#domain';
import type { CatalogLog } from '#events';
import { Pacer } from '#pacing';
import { linesOfScript, planMigration, type PlannedMigration, sqlAnalyser } from '#sql';
import { locateSubject } from '../history/read-history.query.js';
import type { Address } from '../read-model/address.js';
import type { Sql } from '../read-model/database.js';
import type { IndexedReader } from '../read-model/indexed-reader.js';
import { Changes } from './changes.js';
import { Focus } from './focus.js';
import { TwoStates } from './two-states.js';
import { usersOf } from './users.js';

export interface Sources {
  readonly log: CatalogLog;
  readonly sql: Sql;
  /** Tells a secret that was changed back from one that differs. That confirms a guess, so not every caller has it. */
  readonly vault?: Vault;
  /** Whether the caller may know what is in a database. */
  readonly sees: (database: string) => boolean;
  /** The jobs that a change between the two points breaks. */
  readonly jobsBrokenBy?: (effect: NetEffect) => Promise<Pick<ShownBreakage, 'items' | 'remarks'>>;
}

/** Its items and its SQL are made as they are written, since together they hold each definition twice. */
type LazyDiff = Omit<CatalogDiff, 'items' | 'sql'> & Record<'items' | 'sql', LazyJson>;

const STATISTICS = 'SQL cannot carry its statistics.';

/** It reads the events between the two points, and then looks up only what those touched, and what surrounds that. */
export async function compare(
  from: IndexedReader,
  to: IndexedReader,
  subject: HistorySubject,
  { log, sql, vault, sees, jobsBrokenBy }: Sources,
): Promise<LazyDiff> {
  const [earlier, later] = from.revision <= to.revision ? [from, to] : [to, from];
  const [address, missing] = locateSubject(from.name, subject);
  const descriptor = (await later.catalog())?.definition;
  if (subject.kind !== 'catalog' && descriptor && !describesContents(descriptor)) throw keepsNoHistory(from.name);
  const lastHolder = await later.lastTenure(address);
  if (!lastHolder) throw missing;

  const object = 'path' in subject ? placeOf(subject) : undefined;
  const home = databaseOfSubject(subject);
  const holders = { earlier: await holderOf(address, earlier), later: await holderOf(address, later) };
  const id = holders.later ?? holders.earlier ?? lastHolder.id;
  const focus = home === undefined ? undefined : new Focus(id, home, object?.kind);
  const formerHolder = focus && holders.earlier !== id ? holders.earlier : undefined;
  const changes = await (object
    ? Changes.of(id, log, earlier.revision, later)
    : Changes.all(log, earlier.revision, later));
  if (object) changes.addPlace(object);

  const isWanted = (database: string): boolean => sees(database) && (home ?? database) === database;
  const pacer = new Pacer();
  const states = new TwoStates(from, to, subject, pacer);
  const places = await states.load(changes, isWanted);
  const usersOfAll = async (used: readonly ObjectRef[]): Promise<Dependency[]> => {
    const roots = used.map((place) => ({ ...place, catalog: from.name }));
    return (await usersOf(roots, [to], sql)).map(({ at }) => at);
  };
  // A change within the subject may break a view anywhere, and a change elsewhere may break one within it.
  await states.loadWithReads([
    ...(await usersOfAll(places.filter(({ database }) => isWanted(database)))),
    ...(await usersOfAll(places.filter(({ database }) => !isWanted(database)))).filter((at) => isWanted(at.database)),
  ]);

  const renames = from === earlier ? changes.columns.renames : reverseRenames(changes.columns.renames);
  const pairsOf = ({ before, after }: TwoStates, otherId?: string): Pairs => {
    const { catalogs, databases } = pairStates(before.state, after.state);
    const seen = { catalogs, databases: databases.filter(({ last }) => sees(last.name)) };
    return focus?.narrow(seen, otherId) ?? seen;
  };
  const [before, after] = [states.before.state, states.after.state];
  const allBroken = await pacer.run(
    findBrokenItems(pairStates(before, after), before, after, { analyser: sqlAnalyser, sees }),
  );
  const seenBroken = allBroken.filter(({ database = '' }) => sees(database));
  const broken = focus ? await pacer.run(focus.shareOf(seenBroken, before, after)) : seenBroken;
  const pairs = pairsOf(states);
  const changed = (): Iterable<DiffItem[]> => itemsByObject(pairs, sqlAnalyser, renames, vault);
  const isChanged = broken.length > 0 || (await pacer.run(hasAny(changed())));
  // A job is judged on the whole catalog, so it may break though nothing has happened to the subject.
  // It goes by name, so what became of the name's former holder counts too.
  const effect = { before, after, pairs: formerHolder === undefined ? pairs : pairsOf(states, formerHolder), renames };
  const jobs = isChanged ? await jobsBrokenBy?.(effect) : undefined;

  const notes = [...changes.statistics]
    .filter(([, { database }]) => isWanted(database))
    .map(([, { database, name }]): [string, string] => [printPath(database, name), STATISTICS]);
  if (home !== undefined && isChanged && !(await (object ? from.database(home) : from.catalog()))) {
    notes.push([printPath(object ? home : from.name), 'It does not exist at the first point, so create it first.']);
  }
  if (formerHolder !== undefined) {
    const other = `Another ${subject.kind} has this name at revision ${earlier.revision}, and is left out.`;
    notes.push([printPath(home, object?.name), other]);
  }
  const migrate = (): Promise<PlannedMigration> => {
    const { state } = states.after;
    const differences = differencesIn(state === after ? pairs : pairsOf(states), state, sqlAnalyser);
    return pacer.run(planMigration(differences, state, { renames, vault, sees, notes }));
  };
  let migration = await migrate();
  const noted = notes.length;
  // A table that is created needs all of its partitions, not only those that changed.
  for (const path of migration.created) {
    const owners = [findTable(states.after.state, path)?.id ?? '', ...(await states.loadAllPartitions(path))];
    if (await hasStatistics(owners, to, pacer)) notes.push([printPath(path.database, path.name), STATISTICS]);
  }
  if (states.after.state !== after || notes.length > noted) migration = await migrate();
  return {
    fromRevision: from.revision,
    toRevision: to.revision,
    items: LazyJson.list(changed(), [broken, jobs?.items ?? []]),
    sql: LazyJson.text(linesOfScript(migration.notes, migration.statements)),
    notes: [...migration.notes, ...(jobs?.remarks ?? [])],
    formerHolder,
  };
}

function placeOf({ kind, path }: Extract<HistorySubject, { path: unknown }>): ObjectRef {
  return { kind, ...storedPath(kind, path) };
}

async function holderOf(address: Address, reader: IndexedReader): Promise<string | undefined> {
  const tenure = await reader.lastTenure(address);
  return tenure && reader.revision < (tenure.until ?? Infinity) ? tenure.id : undefined;
}

function* hasAny(groups: Iterable<readonly DiffItem[]>): Work<boolean> {
  for (const items of groups) {
    if (items.length > 0) return true;
    yield;
  }
  return false;
}

async function hasStatistics(ownerIds: readonly string[], reader: IndexedReader, pacer: Pacer): Promise<boolean> {
  for (const id of ownerIds) {
    await pacer.share();
    const found = await reader.touches(id, ['statistics', 'column-statistics'], { after: -1, limit: 1 });
    if (found.length > 0) return true;
  }
  return false;
}
