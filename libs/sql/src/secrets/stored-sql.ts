import {
  AnnalogError,
  besideWords,
  type FindRedacted,
  REDACTED,
  REDACTED_NUMBER,
  replaceSpans,
  type SecretPolicy,
  type SqlMasker,
} from '#domain';
import { tokensOf } from '../lexing/lexer.js';
import { decodeString, prefixOf, printString } from '../lexing/string-literal.js';
import { printEvent } from '../printing/print-event.js';
import type { Token } from '../lexing/token.js';
import { reprintStatement } from '../printing/reprint-statement.js';
import { concealScript } from './conceal-script.js';
import { concealQuery, maskScript, reprintUnparsed } from './masking.js';

/** Masks the SQL in events that are already stored. */
export const sqlMasker: SqlMasker = { concealQuery, concealScript, maskStatement, printEvent, redact };

function maskStatement(statement: string, policy: SecretPolicy): string {
  try {
    // History cuts a long statement anywhere, even within a string.
    return statement.endsWith('…') ? reprintUnparsed(statement, policy) : reprintStatement(statement, policy);
  } catch (error) {
    // A statement that came with a batch was never parsed, and one event must not stop every reader.
    if (error instanceof AnnalogError) return maskScript(statement, policy);
    throw error;
  }
}

function redact(sql: string, find: FindRedacted, { keepsNumbers = false, isHint = false } = {}): string {
  const spans = find(sql);
  // Only a string with a prefix, such as U&, can spell the text with escapes.
  if (spans.length === 0 && !sql.includes('\\')) return sql;
  const tokens = [...tokensOf(sql)];
  const pieces: string[] = [];
  let [copied, next] = [0, 0];
  for (const [at, token] of tokens.entries()) {
    while ((spans[next]?.[1] ?? Infinity) <= token.start) next++;
    const isHit = (spans[next]?.[0] ?? Infinity) < token.end;
    pieces.push(sql.slice(copied, token.start));
    if (keepsNumbers && (isNumber(token) || isTime(tokens, at))) pieces.push(token.text);
    else if (isHint && tokens[at + 1]?.key === '=') pieces.push(redactToken(token, false, besideWords(find)));
    else pieces.push(redactToken(token, isHit, find));
    copied = token.end;
  }
  return pieces.join('') + sql.slice(copied);
}

function isNumber({ kind, text }: Token): boolean {
  return kind === 'number' || (kind === 'string' && prefixOf(text) === 'X');
}

/** As in `DATE '2024-01-01'` and `INTERVAL -'5' DAY`, which parse only with digits. */
function isTime(tokens: readonly Token[], at: number): boolean {
  const before = tokens[at - 1]?.key ?? '';
  const type = before === '-' || before === '+' ? (tokens[at - 2]?.key ?? '') : before;
  return tokens[at]?.kind === 'string' && /^(?:DATE|TIME|TIMESTAMP|ZONE|INTERVAL)$/.test(type);
}

/** A literal that holds only a part of the text, which goes on in the tokens beside it, is taken whole. */
function redactToken(token: Token, isHit: boolean, find: FindRedacted): string {
  const { kind, text } = token;
  const without = (contents: string): string | undefined => {
    const spans = find(contents);
    return spans.length > 0 ? replaceSpans(contents, spans, () => REDACTED) : undefined;
  };
  if (isNumber(token)) return isHit ? REDACTED_NUMBER : text;
  if (kind === 'string') {
    const value = without(decodeString(text) ?? text) ?? (isHit ? REDACTED : undefined);
    return value === undefined ? text : printString(value);
  }
  if (!isHit) return text;
  if (kind === 'comment') return redactComment(text, find);
  return kind === 'flawed' || kind === 'bare' ? (without(text) ?? REDACTED) : text;
}

/** A hint holds SQL, which must still parse. */
function redactComment(comment: string, find: FindRedacted): string {
  const [, opening = '', body = '', closing = ''] =
    /^(\/\*\+?)([^]*)(\*\/)$/.exec(comment) ?? /^(..)([^]*)$/.exec(comment) ?? [];
  const spans = find(body);
  if (opening === '/*+') return opening + redact(body, find, { isHint: true }) + closing;
  return opening + (spans.length > 0 ? replaceSpans(body, spans, () => REDACTED) : REDACTED) + closing;
}
