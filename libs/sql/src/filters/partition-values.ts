import { compareCodePoints, type DataType } from '#domain';
import { type LocalTime, readTime, readTimestamp } from '../expressions/time-literals.js';
import { MAX_DECIMAL_PRECISION, MAX_TIME_PRECISION } from '../types/basic-types.js';
import { approximate, dateTime, exact, text, truth } from '../typing/families.js';

export type Ordered = string | number | bigint;

/** Turns a partition's text into something that sorts as its key's type does, or `undefined` if it is no such value. */
export type ValueReader = (value: string) => Ordered | undefined;

/** Two keys can be compared when they have the same reader. */
export function readerFor(type: DataType): ValueReader | undefined {
  if (text.has(type)) return readText;
  if (exact.has(type)) return readExact;
  if (approximate.has(type)) return readApproximate;
  if (truth.has(type)) return readBoolean;
  if (type.kind === 'TIME') return readTimeOfDay;
  return dateTime.has(type) ? readDateOrTimestamp : undefined;
}

export function compareValues(a: Ordered, b: Ordered): number {
  if (typeof a === 'string' && typeof b === 'string') return compareCodePoints(a, b);
  return a < b ? -1 : a > b ? 1 : 0;
}

function readText(value: string): string {
  return value;
}

function readExact(value: string): bigint | undefined {
  const [, sign = '', whole, fraction = ''] = /^([+-]?)(\d{1,38})(?:\.(\d{0,38}))?$/.exec(value) ?? [];
  return whole === undefined ? undefined : BigInt(sign + whole + fraction.padEnd(MAX_DECIMAL_PRECISION, '0'));
}

function readApproximate(value: string): number | undefined {
  return value.trim() === '' || Number.isNaN(Number(value)) ? undefined : Number(value);
}

function readBoolean(value: string): number | undefined {
  const order = ['false', 'true'].indexOf(value.toLowerCase());
  return order < 0 ? undefined : order;
}

function readTimeOfDay(value: string): bigint | undefined {
  return nanosecondsOf(readTime(value));
}

function readDateOrTimestamp(value: string): bigint | undefined {
  return nanosecondsOf(readTimestamp(value.replace('T', ' ')));
}

function nanosecondsOf(time?: LocalTime): bigint | undefined {
  if (!time) return undefined;
  const fraction = time.fraction.slice(0, MAX_TIME_PRECISION).padEnd(MAX_TIME_PRECISION, '0');
  return BigInt(time.seconds) * 1_000_000_000n + BigInt(fraction);
}
