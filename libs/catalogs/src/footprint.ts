import {
  ALL_KINDS,
  applyChange,
  type CatalogModificationEvent,
  type CatalogState,
  changeOf,
  type DatabaseState,
  type Entry,
  type EventChange,
  findChanged,
  objectsOf,
  stringifySealed,
  type TableState,
} from '#domain';

export interface Footprint {
  /** Tables, views, partitions, functions, models and descriptors. */
  readonly objects: number;
  /** An estimate of the memory taken. */
  readonly bytes: number;
}

/** Told what something will hold after a change, which it can refuse by throwing. */
export type OnResize = (footprint: Footprint) => void;

const ENTRY_BYTES = 500;

/** Beyond its text, for each field of a definition. */
const FIELD_BYTES = 40;

export const NO_FOOTPRINT: Footprint = { objects: 0, bytes: 0 };

/** Each definition is measured once. */
const measured = new WeakMap<object, Footprint>();

export function totalOf(parts: Iterable<Footprint>): Footprint {
  let objects = 0;
  let bytes = 0;
  for (const part of parts) {
    objects += part.objects;
    bytes += part.bytes;
  }
  return { objects, bytes };
}

/** What a catalog's contents take after some events, given what they took before. Only what changes is measured. */
export function footprintAfter(
  footprint: Footprint,
  before: CatalogState,
  events: readonly CatalogModificationEvent[],
): Footprint {
  let [{ objects, bytes }, state] = [footprint, before];
  for (const change of events.flatMap((event) => changeOf(event) ?? [])) {
    const next = applyChange(state, change, Infinity);
    const former = 'from' in change && change.from ? { ...change, path: change.from } : change;
    const [lost, gained] = [shareOf(former, state), shareOf(change, next)];
    objects += gained.objects - lost.objects;
    bytes += gained.bytes - lost.bytes;
    state = next;
  }
  return { objects, bytes };
}

export function footprintOfEach(definitions: Iterable<object>): Footprint {
  return totalOf(
    Array.from(definitions, (definition) => {
      const footprint = measured.get(definition) ?? { objects: 1, bytes: bytesOf(definition) };
      measured.set(definition, footprint);
      return footprint;
    }),
  );
}

/** Of the object that a change is about. Only a drop takes what the object holds with it. */
function shareOf(change: EventChange, state: CatalogState): Footprint {
  const isDrop = change.verb === 'Dropped';
  if (change.kind === 'catalog') return isDrop ? totalOf(Array.from(state.databases.values(), whole)) : NO_FOOTPRINT;
  const entry = findChanged(state, change);
  if (!entry) return NO_FOOTPRINT;
  return isDrop ? whole(entry) : own(entry);
}

function own(entry: Entry<object>): Footprint {
  return { objects: 'tables' in entry ? 0 : 1, bytes: footprintOfEach([entry.definition]).bytes };
}

function whole(entry: Entry<object> | DatabaseState | TableState): Footprint {
  const groups =
    'tables' in entry
      ? ALL_KINDS.map((kind) => objectsOf(entry, kind))
      : 'partitions' in entry
        ? [entry.partitions]
        : [];
  return totalOf([
    own(entry),
    ...groups.flatMap((group) => Array.from<Entry<object>, Footprint>(group.values(), whole)),
  ]);
}

function bytesOf(definition: object): number {
  const json = stringifySealed(definition);
  let fields = 0;
  for (let at = json.indexOf('":'); at >= 0; at = json.indexOf('":', at + 2)) fields++;
  return ENTRY_BYTES + json.length + fields * FIELD_BYTES;
}
