import { invalid, parseInstant } from '#domain';
import { millisecondsOf, readTimestamp, type TimeReference } from '#sql';
import { DateTime, type Zone } from 'luxon';

/** The instant that a FOR SYSTEM_TIME AS OF names, in UTC milliseconds. */
export function resolveTime({ timestamp, shifts }: TimeReference, sessionZone: Zone): number {
  let time: DateTime =
    timestamp === undefined ? DateTime.now().setZone(sessionZone) : instantOf(timestamp, sessionZone);
  for (const shift of shifts) {
    if (!Number.isSafeInteger(shift.months + shift.milliseconds)) throw outOfRange();
    time = time.plus(shift);
  }
  if (!(time.year >= 1 && time.year <= 9999)) throw outOfRange();
  return time.toMillis();
}

/** Also reads ISO 8601 with a zone of its own, so that a commit's timestamp can be pasted. */
function instantOf(literal: string, zone: Zone): DateTime {
  const instant = literal.includes(':') ? parseInstant(literal.trim()) : undefined;
  if (instant !== undefined) return DateTime.fromMillis(instant, { zone });

  const local = readTimestamp(literal.replace('T', ' '));
  if (!local) {
    throw invalid("A TIMESTAMP must be a real time, written like '2026-03-01 12:00:00.000' or '2026-03-01T12:00:00Z'.");
  }
  const reading = DateTime.fromMillis(local.seconds * 1000 + millisecondsOf(local.fraction), { zone: 'UTC' });
  // As in Flink, a time that the clocks skipped moves forward, and one that they showed twice is the earlier.
  const zoned = reading.setZone(zone, { keepLocalTime: true });
  return zoned.getPossibleOffsets().reduce((earliest, other) => (other < earliest ? other : earliest), zoned);
}

function outOfRange(): Error {
  return invalid('The time must lie in the years 1 to 9999.');
}
