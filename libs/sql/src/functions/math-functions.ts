import { decimal, DOUBLE, INT, MAX_DECIMAL_PRECISION, STRING } from '../types/basic-types.js';
import { either, exact, integer, interval, numeric } from '../typing/families.js';
import { infixType } from '../typing/operator-types.js';
import { firstOperand, type FunctionRow, neverNull, optional, type ResultRule, strict } from './signature.js';

const wholeNumber: ResultRule = ({ types: [type] }) => (type?.kind === 'DECIMAL' ? decimal(type.precision, 0) : type);

/** A DECIMAL keeps the places that a literal asks for, and gains a digit for the carry. */
const rounded: ResultRule = ({ call, types: [type] }) => {
  const [, argument] = call.args;
  const places = argument ? (argument.kind === 'number' ? Number(argument.text) : Infinity) : 0;
  if (type?.kind !== 'DECIMAL' || places >= type.scale) return type;
  const scale = Math.max(places, 0);
  return decimal(Math.min(type.precision - type.scale + 1 + scale, MAX_DECIMAL_PRECISION), scale);
};

export const MATH_FUNCTIONS: readonly FunctionRow[] = [
  ['ABS SIGN', [either(numeric, interval)], firstOperand],
  ['FLOOR CEIL', [numeric], strict(wholeNumber)],
  ['ROUND TRUNCATE', [numeric, optional(integer)], strict(rounded)],
  ['MOD', [exact, exact], ({ types: [a, b] }) => a && b && infixType('%', a, b)],
  ['POWER ATAN2', [numeric, numeric], strict(DOUBLE)],
  ['LOG', [numeric, optional(numeric)], strict(DOUBLE)],
  ['SQRT EXP LN LOG2 LOG10 DEGREES RADIANS', [numeric], strict(DOUBLE)],
  ['SIN COS TAN COT ASIN ACOS ATAN SINH COSH TANH', [numeric], strict(DOUBLE)],
  ['PI E', [], neverNull(DOUBLE)],
  ['RAND', [optional(numeric)], strict(DOUBLE)],
  ['RAND_INTEGER', [numeric, optional(numeric)], strict(INT)],
  ['BIN', [integer], strict(STRING)],
];
