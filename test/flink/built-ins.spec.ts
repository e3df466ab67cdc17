import { describe, expect, it } from 'vitest';
import { SHOWN_BUILT_IN_FUNCTIONS } from '#sql';
import { BUILT_INS } from '../../libs/sql/src/functions/built-ins.js';
import { readRecording } from './recordings.js';

/** In SQL, these are operators, keywords or table functions, each with a syntax of its own. */
const SYNTAX = `
  ASSIGNMENT DEFAULT IS_JSON LIKE ML_PREDICT TRY_CAST and array as asc between cast desc distinct in map not or over
  row similar
`;

/** Flink's SQL knows these by another name, or not at all. */
const TABLE_API_ONLY = `
  at charLength convertTz currentDatabase currentDate currentRowTimestamp currentTime currentTimestamp dateFormat
  divide end equals flatten fromBase64 fromUnixtime get greaterThan greaterThanOrEqual ifThenElse isFalse isNotFalse
  isNotNull isNotTrue isNull isTrue lessThan lessThanOrEqual lowerCase minus minusPrefix notBetween notEquals
  parseUrl plus randInteger rangeTo regexpExtract regexpReplace reinterpretCast rowtime splitIndex start stddevPop
  stddevSamp strToMap streamRecordTimestamp sum0 temporalOverlaps times toBase64 toDate toTimestamp unixTimestamp
  upperCase varPop varSamp withColumns withoutColumns
`;

describe('the table of built-in functions', () => {
  it('has a signature for each name that SHOW FUNCTIONS lists and SQL can call', () => {
    const missing = SHOWN_BUILT_IN_FUNCTIONS.filter((name) => !BUILT_INS.has(name.toUpperCase()));
    expect(missing).toEqual((SYNTAX + TABLE_API_ONLY).trim().split(/\s+/).sort());
  });

  it('has no function without a call that Flink accepted', () => {
    const columns = readRecording<{ expression: string; text?: string }>('expressions').map(
      ({ expression, text }) => text && `${expression} ${text}`,
    );
    const views = readRecording<{ sql: string; ok: boolean }>('expressions-1').map(({ sql, ok }) => ok && sql);
    const called = new Set([...columns, ...views].join().match(/\w+(?=`?\()|(CURRENT_|LOCAL)\w+/g));
    expect([...BUILT_INS.keys()].filter((name) => !called.has(name))).toEqual([]);
  });
});
