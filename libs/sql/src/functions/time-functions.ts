import { BIGINT, DATE, INT, orNull, STRING, TIME, TIMESTAMP, TIMESTAMP_LTZ } from '../types/basic-types.js';
import {
  anything,
  dateTime,
  either,
  type Family,
  integer,
  interval,
  numeric,
  text,
  timestamp,
} from '../typing/families.js';
import {
  firstOperand,
  type FunctionRow,
  neverNull,
  nullable,
  optional,
  type ResultRule,
  strict,
  type TypedCall,
} from './signature.js';

/** The grammar has checked it. */
const unit: Family = { ...anything, name: 'unit' };

/** The fractional digits that it takes to hold each unit of the clock. */
const CLOCK_PRECISIONS = new Map([
  ['HOUR', 0],
  ['MINUTE', 0],
  ['SECOND', 0],
  ['MILLISECOND', 3],
  ['MICROSECOND', 6],
  ['NANOSECOND', 9],
]);

function unitOf({
  call: {
    args: [first],
  },
}: TypedCall): string {
  return first?.kind === 'symbol' ? first.name : '';
}

const shifted: ResultRule = (call) => {
  const [, , time] = call.types;
  const precision = CLOCK_PRECISIONS.get(unitOf(call));
  if (!time || precision === undefined || time.kind === 'TIME') return time;
  if (!('precision' in time)) return { kind: 'TIMESTAMP', precision: precision || 6, nullable: false };
  return { ...time, precision: Math.max(time.precision, precision) };
};

export const TIME_FUNCTIONS: readonly FunctionRow[] = [
  ['PROCTIME NOW CURRENT_ROW_TIMESTAMP', [], neverNull(TIMESTAMP_LTZ)],
  ['CURRENT_TIMESTAMP', [optional(integer)], neverNull(TIMESTAMP_LTZ)],
  ['LOCALTIMESTAMP', [optional(integer)], neverNull(TIMESTAMP)],
  ['CURRENT_TIME LOCALTIME', [optional(integer)], neverNull(TIME)],
  ['CURRENT_DATE', [], neverNull(DATE)],
  ['SOURCE_WATERMARK', [], ({ scope: { rowtime = orNull(TIMESTAMP_LTZ) } }) => rowtime],

  ['TO_DATE', [text, optional(text)], nullable(DATE)],
  ['TO_TIMESTAMP', [text, optional(text)], nullable(TIMESTAMP)],
  ['TO_TIMESTAMP_LTZ', [numeric, optional(integer)], nullable(TIMESTAMP_LTZ)],
  ['TO_TIMESTAMP_LTZ', [text, optional(text), optional(text)], nullable(TIMESTAMP_LTZ)],
  ['UNIX_TIMESTAMP', [optional(text), optional(text)], strict(BIGINT)],
  ['FROM_UNIXTIME', [integer, optional(text)], nullable(STRING)],
  ['DATE_FORMAT', [either(timestamp, text), text], nullable(STRING)],
  ['CONVERT_TZ', [text, text, text], nullable(STRING)],

  ['EXTRACT', [unit, either(dateTime, interval)], strict(BIGINT)],
  ['FLOOR CEIL', [dateTime, unit], firstOperand],
  ['TIMESTAMPADD', [unit, integer, dateTime], strict(shifted)],
  ['TIMESTAMPDIFF', [unit, dateTime, dateTime], strict((call) => (unitOf(call) === 'NANOSECOND' ? BIGINT : INT))],
];
