import { BIGINT, DATE, INT, orNull, STRING, TIME, TIMESTAMP, TIMESTAMP_LTZ } from '../types/basic-types.js';
import { countsMonths } from '../types/interval-qualifier.js';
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
import { literal, optional } from './parameters.js';
import { firstOperand, nullable, type ResultRule, strict, type TypedCall } from './results.js';
import { type FunctionRow, ofCoreModule } from './signature.js';

const int: Family = { name: 'INT', has: ({ kind }) => kind === 'INT' };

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

const UNITS_OF_MONTHS = /^(MILLENNIUM|CENTURY|DECADE|(ISO)?YEAR|QUARTER|MONTH)$/;

function unitOf({ call }: TypedCall): string {
  const [first] = call.args;
  return first?.kind === 'symbol' ? first.name : '';
}

const shifted: ResultRule = (call) => {
  const [, , time] = call.types;
  const precision = CLOCK_PRECISIONS.get(unitOf(call));
  if (!time || precision === undefined || time.kind === 'TIME') return time;
  if (!('precision' in time)) return { kind: 'TIMESTAMP', precision: precision || 6, nullable: false };
  return { ...time, precision: Math.max(time.precision, precision) };
};

/** An interval counts either months or milliseconds, and has no part in a unit of the other kind. */
const extracted: ResultRule = (call) => {
  const [, source] = call.types;
  const lacksUnit = source?.kind === 'INTERVAL' && countsMonths(source.start) !== UNITS_OF_MONTHS.test(unitOf(call));
  return lacksUnit ? undefined : BIGINT;
};

export const TIME_FUNCTIONS: readonly FunctionRow[] = [
  ['PROCTIME CURRENT_ROW_TIMESTAMP', [], TIMESTAMP_LTZ],
  ['CURRENT_TIMESTAMP NOW', [optional(literal(integer))], TIMESTAMP_LTZ],
  ['LOCALTIMESTAMP', [optional(literal(integer))], TIMESTAMP],
  ['CURRENT_TIME LOCALTIME', [optional(literal(integer))], TIME],
  ['CURRENT_DATE', [], DATE],

  ['TO_DATE', [text, optional(text)], nullable(DATE)],
  ['TO_TIMESTAMP', [text, optional(text)], nullable(TIMESTAMP)],
  ['UNIX_TIMESTAMP', [optional(text), optional(text)], strict(BIGINT)],
  ['FROM_UNIXTIME', [integer, optional(text)], nullable(STRING)],
  ['DATE_FORMAT', [either(timestamp, text), text], nullable(STRING)],
  ['CONVERT_TZ', [text, text, text], nullable(STRING)],

  ['EXTRACT', [unit, either(dateTime, interval)], strict(extracted)],
  ['FLOOR CEIL', [dateTime, unit], firstOperand],
  ['TIMESTAMPADD', [unit, integer, dateTime], strict(shifted)],
  ['TIMESTAMPDIFF', [unit, dateTime, dateTime], strict((call) => (unitOf(call) === 'NANOSECOND' ? BIGINT : INT))],

  ...ofCoreModule([
    ['TO_TIMESTAMP_LTZ', [text, optional(text), optional(text)], nullable(TIMESTAMP_LTZ)],
    ['TO_TIMESTAMP_LTZ', [numeric, optional(int)], nullable(TIMESTAMP_LTZ)],
    ['SOURCE_WATERMARK', [], ({ scope: { rowtime = orNull(TIMESTAMP_LTZ) } }) => rowtime],
    ['CURRENT_WATERMARK', [timestamp], nullable(firstOperand)],
  ]),
];
