import type { DataType } from '#domain';
import { arrayOf, BOOLEAN, INT, STRING } from '../types/basic-types.js';
import { anything, array, either, map, multiset, partsOf, text, truth } from '../typing/families.js';
import {
  firstOperand,
  type FunctionRow,
  many,
  nullable,
  nullIfFirstIs,
  optional,
  type ResultRule,
  strict,
} from './signature.js';

/** A result made from what the first operand holds: its element, or its key and value. */
function fromParts(make: (first: DataType, second: DataType) => DataType): ResultRule {
  return ({ types: [collection] }) => {
    const [first, second = first] = collection ? partsOf(collection) : [];
    return first && second && make(first, second);
  };
}

const element = fromParts((type) => type);

function entries(key: DataType, value: DataType): DataType {
  const fields = Object.entries({ key, value }).map(([name, type]) => ({ name, type }));
  return arrayOf({ kind: 'ROW', fields, nullable: true });
}

export const COLLECTION_FUNCTIONS: readonly FunctionRow[] = [
  ['CARDINALITY', [either(array, multiset, map)], strict(INT)],
  ['ELEMENT', [either(array, multiset)], (call) => (call.types[0]?.nullable ? nullable(element) : element)(call)],
  ['ARRAY_DISTINCT ARRAY_REVERSE', [array], firstOperand],
  ['ARRAY_SORT', [array, many(truth)], strict(firstOperand)],
  ['ARRAY_MAX ARRAY_MIN', [array], nullable(element)],
  ['ARRAY_CONTAINS', [array, anything], nullIfFirstIs(BOOLEAN)],
  ['ARRAY_POSITION', [array, anything], strict(INT)],
  ['ARRAY_JOIN', [array, text, optional(text)], strict(STRING)],
  ['MAP_KEYS', [map], strict(fromParts(arrayOf))],
  ['MAP_VALUES', [map], strict(fromParts((_, value) => arrayOf(value)))],
  ['MAP_ENTRIES', [map], strict(fromParts(entries))],
];
