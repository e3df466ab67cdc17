import { commonType } from '../typing/common-type.js';
import { areComparable } from '../typing/conversions.js';
import { anything, binary, dateTime, either, numeric, text, truth } from '../typing/families.js';
import { type FunctionRow, many, nullable, nullIfAllAre, type ResultRule, strict } from './signature.js';

const scalar = either(numeric, text, binary, truth, dateTime);

const anyOperand: ResultRule = ({ types }) => {
  const type = commonType(types, 'inference');
  return type?.kind === 'NULL' ? undefined : type;
};

/** Of two times, IF keeps the type of the first, even if the second is more precise. */
const eitherBranch: ResultRule = ({ types: [, ...branches] }) => {
  const type = commonType(branches, 'planner');
  return type && dateTime.has(type) ? branches[0] : type;
};

export const CONDITIONAL_FUNCTIONS: readonly FunctionRow[] = [
  ['COALESCE', [anything, many(anything)], nullIfAllAre(anyOperand), { convertsOperands: true }],
  ['IFNULL', [anything, anything], nullIfAllAre(anyOperand), { convertsOperands: true }],
  ['GREATEST LEAST', [anything, many(anything)], strict(anyOperand)],
  ['IF', [truth, scalar, scalar], strict(eitherBranch)],
  ['NULLIF', [anything, anything], nullable(({ types: [a, b] }) => (a && b && areComparable(a, b) ? a : undefined))],
];
