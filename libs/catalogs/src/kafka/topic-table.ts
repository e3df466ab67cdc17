import type { CatalogTable, Column, Options } from '#domain';
import { type Encoding, NoColumns } from './encoding.js';

/** What is known of a topic. Without a `key`, nothing describes its keys. */
export interface Topic {
  readonly name: string;
  readonly value: Encoding | NoColumns;
  readonly key?: Encoding | NoColumns;
  readonly isCompacted: boolean;
}

/** They are virtual, so an INSERT names only the topic's own columns. */
const METADATA = { timestamp: 'TIMESTAMP_LTZ(3)', partition: 'INT', offset: 'BIGINT' };

/** The table of Flink's Kafka connectors for a topic. `properties` are the options that lead to the cluster. */
export function topicTable(topic: Topic, properties: Options): CatalogTable {
  const value = topic.value instanceof NoColumns ? rawValue(topic.value) : topic.value;
  const key = keyOf(topic, value);
  const isUpsert = key !== undefined && topic.isCompacted && !value.isChangelog;
  const { added, names, prefix } = placeKey(key?.columns ?? [], value.columns);
  const physical = [...added, ...value.columns];
  const identifies = isUpsert || (value.isChangelog === true && isWithinRow(key, value));

  const keyOptions: Options = key
    ? {
        ...formatOptions('key', key),
        ...(isUpsert ? {} : { 'key.fields': names.join(';') }),
        ...(prefix ? { 'key.fields-prefix': prefix } : {}),
        'value.fields-include': added.length > 0 ? 'EXCEPT_KEY' : 'ALL',
      }
    : {};
  return {
    kind: 'TABLE',
    comment: value.comment,
    columns: [...physical, ...metadataColumns(physical)],
    primaryKey: identifies ? { name: `PK_${names.join('_')}`, columns: names } : undefined,
    partitionKeys: [],
    options: {
      connector: isUpsert ? 'upsert-kafka' : 'kafka',
      topic: topic.name,
      ...properties,
      // The connector's own default needs a consumer group that has committed offsets.
      ...(isUpsert ? {} : { 'scan.startup.mode': 'earliest-offset' }),
      ...keyOptions,
      ...formatOptions('value', value),
    },
  };
}

function keyOf({ key, value: described, isCompacted }: Topic, value: Encoding): Encoding | undefined {
  // A changelog's columns are its row's, and no more.
  if (value.isChangelog) return key instanceof NoColumns || !isWithinRow(key, value) ? undefined : key;
  if (key === undefined) return described instanceof NoColumns ? rawKey(isCompacted) : undefined;
  if (key instanceof NoColumns) return rawKey(isCompacted, key.message);
  if (isCompacted && !key.columns.every(isRequired)) {
    return rawKey(true, "A field of the key's subject may be null, which that of a primary key may not.");
  }
  return key;
}

function rawKey(isCompacted: boolean, comment?: string): Encoding {
  const type = isCompacted ? 'BYTES NOT NULL' : 'BYTES';
  return { format: 'raw', options: {}, columns: [{ name: 'key', type, comment }] };
}

function rawValue({ message }: NoColumns): Encoding {
  return { format: 'raw', options: {}, columns: [{ name: 'val', type: 'BYTES' }], comment: `Raw bytes. ${message}` };
}

function isRequired({ type }: Column): boolean {
  return type?.endsWith(' NOT NULL') === true;
}

function isWithinRow(key: Encoding | undefined, value: Encoding): boolean {
  return key?.columns.every((column) => isRequired(column) && isAmong(column, value.columns)) === true;
}

function isAmong({ name, type }: Column, columns: readonly Column[]): boolean {
  return columns.some((column) => column.name === name && column.type === type);
}

/** Flink lets the value repeat all of the key's fields or none, and has one prefix for all of them. */
function placeKey(
  key: readonly Column[],
  value: readonly Column[],
): { added: Column[]; names: string[]; prefix: string } {
  const own = key.map(({ name }) => name);
  if (key.every((column) => isAmong(column, value))) return { added: [], names: own, prefix: '' };
  let prefix = '';
  while (value.some(({ name }) => own.some((field) => prefix + field === name))) prefix += 'key_';
  const added = key.map((column) => ({ ...column, name: prefix + column.name }));
  return { added, names: added.map(({ name }) => name), prefix };
}

function metadataColumns(physical: readonly Column[]): Column[] {
  return Object.entries(METADATA).map(([key, type]) => {
    let name = `kafka_${key}`;
    while (physical.some((column) => column.name === name)) name = `_${name}`;
    return { name, type, metadata: { key, virtual: true } };
  });
}

function formatOptions(part: 'key' | 'value', { format, options }: Encoding): Options {
  const own = Object.entries(options).map(([key, value]) => [`${part}.${format}.${key}`, value] as const);
  return { [`${part}.format`]: format, ...Object.fromEntries(own) };
}
