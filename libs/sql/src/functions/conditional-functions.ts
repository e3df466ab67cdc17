import { commonType } from '../typing/common-type.js';
import { areComparable } from '../typing/conversions.js';
import { anything, binary, dateTime, either, numeric, text, truth, typed } from '../typing/families.js';
import { convertedTo, oneOrMore } from './parameters.js';
import { commonOperand, nullable, nullIfAllAre, type ResultRule, strict } from './results.js';
import { type FunctionRow, ofCoreModule } from './signature.js';

const scalar = either(numeric, text, binary, truth, dateTime);
const alternative = convertedTo(commonOperand());

/** Of two times, IF keeps the type of the first, even if the second is more precise. */
const eitherBranch: ResultRule = ({ types: [, ...branches] }) => {
  const type = commonType(branches, 'planner');
  return type && dateTime.has(type) ? branches[0] : type;
};

/** A value that is never NULL is never replaced, so it need not make room for a longer string. */
const valueOrFallback: ResultRule = (call) => {
  const [value] = call.types;
  return value?.nullable ? nullIfAllAre(commonOperand())(call) : value;
};

export const CONDITIONAL_FUNCTIONS: readonly FunctionRow[] = [
  ['COALESCE', oneOrMore(alternative), nullIfAllAre(commonOperand())],
  ['IF', [truth, scalar, scalar], strict(eitherBranch)],
  ['NULLIF', [typed, anything], nullable(({ types: [a, b] }) => (a && b && areComparable(a, b) ? a : undefined))],

  ...ofCoreModule([
    ['IFNULL', [alternative, alternative], valueOrFallback],
    ['GREATEST LEAST', oneOrMore(anything), strict(commonOperand())],
  ]),
];
