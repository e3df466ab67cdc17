import { Map as PersistentMap } from 'immutable';
import { byPlural, type Kind, KINDS } from '../kinds.js';
import { compareCodePoints } from '../text.js';
import { finish, sorted, type Work } from '../work.js';
import {
  type CatalogEntry,
  type CatalogState,
  type DatabaseState,
  type Entry,
  objectsOf,
  type ObjectState,
  type PartitionEntry,
  type TableState,
} from '../writing/state.js';

export type Named<E> = E & { readonly name: string };

/** One object in two states. It is missing from one side at most, and `last` is the later side that it is on. */
export interface Pair<E> {
  readonly before?: Named<E>;
  readonly after?: Named<E>;
  readonly last: Named<E>;
}

export type DatabasePair = Pair<DatabaseState> & { readonly [K in Kind as `${K}s`]: readonly Pair<ObjectState<K>>[] };

export interface Pairs {
  readonly catalogs: readonly Pair<CatalogEntry>[];
  readonly databases: readonly DatabasePair[];
}

/** The objects that may differ, paired by id. What was in a dropped database or catalog went with it. */
export function pairStates(before: CatalogState, after: CatalogState): Pairs {
  const catalogOf = ({ name, catalog }: CatalogState): PersistentMap<string, CatalogEntry> =>
    PersistentMap(catalog ? [[name, catalog]] : []);
  const databases =
    before.catalog?.id === after.catalog?.id
      ? pairEntries(before.databases, after.databases)
      : [...pairEntries(before.databases, undefined), ...pairEntries(undefined, after.databases)];
  return {
    catalogs: pairEntries(catalogOf(before), catalogOf(after)),
    databases: databases.map((pair) => {
      const contents = byPlural((kind) => pairEntries(objectsOf(pair.before, kind), objectsOf(pair.after, kind)));
      return { ...pair, ...(contents as Record<`${Kind}s`, unknown>) } as DatabasePair;
    }),
  };
}

export function pairsOf<K extends Kind>(database: DatabasePair, kind: K): readonly Pair<ObjectState<K>>[] {
  return database[KINDS[kind].plural] as readonly Pair<ObjectState<K>>[];
}

/** A partition is its values, so these are paired by name. */
export function pairPartitions(before: TableState | undefined, after: TableState): Pair<PartitionEntry>[] {
  return pairEntries(before?.partitions, after.partitions, ({ name }) => name);
}

export function pairEntries<E extends Entry<unknown>>(...sides: Parameters<typeof pairingEntries<E>>): Pair<E>[] {
  return finish(pairingEntries(...sides));
}

/** In the order of their names, and of two with one name the dropped one first. */
export function* pairingEntries<E extends Entry<unknown>>(
  before: PersistentMap<string, E> | undefined,
  after: PersistentMap<string, E> | undefined,
  identify: (entry: Named<E>) => string = ({ id }) => id,
): Work<Pair<E>[]> {
  if (before === after) return [];
  const pairs = new Map<string, Pair<E>>();
  for (const [name, entry] of before ?? []) {
    if (after?.get(name) === entry) continue;
    const last = { ...entry, name };
    pairs.set(identify(last), { before: last, last });
    yield;
  }
  for (const [name, entry] of after ?? []) {
    if (before?.get(name) === entry) continue;
    const last = { ...entry, name };
    pairs.set(identify(last), { before: pairs.get(identify(last))?.before, after: last, last });
    yield;
  }
  return yield* sorted(
    [...pairs.values()],
    (a, b) => compareCodePoints(a.last.name, b.last.name) || Number(!!a.after) - Number(!!b.after),
  );
}
