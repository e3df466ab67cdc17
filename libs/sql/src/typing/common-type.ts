import { type DataType, withNullable } from '#domain';
import { DOUBLE, decimal, MAX_DECIMAL_PRECISION } from '../types/basic-types.js';
import { countsMonths } from '../types/interval-qualifier.js';
import {
  approximate,
  binary,
  dateTime,
  exact,
  inOneFamily,
  integer,
  INTEGER_KINDS,
  numeric,
  partsOf,
  text,
  timestamp,
} from './families.js';

/**
 * Flink has two sets of rules for the type that holds several others. Its `planner` types CASE, IF and the
 * operators. Its own `inference` types newer functions such as COALESCE. They differ on mixed numbers and times.
 */
export type Rules = 'planner' | 'inference';

/** The precision and scale of the DECIMAL that stands for each other kind of number. */
const DIGITS = new Map<DataType['kind'], readonly [number, number]>([
  ['TINYINT', [3, 0]],
  ['SMALLINT', [5, 0]],
  ['INT', [10, 0]],
  ['BIGINT', [19, 0]],
  ['FLOAT', [14, 7]],
  ['DOUBLE', [30, 15]],
]);

/** The type to which all of these convert, if there is one. It is nullable if any of them is. */
export function commonType(types: readonly DataType[], rules: Rules): DataType | undefined {
  return types.reduce<DataType | undefined>((common, type) => common && unify(common, type, rules), types[0]);
}

/** A number as a DECIMAL. */
export function digitsOf(type: DataType): { precision: number; scale: number } {
  if (type.kind === 'DECIMAL') return type;
  const [precision, scale] = DIGITS.get(type.kind) ?? [1, 0];
  return { precision, scale };
}

function unify(a: DataType, b: DataType, rules: Rules): DataType | undefined {
  const shape = a === b || b.kind === 'NULL' ? a : a.kind === 'NULL' ? b : unifyShapes(a, b, rules);
  return shape && withNullable(shape, a.nullable || b.nullable);
}

function unifyShapes(a: DataType, b: DataType, rules: Rules): DataType | undefined {
  if (inOneFamily(a, b, numeric)) return unifyNumbers(a, b, rules);
  if ('length' in a && 'length' in b && inOneFamily(a, b, text, binary)) {
    if (a.kind === b.kind && a.length === b.length) return a;
    return { ...a, kind: text.has(a) ? 'VARCHAR' : 'VARBINARY', length: Math.max(a.length, b.length) };
  }
  if ('precision' in a && 'precision' in b && inOneFamily(a, b, timestamp)) {
    // Inference prefers the one with a time zone. The planner keeps the first, unless it must change a precision.
    const keepsFirst = rules === 'inference' ? a.kind !== 'TIMESTAMP' : a.precision === b.precision;
    return { ...(keepsFirst ? a : b), precision: Math.max(a.precision, b.precision) };
  }
  if (a.kind === b.kind) return unifyAlike(a, b, rules);
  // Given a whole TIMESTAMP and a part of one, inference settles for the part.
  const [part, whole] = b.kind === 'TIMESTAMP' ? [a, b] : [b, a];
  return rules === 'inference' && whole.kind === 'TIMESTAMP' && dateTime.has(part) ? part : undefined;
}

function unifyNumbers(a: DataType, b: DataType, rules: Rules): DataType {
  if (inOneFamily(a, b, integer)) return INTEGER_KINDS.indexOf(a.kind) >= INTEGER_KINDS.indexOf(b.kind) ? a : b;
  if (inOneFamily(a, b, exact)) {
    const [x, y] = [digitsOf(a), digitsOf(b)];
    const whole = Math.max(x.precision - x.scale, y.precision - y.scale);
    const scale = Math.min(Math.max(x.scale, y.scale), MAX_DECIMAL_PRECISION - whole);
    return decimal(whole + scale, scale);
  }
  // The planner takes FLOAT to be as precise as DOUBLE, and keeps whichever comes first.
  if (b.kind === 'DECIMAL' || (rules === 'planner' && a.kind === 'DECIMAL')) return DOUBLE;
  if (rules === 'inference' && b.kind === 'DOUBLE') return b;
  return approximate.has(a) ? a : b;
}

function unifyAlike(a: DataType, b: DataType, rules: Rules): DataType | undefined {
  const others = partsOf(b);
  const parts = partsOf(a).map((part, index) => others[index] && unify(part, others[index], rules));
  if (parts.length !== others.length || !parts.every((part) => part !== undefined)) return undefined;

  const [first = a, second = a] = parts;
  if ('element' in a) return { ...a, element: first };
  if ('fields' in a)
    return { ...a, fields: a.fields.map(({ name, type }, index) => ({ name, type: parts[index] ?? type })) };
  if (a.kind === 'MAP') return { ...a, key: first, value: second };
  if (a.kind === 'INTERVAL' && b.kind === 'INTERVAL' && countsMonths(a.start) !== countsMonths(b.start))
    return undefined;
  return a;
}
