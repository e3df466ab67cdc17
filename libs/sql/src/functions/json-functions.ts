import { type DataType, invalid } from '#domain';
import { BOOLEAN, STRING } from '../types/basic-types.js';
import { anything, type Family, text, truth, typed } from '../typing/families.js';
import { many, optional } from './parameters.js';
import { nullable, type ResultRule, strict } from './results.js';
import { type FunctionRow, ofCoreModule } from './signature.js';

const VARIANT: DataType = { kind: 'VARIANT', nullable: false };

const serializable: Family = {
  name: 'any value but a DATE, TIME, INTERVAL or VARIANT',
  has: ({ kind }) => !['NULL', 'DATE', 'TIME', 'INTERVAL', 'VARIANT'].includes(kind),
};

const returned: ResultRule = ({ call }) => call.returning?.type ?? STRING;

const queried: ResultRule = (call) => {
  const type = returned(call);
  if (type?.kind !== 'ARRAY' || text.has(type.element)) return type;
  throw invalid('The only array that JSON_QUERY returns is ARRAY<STRING>.');
};

const object: ResultRule = ({ types }) => {
  const keys = types.filter((_, index) => index % 2 === 0);
  if (keys.every((key) => text.has(key) && !key.nullable)) return STRING;
  throw invalid('Each key of JSON_OBJECT must be a string that cannot be NULL.');
};

export const JSON_FUNCTIONS: readonly FunctionRow[] = [
  ['JSON_EXISTS', [typed, text], nullable(BOOLEAN)],
  ['JSON_VALUE', [typed, text, many(anything)], nullable(returned)],
  ['JSON_QUERY', [typed, typed], nullable(queried)],
  ['JSON_OBJECT', [many(anything)], object],
  ['JSON_ARRAY', [many(anything)], STRING],

  ...ofCoreModule([
    ['JSON JSON_QUOTE JSON_UNQUOTE', [text], strict(STRING)],
    ['JSON_STRING', [serializable], strict(STRING)],
    ['PARSE_JSON', [text, optional(truth)], strict(VARIANT)],
    ['TRY_PARSE_JSON', [text, optional(truth)], nullable(VARIANT)],
  ]),
];
