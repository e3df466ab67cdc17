const UNIT_MS: readonly (readonly [RegExp, number])[] = [
  [/^(?:ms|millis?|milliseconds?)$/, 1],
  [/^(?:s|secs?|seconds?)$/, 1000],
  [/^(?:m|mins?|minutes?)$/, 60_000],
  [/^(?:h|hours?)$/, 3_600_000],
  [/^(?:d|days?)$/, 86_400_000],
];

/** Milliseconds in a duration as Flink's settings write it, such as `30 s` or `2h`. */
export function parseDuration(text: string): number | undefined {
  const [, amount, unit = ''] = /^(\d+) ?([a-z]+)$/.exec(text.trim().toLowerCase()) ?? [];
  const scale = UNIT_MS.find(([names]) => names.test(unit))?.[1];
  return scale === undefined ? undefined : Number(amount) * scale;
}

// A `+` that was not percent-encoded arrives as a space, which can mean nothing else there.
const ISO_INSTANT =
  /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?:Z| UTC|([-+ ])(\d\d)(?::?(\d\d))?)$/i;
export const LATEST_INSTANT = 8.64e15;

/**
 * UTC milliseconds from ISO 8601 with a zone, from `2026-03-01 12:00:00 UTC` as the console prints it, or from epoch
 * milliseconds. Finer digits are cut off, as in Flink.
 */
export function parseInstant(text: string): number | undefined {
  if (/^-?\d+$/.test(text)) return Math.abs(Number(text)) <= LATEST_INSTANT ? Number(text) : undefined;

  const match = ISO_INSTANT.exec(text);
  if (!match) return undefined;
  const [, date = '', time = '', seconds = '00', fraction = '', sign, hours = '00', minutes = '00'] = match;
  const local = `${date}T${time}:${seconds}.${fraction.padEnd(3, '0').slice(0, 3)}`;
  const instant = Date.parse(`${local}${sign === '-' ? '-' : '+'}${hours}:${minutes}`);
  // `Date.parse` takes 30 February for a day in March.
  return Number.isNaN(instant) || new Date(`${local}Z`).toISOString() !== `${local}Z` ? undefined : instant;
}
