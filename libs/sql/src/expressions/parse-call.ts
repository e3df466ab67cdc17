import type { Cursor } from '../lexing/cursor.js';
import { wordSet } from '../lexing/token.js';
import { CallBuilder } from './call-builder.js';
import type { Expression, FrameBound, SortKey, Window } from './expression.js';
import { KEYWORD_CALLS } from './keyword-calls.js';
import { parseNested } from './parse-expression.js';
import { PRECEDENCE } from './precedence.js';

const CLOCK_FUNCTIONS = wordSet('CURRENT_DATE CURRENT_TIME CURRENT_TIMESTAMP LOCALTIME LOCALTIMESTAMP');

const SYNONYMS = new Map([
  ['CEILING', 'CEIL'],
  ['TRANSLATE', 'TRANSLATE3'],
]);

/** Flink reads each of these functions as an EXTRACT of some unit. */
const EXTRACTED_UNITS = new Map([
  ...['YEAR', 'QUARTER', 'MONTH', 'WEEK', 'HOUR', 'MINUTE', 'SECOND'].map((unit) => [unit, unit] as const),
  ['DAYOFYEAR', 'DOY'],
  ['DAYOFMONTH', 'DAY'],
  ['DAYOFWEEK', 'DOW'],
]);

/** Reads a function that needs no parentheses, if one comes next. */
export function parseBareCall(cursor: Cursor): Expression | undefined {
  const { key } = cursor.peek();
  if (!CLOCK_FUNCTIONS.has(key) && key !== 'PI') return undefined;
  const isCalled = (key !== 'PI' && cursor.skip(key, '(', ')')) || (cursor.peek(1).key !== '(' && cursor.skip(key));
  return isCalled ? { kind: 'call', name: [key], args: [], bare: true } : undefined;
}

/** Reads a call from its opening parenthesis on. */
export function parseCall(cursor: Cursor, name: readonly string[]): Expression {
  const written = name.length === 1 ? name.join().toUpperCase() : '';
  const synonym = SYNONYMS.get(written);
  const call = cursor.parenthesised(
    () => parseKeywordCall(cursor, synonym ?? written) ?? parsePlainCall(cursor, synonym ? [synonym] : name),
  );
  const filter = cursor.skip('FILTER') ? parseFilter(cursor) : undefined;
  const over = cursor.skip('OVER') ? cursor.parenthesised(() => parseWindow(cursor)) : undefined;
  return filter || over ? { ...call, filter, over } : call;
}

function parseKeywordCall(cursor: Cursor, name: string): Expression<'call'> | undefined {
  const call = new CallBuilder(cursor);
  const unit = EXTRACTED_UNITS.get(name);
  if (unit) return call.argument({ kind: 'symbol', name: unit }).print('FROM').argument().build('EXTRACT');
  const parseArguments = KEYWORD_CALLS.get(name);
  parseArguments?.(call);
  return parseArguments && call.build(name);
}

function parsePlainCall(cursor: Cursor, name: readonly string[]): Expression<'call'> {
  if (cursor.at(')')) return { kind: 'call', name, args: [] };
  if (cursor.skip('*')) return { kind: 'call', name, args: [{ kind: 'symbol', name: '*' }] };
  const distinct = (!cursor.skip('ALL') && cursor.skip('DISTINCT')) || undefined;
  return { kind: 'call', name, distinct, args: cursor.list(() => parseArgument(cursor)) };
}

function parseArgument(cursor: Cursor): Expression {
  if (cursor.peek(1).key !== '=>') return parseNested(cursor);
  const name = cursor.name("a parameter's name");
  cursor.expect('=>');
  return { kind: 'namedArgument', name, value: parseNested(cursor) };
}

function parseFilter(cursor: Cursor): Expression {
  return cursor.parenthesised(() => {
    cursor.expect('WHERE');
    return parseNested(cursor);
  });
}

function parseWindow(cursor: Cursor): Window {
  const partitionBy = cursor.accept('PARTITION', 'BY') ? cursor.list(() => parseNested(cursor)) : [];
  const orderBy = cursor.accept('ORDER', 'BY') ? cursor.list(() => parseSortKey(cursor)) : [];
  const unit = cursor.acceptOneOf(['ROWS', 'RANGE']);
  if (!unit) return { partitionBy, orderBy };

  const isRange = cursor.accept('BETWEEN');
  const from = parseFrameBound(cursor);
  if (isRange) cursor.expect('AND');
  return { partitionBy, orderBy, frame: { unit, from, to: isRange ? parseFrameBound(cursor) : undefined } };
}

function parseSortKey(cursor: Cursor): SortKey {
  const value = parseNested(cursor);
  const descending = cursor.acceptOneOf(['ASC', 'DESC']) === 'DESC';
  return { value, descending, nulls: cursor.accept('NULLS') ? cursor.expectOneOf(['FIRST', 'LAST']) : undefined };
}

function parseFrameBound(cursor: Cursor): FrameBound {
  if (cursor.accept('CURRENT', 'ROW')) return { side: 'CURRENT ROW' };
  const distance = cursor.accept('UNBOUNDED') ? undefined : parseNested(cursor, PRECEDENCE.sum);
  return { distance, side: cursor.expectOneOf(['PRECEDING', 'FOLLOWING']) };
}
