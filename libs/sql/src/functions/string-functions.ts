import { arrayOf, BOOLEAN, BYTES, char, INT, orNull, STRING, varchar } from '../types/basic-types.js';
import { anything, binary, either, integer, text } from '../typing/families.js';
import { infixType } from '../typing/operator-types.js';
import {
  firstOperand,
  type FunctionRow,
  many,
  neverNull,
  nullable,
  nullIfFirstIs,
  optional,
  type ResultRule,
  strict,
} from './signature.js';

const textOrBinary = either(text, binary);

/** A part of the string at this place among the operands. */
function partOf(index: number): ResultRule {
  return ({ types }) => {
    const whole = types[index];
    return whole && 'length' in whole ? varchar(whole.length) : undefined;
  };
}

const overlaid: ResultRule = ({ types: [whole, part] }) => whole && part && infixType('||', whole, part);

const STRING_MAP = { kind: 'MAP', key: orNull(STRING), value: orNull(STRING), nullable: true } as const;

export const STRING_FUNCTIONS: readonly FunctionRow[] = [
  ['UPPER LOWER INITCAP', [text], firstOperand],
  ['CHAR_LENGTH CHARACTER_LENGTH ASCII', [text], strict(INT)],
  ['CHR', [integer], nullable(STRING)],
  ['CONCAT', [text, many(text)], strict(STRING)],
  ['CONCAT_WS', [text, many(text)], nullIfFirstIs(STRING)],
  ['TRIM', [text, text], strict(partOf(1))],
  ['LTRIM RTRIM', [text, optional(text)], strict(partOf(0))],
  ['BTRIM', [text, optional(text)], strict(STRING)],
  ['SUBSTRING SUBSTR', [text, integer, optional(integer)], nullable(partOf(0))],
  ['LEFT RIGHT', [text, integer], nullable(partOf(0))],
  ['OVERLAY', [textOrBinary, textOrBinary, integer, optional(integer)], strict(overlaid)],
  ['LPAD RPAD', [text, integer, text], strict(STRING)],
  ['REPEAT', [text, integer], strict(STRING)],
  ['REVERSE', [text], nullable(STRING)],
  ['REPLACE REGEXP_REPLACE', [text, text, text], strict(STRING)],
  ['TRANSLATE3', [text, text, text], nullIfFirstIs(STRING)],

  ['POSITION', [textOrBinary, textOrBinary, optional(integer)], strict(INT)],
  ['LOCATE', [text, text, optional(integer)], strict(INT)],
  ['INSTR', [text, text, optional(integer), optional(integer)], strict(INT)],
  ['STARTSWITH ENDSWITH', [textOrBinary, textOrBinary], strict(BOOLEAN)],
  ['IS_ALPHA IS_DECIMAL IS_DIGIT', [anything], neverNull(BOOLEAN)],
  ['REGEXP', [text, text], strict(BOOLEAN)],
  ['REGEXP_COUNT REGEXP_INSTR', [text, text], nullable(INT)],
  ['REGEXP_SUBSTR', [text, text], nullable(STRING)],
  ['REGEXP_EXTRACT', [text, text, optional(integer)], nullable(STRING)],
  ['REGEXP_EXTRACT_ALL', [text, text, optional(integer)], nullable(arrayOf(orNull(STRING)))],

  ['SPLIT', [text, text], strict(arrayOf(orNull(STRING)))],
  ['SPLIT_INDEX', [text, either(text, integer), integer], nullable(STRING)],
  ['STR_TO_MAP', [text], nullable(STRING_MAP)],
  ['STR_TO_MAP', [text, text, text], nullable(STRING_MAP)],
  ['PARSE_URL', [text, text, optional(text)], nullable(STRING)],
  ['URL_ENCODE URL_DECODE', [text], nullable(STRING)],

  ['TO_BASE64 FROM_BASE64', [textOrBinary], strict(STRING)],
  ['HEX', [either(text, integer)], strict(STRING)],
  ['UNHEX', [text], nullable(BYTES)],
  ['ENCODE', [text, text], strict(BYTES)],
  ['DECODE', [binary, text], strict(STRING)],
  ['MD5', [textOrBinary], strict(char(32))],
  ['SHA1', [textOrBinary], strict(char(40))],
  ['SHA224', [textOrBinary], strict(char(56))],
  ['SHA256', [textOrBinary], strict(char(64))],
  ['SHA384', [textOrBinary], strict(char(96))],
  ['SHA512', [textOrBinary], strict(char(128))],
  ['SHA2', [textOrBinary, integer], strict(varchar(128))],
  ['HASH_CODE', [anything], strict(INT)],
  ['UUID', [], neverNull(char(36))],
];
