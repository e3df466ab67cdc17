import { invalid, withNullable } from '#domain';
import { arrayOf, BIGINT, decimal, DOUBLE, MAX_DECIMAL_PRECISION, orNull, varchar } from '../types/basic-types.js';
import { integer, numeric, text, typed } from '../typing/families.js';
import { exactly, literal, literalIn, notNull, oneOrMore, optional } from './parameters.js';
import { firstOperand, nullable, type ResultRule, strict } from './results.js';
import { type FunctionRow, ofCoreModule, type Traits } from './signature.js';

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

const percentile: ResultRule = ({ call }) => {
  const share = literalIn(call.args[1]);
  if (share?.kind === 'number' && (Number(share.text) < 0 || Number(share.text) > 1)) {
    throw invalid('PERCENTILE takes a share from 0 to 1, such as 0.95.');
  }
  return orNull(DOUBLE);
};

export const AGGREGATE_FUNCTIONS: readonly FunctionRow[] = [
  ['COUNT APPROX_COUNT_DISTINCT', oneOrMore(typed), BIGINT, AGGREGATE],
  ['SUM', [numeric], widened(0), NULL_WHEN_EMPTY],
  ['AVG STDDEV STDDEV_POP STDDEV_SAMP VARIANCE VAR_POP VAR_SAMP', [numeric], widened(6), NULL_WHEN_EMPTY],
  ['MIN MAX FIRST_VALUE LAST_VALUE SINGLE_VALUE', [typed], firstOperand, NULL_WHEN_EMPTY],
  ...ofCoreModule([
    ['PERCENTILE', [numeric, notNull(exactly(DOUBLE)), optional(integer)], percentile, AGGREGATE],
    [
      'PERCENTILE',
      [numeric, notNull(exactly(arrayOf(DOUBLE))), optional(integer)],
      nullable(arrayOf(orNull(DOUBLE))),
      AGGREGATE,
    ],
  ]),

  // Flink types these by their operand alone, even where there may be no rows.
  ['LISTAGG', [text, optional(literal(text))], firstOperand, AGGREGATE],
  ['COLLECT', [typed], bag, AGGREGATE],
  ['ARRAY_AGG', [typed], list, AGGREGATE],
  ['JSON_ARRAYAGG JSON_ARRAYAGG_NULL_ON_NULL JSON_ARRAYAGG_ABSENT_ON_NULL', [typed], varchar(2000), AGGREGATE],
  ['JSON_OBJECTAGG JSON_OBJECTAGG_NULL_ON_NULL JSON_OBJECTAGG_ABSENT_ON_NULL', [text, typed], varchar(2000), AGGREGATE],

  ['GROUPING GROUPING_ID', oneOrMore(typed), BIGINT, { role: 'grouping' }],
  ['GROUP_ID', [], BIGINT, { role: 'grouping' }],
];
