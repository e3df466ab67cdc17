import { describe, expect, it } from 'vitest';
import { sqlAnalyser } from '../analyser.js';
import { likeMatcher } from './like.js';

const KEYS = { region: 'STRING', hr: 'INT', dt: 'DATE', id: 'BIGINT', live: 'BOOLEAN' };
const keys = new Map(Object.entries(KEYS).map(([name, type]) => [name, sqlAnalyser.parseType(type)]));

const PARTITIONS = {
  a: { region: 'eu-west', hr: '9', dt: '2026-01-09', id: '9007199254740992', live: 'true' },
  b: { region: 'eu_east', hr: '10', dt: '2026-1-10', id: '9007199254740993', live: 'false' },
  c: { region: '__DEFAULT_PARTITION__', hr: 'noon', dt: '2025-12-31', id: '-1', live: 'TRUE' },
};

function select(filter: string) {
  const passes = sqlAnalyser.partitionFilter(filter, keys);
  return Object.entries(PARTITIONS)
    .flatMap(([name, spec]) => (passes(spec) ? [name] : []))
    .join('');
}

describe('a partition filter', () => {
  it.each([
    ['hr < 10', 'a'],
    ["10 <= hr AND hr = '10'", 'b'],
    ['hr > 9.5', 'b'],
    ['id = 9007199254740993', 'b'],
    ['id < hr', ''],
    ["dt > DATE '2026-01-09'", 'b'],
    ["dt BETWEEN SYMMETRIC '2026-01-09' AND '2025-01-01'", 'ac'],
    ['hr NOT BETWEEN 0 AND 9', 'b'],
    ['hr IN (9, 11) OR id = -1', 'ac'],
    ['hr NOT IN (9, NULL)', ''],
    ['NOT (hr = 9)', 'b'],
    ["region LIKE 'eu_%st'", 'ab'],
    ["region NOT LIKE 'eu!_%' ESCAPE '!'", 'a'],
    ['region IS NULL AND hr IS NULL', 'c'],
    ['live AND region IS NOT NULL', 'a'],
  ])('%s selects "%s"', (filter, expected) => expect(select(filter)).toBe(expected));

  it.each([
    ['amount > 1', 'invalid'],
    ["hr = 'noon'", 'invalid'],
    ['region = 1', 'invalid'],
    ['region = hr', 'invalid'],
    ["hr LIKE '1%'", 'invalid'],
    ['hr + 1 = 2', 'unsupported'],
    ["UPPER(region) = 'EU'", 'unsupported'],
    ['hr', 'unsupported'],
    ['hr =', 'syntax'],
  ])('%s is refused as %s', (filter, code) => expect(() => select(filter)).toThrow(expect.objectContaining({ code })));
});

describe('LIKE', () => {
  it('counts characters, not UTF-16 units', () => expect(likeMatcher('_a')?.('🙂a')).toBe(true));

  it('is quick on a pattern that stalls a regular expression', () => {
    expect(likeMatcher(`${'%a'.repeat(100)}b`)?.('a'.repeat(250))).toBe(false);
  });
});
