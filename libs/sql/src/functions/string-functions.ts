import { arrayOf, BOOLEAN, BYTES, char, INT, orNull, STRING, varchar } from '../types/basic-types.js';
import { anything, binary, dateTime, either, integer, numeric, text, truth } from '../typing/families.js';
import { infixType } from '../typing/operator-types.js';
import { many, oneOrMore, optional } from './parameters.js';
import { commonOperand, firstOperand, nullable, nullIfFirstIs, type ResultRule, strict } from './results.js';
import { type FunctionRow, ofCoreModule } from './signature.js';

const textOrBinary = either(text, binary);

/** A part of the string at this place among the operands. */
function partOf(index: number): ResultRule {
  return ({ types }) => {
    const whole = types[index];
    return whole && 'length' in whole ? varchar(whole.length) : undefined;
  };
}

/** At most as long as both strings together. */
const overlaid: ResultRule = ({ types: [whole, part] }) => {
  const both = whole && part && infixType('||', whole, part);
  return both && 'length' in both ? { ...both, kind: text.has(both) ? 'VARCHAR' : 'VARBINARY' } : undefined;
};

const STRING_MAP = { kind: 'MAP', key: orNull(STRING), value: orNull(STRING), nullable: true } as const;

export const STRING_FUNCTIONS: readonly FunctionRow[] = [
  ['UPPER LOWER INITCAP', [text], firstOperand],
  ['CHAR_LENGTH CHARACTER_LENGTH ASCII', [text], strict(INT)],
  ['CHR', [integer], nullable(STRING)],
  ['CONCAT CONCAT_WS', oneOrMore(text), strict(STRING)],
  ['TRIM', [text, text], strict(partOf(1))],
  ['LTRIM RTRIM', [text, optional(text)], strict(partOf(0))],
  ['SUBSTRING SUBSTR', [text, integer, optional(integer)], nullable(partOf(0))],
  ['LEFT RIGHT', [text, integer], nullable(partOf(0))],
  ['OVERLAY', [textOrBinary, textOrBinary, integer, optional(integer)], strict(overlaid)],
  ['LPAD RPAD', [text, integer, text], strict(STRING)],
  ['REPEAT', [text, integer], strict(STRING)],
  ['REVERSE', [text], nullable(STRING)],
  ['REPLACE REGEXP_REPLACE', [text, text, text], strict(STRING)],

  ['POSITION LOCATE', [text, text, optional(integer)], strict(INT)],
  ['POSITION', [binary, binary, optional(integer)], strict(INT)],
  ['INSTR', [text, text, optional(integer), optional(integer)], strict(INT)],
  ['IS_ALPHA IS_DECIMAL IS_DIGIT', [either(text, numeric)], BOOLEAN],
  ['REGEXP', [text, text], strict(BOOLEAN)],
  ['REGEXP_EXTRACT', [text, text, optional(integer)], nullable(STRING)],

  ['SPLIT_INDEX', [text, either(text, integer), integer], nullable(STRING)],
  ['STR_TO_MAP', [text], nullable(STRING_MAP)],
  ['STR_TO_MAP', [text, text, text], nullable(STRING_MAP)],
  ['PARSE_URL', [text, text, optional(text)], nullable(STRING)],

  ['TO_BASE64 FROM_BASE64', [textOrBinary], strict(STRING)],
  ['HEX', [either(text, integer)], strict(STRING)],
  ['ENCODE', [text, text], strict(BYTES)],
  ['DECODE', [binary, text], strict(STRING)],
  ['MD5', [textOrBinary], strict(char(32))],
  ['SHA1', [textOrBinary], strict(char(40))],
  ['SHA224', [textOrBinary], strict(char(56))],
  ['SHA256', [textOrBinary], strict(char(64))],
  ['SHA384', [textOrBinary], strict(char(96))],
  ['SHA512', [textOrBinary], strict(char(128))],
  ['SHA2', [textOrBinary, integer], strict(varchar(128))],
  ['HASH_CODE', [either(text, numeric, truth, dateTime)], strict(INT)],
  ['UUID', [], char(36)],

  ...ofCoreModule([
    ['BTRIM', [text, optional(text)], strict(STRING)],
    ['TRANSLATE3', [text, text, text], nullIfFirstIs(STRING)],
    ['REGEXP_COUNT REGEXP_INSTR', [text, text], nullable(INT)],
    ['REGEXP_SUBSTR', [text, text], nullable(STRING)],
    ['REGEXP_EXTRACT_ALL', [text, text, optional(integer)], nullable(arrayOf(orNull(STRING)))],
    ['SPLIT', [text, text], strict(arrayOf(orNull(STRING)))],
    ['URL_ENCODE URL_DECODE', [text], nullable(STRING)],
    ['UNHEX', [text], nullable(BYTES)],
    ['STARTSWITH ENDSWITH', [text, text], strict(BOOLEAN)],
    ['STARTSWITH ENDSWITH', [binary, binary], strict(BOOLEAN)],
    ['PRINTF', [text, many(anything)], nullable(STRING)],
    ['ELT', [integer, ...oneOrMore(text)], nullable(commonOperand(1))],
    ['ELT', [integer, ...oneOrMore(binary)], nullable(commonOperand(1))],
  ]),
];
