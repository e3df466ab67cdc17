import { concealSpans, finish, MASK, replaceSpans, type SecretPolicy, type Span, type Work } from '#domain';
import { tokensOf } from '../lexing/lexer.js';
import { decodeString, printString } from '../lexing/string-literal.js';
import type { Token } from '../lexing/token.js';
import { splitScript } from '../scripts/split-script.js';
import { parseInJob } from '../statements/parse-in-job.js';
import { secretSpans } from './secret-spans.js';
import { endsOfSecretStrings } from './secret-strings.js';

/**
 * A job's script with its secrets masked. A statement that parsed still does, and every line keeps its number.
 * No mask tells how long its secret was.
 */
export function concealScript(script: string, policy: SecretPolicy): string {
  return finish(concealingScript(script, policy));
}

export function* concealingScript(script: string, policy: SecretPolicy): Work<string> {
  const sure = replaceSpans(script, yield* doubtfulSpans(script, policy), masked);
  return yield* concealValues(replaceSpans(sure, yield* commentSpans(sure, policy), masked), policy);
}

/** In a statement that does not parse, a lost quote may have turned the tokens inside out. */
function* doubtfulSpans(script: string, policy: SecretPolicy): Work<Span[]> {
  const unparsed: { readonly start: number; readonly end: number }[] = [];
  for (const place of splitScript(script, true)) {
    if (!parseInJob(script.slice(place.start, place.end)).statement) unparsed.push(place);
    yield;
  }
  if (unparsed.length === 0) return [];
  const spans: Span[] = [];
  let first = 0;
  for (const [from, to] of secretSpans(script, policy)) {
    while ((unparsed[first]?.end ?? Infinity) < from) first++;
    let last = first - 1;
    while ((unparsed[last + 1]?.start ?? Infinity) < to) last++;
    const [start, end] = [unparsed[first]?.start, unparsed[last]?.end];
    if (last >= first && start !== undefined && end !== undefined)
      spans.push([Math.max(from, start), Math.min(to, end)]);
  }
  return spans;
}

function* commentSpans(script: string, policy: SecretPolicy): Work<Span[]> {
  const spans: Span[] = [];
  for (const { kind, key, text, start } of tokensOf(script, 0, true)) {
    if (kind === 'comment') {
      for (const [from, to] of secretSpans(text.replace(/\*\/$/, ''), policy)) spans.push([start + from, start + to]);
    }
    if (kind === 'comment' || key === ';') yield;
  }
  return spans;
}

function* concealValues(script: string, policy: SecretPolicy): Work<string> {
  const secretEnds = endsOfSecretStrings(script, policy);
  const pieces: string[] = [];
  let copied = 0;
  // The last string or bare word, and the same once an `=` has made it an option's key.
  let last: string | undefined;
  let key: string | undefined;
  for (const token of joiningStrings(script)) {
    const { kind, text, value, start, end } = token;
    const hidden = value === undefined ? undefined : concealValue(value, key, secretEnds.has(end), policy);
    if (hidden !== undefined && hidden !== value) {
      const lostLines = '\n'.repeat(Math.max(0, linesIn(text) - linesIn(hidden)));
      pieces.push(script.slice(copied, start), kind === 'bare' ? hidden : printString(hidden), lostLines);
      copied = end;
    }
    key = token.key === '=' ? last : undefined;
    last = value;
    if (token.key === ';') yield;
  }
  return pieces.join('') + script.slice(copied);
}

function concealValue(
  value: string,
  key: string | undefined,
  isSecret: boolean,
  policy: SecretPolicy,
): string | undefined {
  if (isSecret) return concealSpans(value, () => [[0, value.length]]);
  return key === undefined ? policy.concealText(value) : policy.conceal(key, value);
}

/** The tokens without the comments. Strings that follow each other are one, as they are to Flink. */
function* joiningStrings(script: string): Generator<Token & { readonly value?: string }> {
  let string: (Token & { value: string }) | undefined;
  for (const token of tokensOf(script, 0, true)) {
    const { kind, text, end } = token;
    if (kind === 'string') {
      const { start = token.start, value = '' } = string ?? {};
      string = { ...token, start, text: script.slice(start, end), value: value + (decodeString(text) ?? text) };
    } else if (kind !== 'comment') {
      if (string) yield string;
      string = undefined;
      yield kind === 'bare' ? { ...token, value: text } : token;
    }
  }
  if (string) yield string;
}

function masked(secret: string): string {
  return MASK + '\n'.repeat(linesIn(secret));
}

function linesIn(text: string): number {
  return text.split('\n').length - 1;
}
