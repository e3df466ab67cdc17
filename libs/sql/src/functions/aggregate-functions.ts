import { withNullable } from '#domain';
import { arrayOf, BIGINT, decimal, DOUBLE, MAX_DECIMAL_PRECISION, orNull, varchar } from '../types/basic-types.js';
import { array, integer, numeric, text, typed } from '../typing/families.js';
import {
  firstOperand,
  type FunctionRow,
  literal,
  many,
  neverNull,
  nullable,
  optional,
  type ResultRule,
  strict,
  type Traits,
} from './signature.js';

const AGGREGATE: Traits = { role: 'aggregate' };
const NULL_WHEN_EMPTY: Traits = { ...AGGREGATE, nullWhenEmpty: true };

/** A DECIMAL gets all the digits there are, and at least this many places. Other numbers keep their type. */
function widened(leastScale: number): ResultRule {
  return strict(({ types: [type] }) =>
    type?.kind === 'DECIMAL' ? decimal(MAX_DECIMAL_PRECISION, Math.max(type.scale, leastScale)) : type,
  );
}

const bag: ResultRule = ({ types: [element] }) => element && { kind: 'MULTISET', element, nullable: false };
const list: ResultRule = ({ types: [element] }) => element && withNullable(arrayOf(element), element.nullable);

export const AGGREGATE_FUNCTIONS: readonly FunctionRow[] = [
  ['COUNT APPROX_COUNT_DISTINCT', [typed, many(typed)], neverNull(BIGINT), AGGREGATE],
  ['SUM', [numeric], widened(0), NULL_WHEN_EMPTY],
  ['AVG STDDEV STDDEV_POP STDDEV_SAMP VARIANCE VAR_POP VAR_SAMP', [numeric], widened(6), NULL_WHEN_EMPTY],
  ['MIN MAX FIRST_VALUE LAST_VALUE SINGLE_VALUE', [typed], firstOperand, NULL_WHEN_EMPTY],
  ['PERCENTILE', [numeric, literal(numeric), optional(integer)], nullable(DOUBLE), AGGREGATE],
  ['PERCENTILE', [numeric, array, optional(integer)], nullable(arrayOf(orNull(DOUBLE))), AGGREGATE],

  // Flink types these by their operand alone, even where there may be no rows.
  ['LISTAGG', [text, optional(literal(text))], firstOperand, AGGREGATE],
  ['COLLECT', [typed], bag, AGGREGATE],
  ['ARRAY_AGG', [typed], list, AGGREGATE],
  ['JSON_ARRAYAGG', [typed], neverNull(varchar(2000)), AGGREGATE],
  ['JSON_OBJECTAGG', [text, typed], neverNull(varchar(2000)), AGGREGATE],

  ['GROUPING GROUPING_ID', [typed, many(typed)], neverNull(BIGINT), { role: 'grouping' }],
  ['GROUP_ID', [], neverNull(BIGINT), { role: 'grouping' }],
];
