import { Map } from 'immutable';
import { withMentions } from '../impact/mentions.js';
import { byPlural, KINDS } from '../kinds.js';
import type { Work } from '../work.js';
import type { CatalogModificationEvent } from './events.js';
import { changeOf, type EventChange, type ObjectChange } from './object-change.js';
import { type CatalogState, type DatabaseState, emptyCatalog, type Entry, objectsOf } from './state.js';

/** Stores what the event says. It checks no rule, and never throws. `revision` is that of the event's commit. */
export function evolve(state: CatalogState, event: CatalogModificationEvent, revision: number): CatalogState {
  const change = changeOf(event);
  return change ? applyChange(state, change, revision) : state;
}

/** The state after events that have no commit yet. No caller can have read it, so its revision does not matter. */
export function* drafted(state: CatalogState, events: Iterable<CatalogModificationEvent>): Work<CatalogState> {
  let draft = state;
  for (const event of events) {
    draft = evolve(draft, event, Infinity);
    yield;
  }
  return draft;
}

export function applyChange(state: CatalogState, change: EventChange, revision: number): CatalogState {
  return withMentions(store(state, change, revision), state, change);
}

function store(state: CatalogState, change: EventChange, revision: number): CatalogState {
  const { id, verb } = change;
  switch (change.kind) {
    case 'catalog': {
      const { definition } = change;
      return definition ? { ...state, catalog: { id, revision, definition } } : emptyCatalog(state.name);
    }
    case 'database': {
      const { database: name, definition } = change;
      if (!definition) return { ...state, databases: state.databases.delete(name) };
      if (verb === 'Altered') return inDatabase(state, name, () => ({ revision, definition }));
      const database = { id, revision, definition, ...byPlural(() => Map<string, never>()) };
      return { ...state, databases: state.databases.set(name, database) };
    }
    case 'partition': {
      const { path, name, definition } = change;
      return inDatabase(state, path.database, ({ tables }) => {
        const table = tables.get(path.name);
        if (!table) return {};
        const { partitions } = table;
        const next = definition ? partitions.set(name, { id, revision, definition }) : partitions.delete(name);
        return { tables: tables.set(path.name, { ...table, partitions: next }) };
      });
    }
    default:
      return inDatabase(state, change.database, (database) => ({
        [KINDS[change.kind].plural]: storeObject(objectsOf(database, change.kind), change, revision),
      }));
  }
}

function storeObject(
  objects: Map<string, Entry<unknown>>,
  { kind, verb, id, path, from, definition }: ObjectChange,
  revision: number,
): Map<string, Entry<unknown>> {
  if (verb === 'Dropped') return objects.delete(path.name);
  if (verb === 'Created') {
    return objects.set(path.name, { id, revision, definition, ...(kind === 'table' && { partitions: Map() }) });
  }
  const current = objects.get((from ?? path).name);
  if (!current) return objects;
  const others = from ? objects.delete(from.name) : objects;
  return others.set(path.name, { ...current, revision, definition: definition ?? current.definition });
}

function inDatabase(
  state: CatalogState,
  name: string,
  change: (database: DatabaseState) => Partial<DatabaseState>,
): CatalogState {
  const database = state.databases.get(name);
  return database ? { ...state, databases: state.databases.set(name, { ...database, ...change(database) }) } : state;
}
