import type { DataType } from '#domain';
import { BIGINT, decimal, MAX_DECIMAL_PRECISION, STRING, TIMESTAMP_LTZ } from '../types/basic-types.js';
import { digitsOf } from '../typing/common-type.js';
import { anything, numeric, text, timestamp, truth, typed } from '../typing/families.js';
import { convertedTo, literal, optional, type Parameter } from './parameters.js';
import { nullable, type ResultRule, strict } from './results.js';
import { type FunctionRow, ofCoreModule } from './signature.js';

function asDecimal(type: DataType): DataType {
  const { precision, scale } = digitsOf(type);
  return decimal(precision, scale);
}

const decimals: readonly Parameter[] = [0, 1].map((index) =>
  convertedTo(({ types }) => types[index] && asDecimal(types[index]), numeric),
);

const secondOperand: ResultRule = ({ types }) => types[1];

const sumOfSecond: ResultRule = ({ types: [, addend] }) =>
  addend?.kind === 'DECIMAL' ? { ...addend, precision: MAX_DECIMAL_PRECISION } : undefined;

export const SYSTEM_FUNCTIONS: readonly FunctionRow[] = [
  ['CURRENT_DATABASE', [], STRING],
  ['PRINT', [text, typed], strict(secondOperand)],
  ...ofCoreModule([['TYPEOF', [anything, optional(literal(truth))], nullable(STRING)]]),

  // Flink's planner writes these into its own plans, and SQL can call them all the same.
  ['PROCTIME_MATERIALIZE', [timestamp], strict(TIMESTAMP_LTZ)],
  ['STREAMRECORD_TIMESTAMP', [numeric], BIGINT],
  ...ofCoreModule([
    ['AGG_DECIMAL_PLUS AGG_DECIMAL_MINUS', decimals, sumOfSecond],
    ['HIVE_AGG_DECIMAL_PLUS', decimals, secondOperand],
  ]),
];
