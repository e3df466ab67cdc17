import { type DataType, withNullable } from '#domain';
import { arrayOf, BOOLEAN, INT, STRING } from '../types/basic-types.js';
import { array, either, type Family, map, multiset, partsOf, text, truth } from '../typing/families.js';
import { convertedTo, exactly, oneOrMore, optional } from './parameters.js';
import { commonOperand, firstOperand, nullable, nullIfFirstIs, type ResultRule, strict } from './results.js';
import { type FunctionRow, ofCoreModule } from './signature.js';

function arrayWhose(name: string, holds: (element: DataType) => boolean): Family {
  return { name, has: (type) => type.kind === 'ARRAY' && holds(type.element) };
}

const strings = arrayWhose('array of strings', text.has);
const sortable = arrayWhose('array of scalars', (type) => partsOf(type).length === 0);

/** A result made from what the first operand holds: its element, or its key and value. */
function fromParts(make: (first: DataType, second: DataType) => DataType): ResultRule {
  return ({ types: [collection] }) => {
    const [first, second = first] = collection ? partsOf(collection) : [];
    return first && second && make(first, second);
  };
}

const element = fromParts((type) => type);
const onlyElement: ResultRule = ({ types: [collection] }) =>
  collection && 'element' in collection
    ? withNullable(collection.element, collection.nullable || collection.element.nullable)
    : undefined;

const extended: ResultRule = ({ types: [list, added] }) =>
  list?.kind === 'ARRAY' && added
    ? { ...list, element: withNullable(list.element, list.element.nullable || added.nullable) }
    : undefined;

const zipped: ResultRule = ({ types: [keys, values] }) =>
  keys?.kind === 'ARRAY' && values?.kind === 'ARRAY'
    ? { kind: 'MAP', key: keys.element, value: values.element, nullable: false }
    : undefined;

function entries(key: DataType, value: DataType): DataType {
  const fields = Object.entries({ key, value }).map(([name, type]) => ({ name, type }));
  return arrayOf({ kind: 'ROW', fields, nullable: true });
}

const item = convertedTo(element, { name: 'element', has: () => true });
const likeArray = convertedTo(commonOperand(), array);
const likeMap = convertedTo(commonOperand(), map);

export const COLLECTION_FUNCTIONS: readonly FunctionRow[] = [
  ['CARDINALITY', [either(array, multiset, map)], strict(INT)],
  ['ELEMENT', [either(array, multiset)], onlyElement],

  ...ofCoreModule([
    ['ARRAY_CONTAINS', [array, item], nullIfFirstIs(BOOLEAN)],
    ['ARRAY_POSITION', [array, item], strict(INT)],
    ['ARRAY_APPEND ARRAY_PREPEND', [array, item], strict(extended)],
    ['ARRAY_REMOVE', [array, item], firstOperand],
    ['ARRAY_DISTINCT ARRAY_REVERSE', [array], firstOperand],
    ['ARRAY_SLICE', [array, exactly(INT), optional(exactly(INT))], strict(firstOperand)],
    ['ARRAY_SORT', [sortable, optional(truth), optional(truth)], strict(firstOperand)],
    ['ARRAY_MAX ARRAY_MIN', [sortable], nullable(element)],
    ['ARRAY_JOIN', [strings, text, optional(text)], strict(STRING)],
    ['ARRAY_CONCAT', oneOrMore(likeArray), commonOperand()],
    ['ARRAY_UNION ARRAY_INTERSECT ARRAY_EXCEPT', [likeArray, likeArray], commonOperand()],

    ['MAP_KEYS', [map], strict(fromParts(arrayOf))],
    ['MAP_VALUES', [map], strict(fromParts((_, value) => arrayOf(value)))],
    ['MAP_ENTRIES', [map], strict(fromParts(entries))],
    ['MAP_FROM_ARRAYS', [array, array], strict(zipped)],
    ['MAP_UNION', oneOrMore(likeMap), commonOperand()],
  ]),
];
