import { Map as PersistentMap } from 'immutable';
import { whyOptionsChanged } from '../diff/breaking-rules.js';
import { type ColumnRenames, columnRenamesIn } from '../diff/column-identity.js';
import { type Pairs, pairStates } from '../diff/pairs.js';
import { byPlural, KINDS } from '../kinds.js';
import { defaultDatabaseOf } from '../model/catalog-descriptor.js';
import type { Work } from '../work.js';
import { isDescribedChange } from '../writing/decide/described.js';
import type { CatalogModificationEvent } from '../writing/events.js';
import { drafted } from '../writing/evolve.js';
import { changeOf, isOfObject } from '../writing/object-change.js';
import { type CatalogEntry, type CatalogState, findTable, objectsOf } from '../writing/state.js';
import { type Touched, touchedBy } from './touched.js';

/** The net effect of a change on one catalog. The states hold at least what changed, and the views that use it. */
export interface NetEffect {
  readonly before: CatalogState;
  readonly after: CatalogState;
  readonly pairs: Pairs;
  readonly renames: ColumnRenames;
}

/** There is none for events that can break nothing, such as creations, which are most commits. */
export function* netEffectOf(
  before: CatalogState,
  events: readonly CatalogModificationEvent[],
): Work<NetEffect | undefined> {
  const left = events.flatMap((event) =>
    event.type === 'CatalogAltered' ? (defaultLeft(before, event.descriptor) ?? []) : [],
  );
  if (left.length === 0 && !events.some((event) => mayBreak(event, before))) return undefined;
  const after = yield* drafted(before, events);
  const touched = [...left.map((database): Touched => ({ kind: 'database', database })), ...events.flatMap(touchedBy)];
  const pairs = pairStates(yield* slice(before, touched), yield* slice(after, touched));
  return { before, after, pairs, renames: columnRenamesIn(events) };
}

/** The database that stops being the catalog's default, which the short names of jobs have meant so far. */
export function defaultLeft(
  { catalog }: CatalogState,
  later: CatalogEntry['definition'] | undefined,
): string | undefined {
  const earlier = catalog && defaultDatabaseOf(catalog.definition);
  return later && defaultDatabaseOf(later) !== earlier ? earlier : undefined;
}

function mayBreak(event: CatalogModificationEvent, before: CatalogState): boolean {
  if (event.type === 'TableAltered' && event.changes?.every(isDescribedChange)) {
    const was = findTable(before, event.path)?.definition;
    return was !== undefined && whyOptionsChanged(was, event.table, '').size > 0;
  }
  const change = changeOf(event);
  return isOfObject(change) ? change.verb !== 'Created' : change?.verb === 'Dropped' && change.kind !== 'partition';
}

/** The part of a state that was touched, without partitions. */
function* slice(state: CatalogState, touched: readonly Touched[]): Work<CatalogState> {
  if (touched.some(({ kind, dropped }) => kind === 'catalog' && dropped)) return state;
  let databases = state.databases.clear();
  for (const place of touched) {
    yield;
    if (place.kind === 'catalog' || place.kind === 'partition') continue;
    const whole = state.databases.get(place.database);
    if (!whole) continue;
    const none = PersistentMap<string, never>();
    const part = databases.get(place.database) ?? { ...whole, ...byPlural(() => none) };
    if (place.kind === 'database') {
      databases = databases.set(place.database, place.dropped ? whole : part);
      continue;
    }
    const { kind, name } = place;
    const found = objectsOf(whole, kind).get(name);
    const objects = objectsOf(part, kind);
    const kept = found
      ? objects.set(name, Object.assign({ ...found }, 'partitions' in found && { partitions: none }))
      : objects;
    databases = databases.set(place.database, { ...part, [KINDS[kind].plural]: kept });
  }
  return { ...state, databases };
}
