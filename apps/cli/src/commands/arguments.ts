import { InvalidArgumentError } from 'commander';
import { parseDuration, parseInstant, splitPath } from '#domain';

export const TIME_HELP = 'a duration ago such as 2h, or a time in ISO 8601 with a zone';

/** `catalog`, `catalog.database` or `catalog.database.object`. */
export function parsePath(text: string): string[] {
  const names = splitPath(text);
  if (!names || names.length > 3) {
    throw new InvalidArgumentError('Write up to three names with dots between, and `backticks` around one with a dot.');
  }
  return names;
}

/** In UTC milliseconds. */
export function parseTime(text: string): number {
  const duration = parseDuration(text);
  const time = duration === undefined ? parseInstant(text) : Math.max(0, Date.now() - duration);
  if (time === undefined) throw new InvalidArgumentError('Write it as 30m, 2h, 7d or 2026-03-01T08:00:00Z.');
  return time;
}

export function parseRevision(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('Give a whole number, as "annalog log" shows them.');
  return Number(text);
}

/** A small number would be a moment in 1970, and was surely meant as a revision. */
export function parsePointInTime(text: string): number {
  if (/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('For a revision, use the flag that ends in "revision".');
  return text === 'now' ? Date.now() : parseTime(text);
}

export function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number above 0.');
  return Number(text);
}
