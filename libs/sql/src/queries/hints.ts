import { didYouMean, quoteName } from '#domain';
import { wordSet } from '../lexing/token.js';
import type { Analysis } from './analysis.js';
import type { Hint } from './query.js';

const HINTS = wordSet('OPTIONS BROADCAST SHUFFLE_HASH SHUFFLE_MERGE NEST_LOOP LOOKUP STATE_TTL');

/** Flink refuses a hint that it does not know. What a hint's options mean is left to it. */
export function checkHints(hints: readonly Hint[], analysis: Analysis): void {
  const unknown = hints.find(({ name }) => !HINTS.has(name.toUpperCase()));
  if (unknown) {
    throw analysis.invalid(`Flink has no hint ${quoteName(unknown.name)}.${didYouMean(unknown.name, HINTS)}`, unknown);
  }
}
