import { type CatalogModificationEvent, changeOf, definitionIn, type EventChange, mentionsIn } from '#domain';
import { creationKeysOf, keepsKeys, lineageKeysOf } from '../lineage/index-keys.js';
import type { Address, Aspect, ValueAspect } from '../read-model/address.js';

/** What an event does to the read model, whatever kind of object it is about. */
export type Effect =
  /** `detail` is what a list shows beside the name: a table's kind, or a partition's spec. */
  | {
      readonly do: 'take';
      readonly id: string;
      readonly address: Address;
      readonly detail: string;
      readonly position?: number;
    }
  | { readonly do: 'leave'; readonly id: string; readonly address: Address }
  | { readonly do: 'set'; readonly id: string; readonly aspect: ValueAspect; readonly value: object }
  | { readonly do: 'touch'; readonly id: string; readonly aspect: Aspect }
  /** The table may use what has these names, or has this dataset or tag. */
  | { readonly do: 'mention'; readonly id: string; readonly database: string; readonly keys: ReadonlySet<string> }
  /** Ends the object and all that it holds. */
  | { readonly do: 'drop'; readonly id: string; readonly address: Address };

export function effectsOf(catalog: string, event: CatalogModificationEvent, statement?: string): Effect[] {
  if ('statistics' in event) {
    const aspect = event.type === 'StatisticsAltered' ? 'statistics' : 'column-statistics';
    const set = { do: 'set', id: event.partitionId ?? event.tableId, aspect, value: event.statistics } as const;
    return event.partitionId === undefined ? [set] : [set, touch(event.tableId, 'partition-statistics')];
  }
  const change = changeOf(event);
  if (!change) return [];
  const { id, verb, definition } = change;
  const address = addressOf(catalog, change);
  const effects: Effect[] = [];
  if (verb === 'Dropped') effects.push({ do: 'drop', id, address });
  if ('from' in event)
    effects.push({ do: 'leave', id, address: { ...address, name: event.from.name } }, touch(id, 'name'));
  if (verb === 'Created' || verb === 'Renamed') {
    effects.push({
      do: 'take',
      id,
      address,
      detail: detailOf(event),
      position: 'position' in event ? event.position : undefined,
    });
  }
  if (definition) effects.push({ do: 'set', id, aspect: 'definition', value: definition });
  if (change.kind === 'partition') effects.push(touch(change.tableId, 'partitions'));
  if (change.kind === 'table' && change.definition && !change.changes?.every(keepsKeys)) {
    const { database, definition: table } = change;
    const keys = mentionsIn(table, database);
    for (const key of lineageKeysOf(table)) keys.add(key);
    if (verb === 'Created') for (const key of creationKeysOf(table, database, statement)) keys.add(key);
    effects.push({ do: 'mention', id, database, keys });
  }
  return effects;
}

/** The definition or the statistics that an event holds. */
export function valueSetBy(event: CatalogModificationEvent): object | undefined {
  return 'statistics' in event ? event.statistics : definitionIn(event);
}

function addressOf(catalog: string, change: EventChange): Address {
  const { kind, database } = change;
  if (kind === 'catalog' || kind === 'database') return { kind, name: database ?? catalog };
  return kind === 'partition'
    ? { kind, database, tableId: change.tableId, name: change.name }
    : { kind, ...change.path };
}

function detailOf(event: CatalogModificationEvent): string {
  if (event.type === 'TableCreated') return event.table.kind;
  if (event.type === 'TableRenamed') return event.kind;
  return event.type === 'PartitionCreated' ? JSON.stringify(event.spec) : '';
}

function touch(id: string, aspect: Aspect): Effect {
  return { do: 'touch', id, aspect };
}
