import { invalid } from '../errors.js';
import { abbreviate, firstRepeat, ownValue, quoteName, quoteString } from '../text.js';
import type { Described } from './options.js';

/** Partition keys and their values, which are untyped text as in Flink. */
export type PartitionSpec = Readonly<Record<string, string>>;

export type CatalogPartition<V = string> = Described<V>;

// eslint-disable-next-line no-control-regex -- Hive escapes the control characters too.
const HIVE_ESCAPED = /[\u0001-\u001f"#%'*/:=?\\\u007f{[\]^]/g;

function escapeAsHive(text: string): string {
  return text.replace(HIVE_ESCAPED, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`);
}

function unescapeAsHive(text: string): string {
  return text.replace(/%([0-9a-f]{2})/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

/** `k1=v1/k2=v2` in the order of `keys`, or `undefined` unless the spec has exactly those keys. */
export function partitionName(spec: PartitionSpec, keys: readonly string[] = Object.keys(spec)): string | undefined {
  if (keys.length === 0 || keys.length !== Object.keys(spec).length) return undefined;
  const parts: string[] = [];
  for (const key of keys) {
    const value = ownValue(spec, key);
    if (value === undefined) return undefined;
    parts.push(`${escapeAsHive(key)}=${escapeAsHive(value)}`);
  }
  return parts.join('/');
}

export function parsePartitionName(name: string): PartitionSpec {
  const entries = name.split('/').map((part): [string, string] => {
    const equals = part.indexOf('=');
    if (equals < 1) {
      throw invalid(`${quoteString(abbreviate(name, 80))} is not a partition's name. Write it as k1=v1/k2=v2.`);
    }
    return [unescapeAsHive(part.slice(0, equals)), unescapeAsHive(part.slice(equals + 1))];
  });
  const repeated = firstRepeat(entries.map(([key]) => key));
  if (repeated !== undefined) throw invalid(`The partition key ${quoteName(repeated)} is given twice.`);
  return Object.fromEntries(entries);
}

export function matchesPartialSpec(spec: PartitionSpec, partial: PartitionSpec): boolean {
  return Object.entries(partial).every(([key, value]) => ownValue(spec, key) === value);
}

export function describeSpec(spec: PartitionSpec): string {
  const pairs = Object.entries(spec).map(([key, value]) => `${quoteName(key)} = ${quoteString(value)}`);
  return `(${abbreviate(pairs.join(', '), 400)})`;
}
