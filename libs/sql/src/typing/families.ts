import type { DataType } from '#domain';

type Kind = DataType['kind'];

/** The types that one operand may have. */
export interface Family {
  /** For messages. */
  readonly name: string;
  readonly has: (type: DataType) => boolean;
}

function family(name: string, ...kinds: readonly Kind[]): Family {
  return { name, has: ({ kind }) => kinds.includes(kind) };
}

export function either(...families: readonly Family[]): Family {
  return { name: families.map(({ name }) => name).join(' | '), has: (type) => families.some(({ has }) => has(type)) };
}

/** From the narrowest to the widest. */
export const INTEGER_KINDS: readonly Kind[] = ['TINYINT', 'SMALLINT', 'INT', 'BIGINT'];

export const anything: Family = { name: 'any', has: () => true };
/** Anything but a bare NULL. */
export const typed: Family = { name: 'any', has: ({ kind }) => kind !== 'NULL' };
export const truth = family('boolean', 'BOOLEAN');
export const integer = family('integer', ...INTEGER_KINDS);
export const exact = family('exact number', ...INTEGER_KINDS, 'DECIMAL');
export const approximate = family('floating-point number', 'FLOAT', 'DOUBLE');
export const numeric = family('number', ...INTEGER_KINDS, 'DECIMAL', 'FLOAT', 'DOUBLE');
export const text = family('string', 'CHAR', 'VARCHAR');
export const binary = family('bytes', 'BINARY', 'VARBINARY');
export const timestamp = family('timestamp', 'TIMESTAMP', 'TIMESTAMP_LTZ', 'TIMESTAMP_TZ');
export const time = family('time', 'TIME');
export const dateTime = family('date or time', 'DATE', 'TIME', 'TIMESTAMP', 'TIMESTAMP_LTZ', 'TIMESTAMP_TZ');
export const interval = family('interval', 'INTERVAL');
export const array = family('array', 'ARRAY');
export const multiset = family('multiset', 'MULTISET');
export const structured = family('structured object', 'STRUCTURED');
export const map = family('map', 'MAP');

export function inOneFamily(a: DataType, b: DataType, ...families: readonly Family[]): boolean {
  return families.some(({ has }) => has(a) && has(b));
}

/** The types directly within a constructed one. */
export function partsOf(type: DataType): readonly DataType[] {
  if ('element' in type) return [type.element];
  if ('fields' in type) return type.fields.map((field) => field.type);
  return type.kind === 'MAP' ? [type.key, type.value] : [];
}

/** Whether two types have as many parts, and each pair of those agrees. */
export function partsAgree(a: DataType, b: DataType, agree: (a: DataType, b: DataType) => boolean): boolean {
  const [ours, theirs] = [partsOf(a), partsOf(b)];
  return ours.length === theirs.length && ours.every((part, index) => theirs[index] && agree(part, theirs[index]));
}

/** A comparison of rows is unknown if one of their fields is NULL. */
export function mayHoldNull(type: DataType): boolean {
  return type.nullable || (type.kind === 'ROW' && partsOf(type).some(mayHoldNull));
}
