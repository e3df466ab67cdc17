import { type DataType, MAX_LENGTH, printType, type RowField, type TypeShape, withNullable } from '#domain';
import { type Encoding, ENVELOPE_FIELDS, NoColumns } from '../encoding.js';
import { replaceNumbers } from '../json-numbers.js';

type JsonObject = Readonly<Record<string, unknown>>;

/** Flink's JSON format reads any value as a string, so this also stands for mixed and unknown types. */
const STRING: DataType = { kind: 'VARCHAR', length: MAX_LENGTH, nullable: true };

const MAX_DEPTH = 16;
const MAX_FIELDS = 1000;

/** Numbers, dates, ids, addresses and paths. Such a key is a value, and must not become a column's name. */
const DATA_LIKE_KEY = /^$|^[\d+-]|\d{5}|.@|[/:\p{C}]|^(?=.*\d)[\da-f-]{8,}$|.{65}/iu;

/** Columns for the values that were sampled from a topic. Nothing of a value is kept but its type. */
export function jsonEncoding(values: readonly Buffer[]): Encoding {
  if (values.length === 0) throw new NoColumns('The topic has no records to infer columns from.');
  const records = values.map(parse);
  if (!records.every(isObject)) throw new NoColumns('Some of its sampled records are not JSON objects.');

  const payloads = records.map((record) => ('schema' in record ? record.payload : undefined));
  const hasSchemas = payloads.every(isEnvelope);
  const envelopes = hasSchemas ? payloads : records;
  if (!envelopes.every(isEnvelope)) return { format: 'json', options: {}, ...rowOf(records) };
  return {
    format: 'debezium-json',
    options: hasSchemas ? { 'schema-include': 'true' } : {},
    isChangelog: true,
    ...rowOf(envelopes.flatMap(({ before, after }) => [after, before]).filter(isObject)),
  };
}

function parse(value: Buffer): unknown {
  try {
    return JSON.parse(replaceNumbers(value.toString(), standInFor));
  } catch {
    // The parser's message quotes the value.
    return undefined;
  }
}

/** A value of the type that the number needs. Only a string holds an integer beyond BIGINT exactly. */
function standInFor(number: string): string {
  if (/[.eE]/.test(number)) return ' 0.5';
  return number.length <= 20 && BigInt.asIntN(64, BigInt(number)) === BigInt(number) ? ' 1' : '""';
}

/** A table cannot be a MAP, so where the records have ever new keys, only the common keys become columns. */
function rowOf(records: readonly JsonObject[]): Pick<Encoding, 'columns' | 'comment'> {
  const all = [...valuesByKey(records)];
  const least = hasEverNewKeys(records) ? Math.max(2, records.length / 10) : 1;
  const kept = all.filter(([key, values]) => values.length >= least && !DATA_LIKE_KEY.test(key)).slice(0, MAX_FIELDS);
  if (kept.length === 0) throw new NoColumns('Its sampled records have no field names in common.');
  const omission = kept.length < all.length ? ' Keys that are rare, or that look like data, are left out.' : '';
  return {
    columns: fieldsOf(kept, 0).map(({ name, type }) => ({ name, type: printType(type) })),
    comment: `The columns are inferred from a sample of the topic's records.${omission}`,
  };
}

function typeOf(sampled: readonly unknown[], depth: number): DataType {
  const values = sampled.filter((value) => value !== null);
  if (values.length === 0 || depth > MAX_DEPTH) return STRING;
  return withNullable(shapeOf(values, depth), true);
}

function shapeOf(values: readonly unknown[], depth: number): TypeShape {
  if (values.every((value) => typeof value === 'boolean')) return { kind: 'BOOLEAN' };
  if (values.every(Number.isInteger)) return { kind: 'BIGINT' };
  if (values.every((value) => typeof value === 'number')) return { kind: 'DOUBLE' };
  if (values.every(Array.isArray)) return { kind: 'ARRAY', element: typeOf(values.flat(), depth + 1) };
  if (!values.every(isObject)) return STRING;

  const byKey = [...valuesByKey(values)];
  const isRow = byKey.length > 0 && byKey.length <= MAX_FIELDS && !byKey.some(([key]) => DATA_LIKE_KEY.test(key));
  if (isRow && !hasEverNewKeys(values)) return { kind: 'ROW', fields: fieldsOf(byKey, depth) };
  const entries = byKey.flatMap(([, items]) => items);
  return { kind: 'MAP', key: STRING, value: typeOf(entries, depth + 1) };
}

function fieldsOf(byKey: readonly [string, unknown[]][], depth: number): RowField[] {
  return byKey.map(([name, values]) => ({ name, type: typeOf(values, depth + 1) }));
}

/** Either no key comes twice, or there are far more keys than any one object has. */
function hasEverNewKeys(objects: readonly JsonObject[]): boolean {
  const sizes = objects.map((object) => Object.keys(object).length).filter((size) => size > 0);
  const byKey = [...valuesByKey(objects).values()];
  const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
  if (byKey.length >= 8 && byKey.length > 3 * largest) return true;
  return sizes.length > 1 && byKey.every((values) => values.length === 1);
}

function valuesByKey(objects: readonly JsonObject[]): Map<string, unknown[]> {
  const byKey = new Map<string, unknown[]>();
  for (const [key, value] of objects.flatMap((object) => Object.entries(object))) {
    const values = byKey.get(key) ?? [];
    values.push(value);
    byKey.set(key, values);
  }
  return byKey;
}

function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isEnvelope(value: unknown): value is JsonObject {
  if (!isObject(value) || !ENVELOPE_FIELDS.every((field) => field in value)) return false;
  return [value.before, value.after].every((row) => row === null || isObject(row));
}
