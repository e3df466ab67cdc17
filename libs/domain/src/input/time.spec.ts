import { describe, expect, it } from 'vitest';
import { parseDuration, parseInstant } from './time.js';

describe('parseInstant', () => {
  it.each([
    '2026-03-01T00:00:00Z',
    '2026-03-01T08:00:00+08:00',
    '2026-03-01T08:00:00 08:00',
    '2026-02-28T18:30-0530',
    '2026-03-01t00:00:00.000999z',
    '1772323200000',
  ])('reads %s', (text) => expect(parseInstant(text)).toBe(Date.UTC(2026, 2, 1)));

  it.each([
    '2026-03-01T00:00:00',
    '2026-03-01',
    '2026-02-30T00:00:00Z',
    '2026-03-01T00:00:00+99:00',
    'yesterday',
    '1e3',
    '9'.repeat(17),
    '',
  ])('refuses %j', (text) => expect(parseInstant(text)).toBeUndefined());
});

describe('parseDuration', () => {
  it.each([
    ['250ms', 250],
    ['30 s', 30_000],
    ['5 min', 300_000],
    ['2H', 7_200_000],
    ['7d', 604_800_000],
    ['7', undefined],
    ['1 week', undefined],
  ])('reads %s as %s', (text, expected) => expect(parseDuration(text)).toBe(expected));
});
