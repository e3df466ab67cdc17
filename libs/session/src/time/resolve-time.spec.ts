import { describe, expect, it } from 'vitest';
import { resolveTime } from './resolve-time.js';
import { parseTimeZone } from './time-zone.js';

function resolve(timestamp: string, zone: string, shifts = [{ months: 0, milliseconds: 0 }]) {
  return new Date(resolveTime({ timestamp, shifts, offset: 0 }, parseTimeZone(zone))).toISOString();
}

describe('resolveTime', () => {
  it.each([
    ['2026-03-01 08:00:00', 'Asia/Shanghai', '2026-03-01T00:00:00.000Z'],
    ['2026-03-01 08:00:00', 'GMT+08:00', '2026-03-01T00:00:00.000Z'],
    ['2026-03-01T08:00:00+08:00', 'America/Lima', '2026-03-01T00:00:00.000Z'],
    ['2026-03-01T00:00:00.000Z', 'Asia/Shanghai', '2026-03-01T00:00:00.000Z'],
    ['2026-03-01 00:00:07 UTC', 'Asia/Shanghai', '2026-03-01T00:00:07.000Z'],
    ['2026-03-01 00:00:07.250 UTC', 'UTC', '2026-03-01T00:00:07.250Z'],
    ['2026-3-1', 'UTC', '2026-03-01T00:00:00.000Z'],
    ['2026-03-01 00:00:00.1239', 'UTC', '2026-03-01T00:00:00.123Z'],
    // The clocks skipped the first of each pair, and showed the second twice.
    ['2026-03-29 02:30:00', 'Europe/Berlin', '2026-03-29T01:30:00.000Z'],
    ['2026-10-25 02:30:00', 'Europe/Berlin', '2026-10-25T00:30:00.000Z'],
    ['2026-03-08 02:30:00', 'America/New_York', '2026-03-08T07:30:00.000Z'],
    ['2026-11-01 01:30:00', 'America/New_York', '2026-11-01T05:30:00.000Z'],
  ])('reads %s in %s', (timestamp, zone, instant) => expect(resolve(timestamp, zone)).toBe(instant));

  it('shifts months by the calendar', () => {
    expect(resolve('2026-03-31', 'UTC', [{ months: -1, milliseconds: 0 }])).toBe('2026-02-28T00:00:00.000Z');
  });

  it.each(['2026-02-30 00:00:00', 'yesterday', '1700000000000', ''])('refuses "%s"', (timestamp) => {
    expect(() => resolve(timestamp, 'UTC')).toThrow(/must be a real time/);
  });

  it.each([1e9, Infinity])('refuses a shift of %d months', (months) => {
    expect(() => resolve('2026-01-01', 'UTC', [{ months, milliseconds: 0 }])).toThrow(/years 1 to 9999/);
  });

  it.each(['CST', 'Mars/Olympus', '', 'local'])('knows no zone "%s"', (zone) => {
    expect(() => parseTimeZone(zone)).toThrow(/needs a zone/);
  });
});
