import { BOOLEAN, STRING } from '../types/basic-types.js';
import { anything, text } from '../typing/families.js';
import { type FunctionRow, many, neverNull, nullable, strict } from './signature.js';

export const JSON_FUNCTIONS: readonly FunctionRow[] = [
  ['JSON_EXISTS', [anything, text], nullable(BOOLEAN)],
  ['JSON_VALUE JSON_QUERY', [anything, text, many(anything)], nullable(({ call }) => call.returning?.type ?? STRING)],
  ['JSON_OBJECT JSON_ARRAY', [many(anything)], neverNull(STRING)],
  ['JSON_STRING', [anything], strict(STRING)],
  ['JSON_QUOTE JSON_UNQUOTE', [text], strict(STRING)],
];
