import { decimal, DOUBLE, INT, MAX_DECIMAL_PRECISION, STRING } from '../types/basic-types.js';
import { either, exact, integer, interval, numeric } from '../typing/families.js';
import { infixType } from '../typing/operator-types.js';
import { literalIn, optional } from './parameters.js';
import { firstOperand, type ResultRule, strict } from './results.js';
import type { FunctionRow } from './signature.js';

const wholeNumber: ResultRule = ({ types: [type] }) => (type?.kind === 'DECIMAL' ? decimal(type.precision, 0) : type);

/** A DECIMAL keeps the places that a literal asks for, and gains a digit for the carry. */
const rounded: ResultRule = ({ call, types: [type] }) => {
  const written = literalIn(call.args[1] ?? { kind: 'number', text: '0' });
  const places = written?.kind === 'number' ? Number(written.text) : Infinity;
  if (type?.kind !== 'DECIMAL' || places >= type.scale) return type;
  const scale = Math.max(places, 0);
  return decimal(Math.min(type.precision - type.scale + 1 + scale, MAX_DECIMAL_PRECISION), scale);
};

export const MATH_FUNCTIONS: readonly FunctionRow[] = [
  ['ABS', [either(numeric, interval)], firstOperand],
  ['SIGN', [numeric], firstOperand],
  ['FLOOR CEIL', [numeric], strict(wholeNumber)],
  ['ROUND TRUNCATE', [numeric, optional(integer)], strict(rounded)],
  ['MOD', [exact, exact], ({ types: [a, b] }) => a && b && infixType('%', a, b)],
  ['POWER ATAN2', [numeric, numeric], strict(DOUBLE)],
  ['LOG', [numeric, optional(numeric)], strict(DOUBLE)],
  ['SQRT EXP LN LOG2 LOG10 DEGREES RADIANS', [numeric], strict(DOUBLE)],
  ['SIN COS TAN COT ASIN ACOS ATAN SINH COSH TANH', [numeric], strict(DOUBLE)],
  ['PI E', [], DOUBLE],
  ['RAND', [optional(numeric)], strict(DOUBLE)],
  ['RAND_INTEGER', [numeric, optional(numeric)], strict(INT)],
  ['BIN', [integer], strict(STRING)],
];
