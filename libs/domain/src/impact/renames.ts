import { List, Map as PersistentMap } from 'immutable';
import { columnRenamesIn } from '../diff/column-identity.js';
import type { ObjectPath } from '../model/object-path.js';
import type { RecordedEvent } from '../writing/events.js';
import type { CatalogState, Rename } from '../writing/state.js';

// A run holds on to its tables, whatever they are called since. So a writer keeps each rename, to know a run's tables again.

/** When a run was planned. The revision is exact, and the time is for a run that has reported none. */
export interface PlannedAt {
  readonly time: number;
  readonly revision?: number;
}

/** `state` with what an event renames noted in it. */
export function notingRenames(state: CatalogState, { event, revision, metadata }: RecordedEvent): CatalogState {
  if (event.type !== 'TableRenamed' && event.type !== 'TableAltered') return state;
  const isOfTable = event.type === 'TableRenamed';
  const columns = isOfTable ? [] : [...(columnRenamesIn([event]).get(event.tableId) ?? [])];
  if (!isOfTable && columns.length === 0) return state;
  const [from, to] = isOfTable ? [event.from, event.to] : [event.path, event.path];
  const rename = { revision, time: metadata.timestamp, from: from.name, to: to.name, columns };
  return [...new Set([keyOf(from), keyOf(to)])].reduce((earlier, key) => withRenames(earlier, key, [rename]), state);
}

export function withRenames(state: CatalogState, key: string, renames: readonly Rename[]): CatalogState {
  const known = state.renames ?? PersistentMap<string, List<Rename>>();
  return { ...state, renames: known.update(key, List(), (earlier) => earlier.concat(renames)) };
}

/** The names that the table may have had before. */
export function formerNamesIn({ renames }: CatalogState, { database, name }: ObjectPath): ObjectPath[] {
  const names = new Set([name]);
  for (const later of names) {
    for (const { from, to } of renames?.get(keyOf({ database, name: later })) ?? []) if (to === later) names.add(from);
  }
  return [...names].slice(1).map((former) => ({ database, name: former }));
}

/** The present name of the table that had this one then, and by its earlier name that of each column renamed since. */
export function renamedSince(
  { renames }: CatalogState,
  path: ObjectPath,
  { time, revision }: PlannedAt,
): { name: string; columns: Map<string, string> } {
  /** By each column's later name, its earlier one. */
  const origins = new Map<string, string>();
  let [name, last] = [path.name, revision];
  const isPast = (rename: Rename): boolean => (last === undefined ? rename.time <= time : rename.revision <= last);
  for (;;) {
    const own = renames?.get(keyOf({ ...path, name }));
    const next = own?.slice(own.findLastIndex(isPast) + 1).find(({ from }) => from === name);
    if (!next) return { name, columns: new Map(Array.from(origins, ([later, origin]) => [origin, later])) };
    const moved = next.columns.map(([later, earlier]) => [later, origins.get(earlier) ?? earlier] as const);
    for (const [, earlier] of next.columns) origins.delete(earlier);
    for (const [later, origin] of moved) origins.set(later, origin);
    [name, last] = [next.to, next.revision];
  }
}

function keyOf({ database, name }: ObjectPath): string {
  return `${database}\n${name}`;
}
