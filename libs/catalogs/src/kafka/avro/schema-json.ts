import { replaceNumbers } from '../json-numbers.js';

export type SchemaJson = string | readonly SchemaJson[] | SchemaObject;

export interface SchemaObject {
  readonly type: SchemaJson;
  readonly name?: string;
  readonly namespace?: string;
  readonly doc?: unknown;
  readonly fields?: readonly FieldJson[];
  readonly items?: SchemaJson;
  readonly values?: SchemaJson;
}

export interface FieldJson {
  readonly name: string;
  readonly type: SchemaJson;
  readonly doc?: unknown;
  readonly default?: unknown;
}

/** A default may be a `long` that a JavaScript number cannot hold, so it is carried as marked text. */
export function parseSchema(text: string): SchemaJson {
  return JSON.parse(replaceNumbers(text, (it) => (/^-?\d{16,}$/.test(it) ? `"\\u0000${it}"` : it))) as SchemaJson;
}

export function printSchema(schema: SchemaJson): string {
  return JSON.stringify(schema).replace(/"\\u0000(-?\d{16,})"/g, '$1');
}

export function isUnion(schema: SchemaJson): schema is readonly SchemaJson[] {
  return Array.isArray(schema);
}

export function isLongNumber(value: unknown): boolean {
  return typeof value === 'string' && value.startsWith('\0') && /^-?\d{16,}$/.test(value.slice(1));
}
