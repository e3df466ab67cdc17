import type { EventType, FeedEvent, ObjectPath } from '#domain';

const DEEDS: Readonly<Record<EventType, string>> = {
  CatalogCreated: 'created catalog',
  CatalogAltered: 'altered catalog',
  CatalogDropped: 'dropped catalog',
  DatabaseCreated: 'created database',
  DatabaseAltered: 'altered database',
  DatabaseDropped: 'dropped database',
  TableCreated: 'created table',
  TableAltered: 'altered table',
  TableRenamed: 'renamed table',
  TableDropped: 'dropped table',
  PartitionCreated: 'added a partition to',
  PartitionAltered: 'altered a partition of',
  PartitionDropped: 'dropped a partition of',
  FunctionCreated: 'created function',
  FunctionAltered: 'altered function',
  FunctionDropped: 'dropped function',
  ModelCreated: 'created model',
  ModelAltered: 'altered model',
  ModelRenamed: 'renamed model',
  ModelDropped: 'dropped model',
  StatisticsAltered: 'set the statistics of',
  ColumnStatisticsAltered: 'set the column statistics of',
};

export const EVENT_TYPES = Object.keys(DEEDS);

/** One line, such as `ci renamed table lake.sales.orders to purchases`. */
export function summaryOf({ type, data }: FeedEvent): string {
  const kind = 'kind' in data ? data.kind : 'table' in data ? data.table?.kind : undefined;
  const deed = DEEDS[type.slice('annalog.'.length) as EventType];
  const words = [
    data.principal,
    kind ? deed.replace('table', kind.toLowerCase().replace('_', ' ')) : deed,
    objectOf(data),
  ];
  return [...words, ...('temporary' in data && data.temporary ? ['(temporary)'] : [])].join(' ');
}

function objectOf(data: FeedEvent['data']): string {
  const qualify = ({ database, name }: ObjectPath): string => `${data.catalog}.${database}.${name}`;
  if ('from' in data) return `${qualify(data.from)} to ${data.to.name}`;
  if ('path' in data)
    return 'partitionId' in data ? `${qualify(data.path)} (${String(data.name)})` : qualify(data.path);
  return 'name' in data ? `${data.catalog}.${data.name}` : data.catalog;
}
