import { withNullable } from '#domain';
import { BIGINT, DOUBLE, TIMESTAMP, TIMESTAMP_LTZ, varchar } from '../types/basic-types.js';
import { areComparable } from '../typing/conversions.js';
import { dateTime, type Family, integer, interval, numeric, time, timestamp, typed } from '../typing/families.js';
import { literal, optional } from './parameters.js';
import { firstOperand, type ResultRule } from './results.js';
import type { FunctionRow, Traits } from './signature.js';

const OVER_ONLY: Traits = { role: 'overOnly' };
const WINDOW_PROPERTY: Traits = { role: 'windowProperty' };
const MATCH: Traits = { role: 'match' };

/** Flink takes a default that is not NULL to mean that the result never is, even of a nullable column. */
const neighbour: ResultRule = ({ types: [value, , fallback] }) => {
  if (!value || (fallback && !areComparable(value, fallback))) return undefined;
  return withNullable(value, fallback?.nullable ?? true);
};

function groupWindow(name: string, ...lengths: readonly Family[]): FunctionRow[] {
  const parameters = [dateTime, ...lengths, optional(time)];
  return [
    [name, parameters, firstOperand, { role: 'groupWindow' }],
    [`${name}_START ${name}_END`, parameters, TIMESTAMP, WINDOW_PROPERTY],
    [`${name}_ROWTIME ${name}_PROCTIME`, parameters, firstOperand, WINDOW_PROPERTY],
  ];
}

/** The functions that look at the rows around one: in an OVER frame, a group window or a matched pattern. */
export const WINDOW_FUNCTIONS: readonly FunctionRow[] = [
  ['ROW_NUMBER RANK DENSE_RANK', [], BIGINT, OVER_ONLY],
  ['PERCENT_RANK CUME_DIST', [], DOUBLE, OVER_ONLY],
  ['NTILE', [literal(integer)], BIGINT, OVER_ONLY],
  ['LAG LEAD', [typed, optional(numeric), optional(typed)], neighbour, OVER_ONLY],

  ...groupWindow('TUMBLE', interval),
  ...groupWindow('HOP', interval, interval),
  ...groupWindow('SESSION', interval),

  ['FIRST LAST PREV NEXT', [typed, optional(numeric)], firstOperand, MATCH],
  ['CLASSIFIER', [], varchar(2000), MATCH],
  ['MATCH_ROWTIME', [optional(timestamp)], ({ types: [rowtime = TIMESTAMP] }) => rowtime, MATCH],
  ['MATCH_PROCTIME', [], TIMESTAMP_LTZ, MATCH],
];
