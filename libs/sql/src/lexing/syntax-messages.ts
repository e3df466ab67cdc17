import { abbreviate } from '#domain';
import type { Token } from './token.js';

/** Says that `found` is none of the `expected`. It quotes nothing that may be a secret. */
export function describeUnexpected(expected: readonly string[], found: Token, previous?: Token): string {
  if (found.kind === 'flawed') return describeFlaw(found);
  const options = [...new Set(expected)].map((option) => (/^\w/.test(option) ? option : `"${option}"`));
  const last = options.pop() ?? 'something else';
  const wanted = options.length > 0 ? `${options.join(', ')} or ${last}` : last;
  return `Expected ${wanted}, but found ${describeToken(found, previous)}.${adviceOn(found)}`;
}

function describeFlaw({ text }: Token): string {
  if (text.startsWith('/*')) return 'This comment is never closed. End it with */.';
  if (text.startsWith('`')) return 'This name is never closed. End it with a backtick.';
  if (text.includes("'")) return "This string is never closed. End it with ', and write a quote inside it as ''.";
  if (/[‘-‟]/.test(text)) return "This is a curly quote, as word processors write them. SQL needs the straight '.";

  const code = `U+${(text.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
  if (/[\uff01-\uff5e]/.test(text)) {
    return `This is a full-width character (${code}). Type the ASCII "${text.normalize('NFKC')}" instead.`;
  }
  if (/[\u3001-\u303f\uff5f-\uff65]/.test(text)) return `This is full-width punctuation (${code}). SQL needs ASCII.`;
  if (text === '\0' || text === '\ufffd') return `The character ${code} suggests another encoding. Save it as UTF-8.`;
  if (/\p{C}/u.test(text)) return `There is an invisible character (${code}) here. Remove it.`;
  return `The character ${code} is allowed only in strings, comments and names in backticks.`;
}

function describeToken(token: Token, previous?: Token): string {
  if (token.kind === 'end') return 'the end of the text';
  if (token.kind === 'string') return 'a string';
  if (token.key.startsWith('"')) return 'double quotes';
  if (/^[(),;=]$/.test(token.key)) return `"${token.key}"`;

  // A password whose quotes are forgotten or misplaced lands after a key, a `=` or the string that was cut short.
  const maySpill = previous?.kind === 'string' || previous?.kind === 'bare' || previous?.key === '=';
  return maySpill || token.kind === 'bare' ? 'unquoted text' : `"${abbreviate(token.text, 60)}"`;
}

function adviceOn({ key }: Token): string {
  if (key.startsWith('"')) return ' Flink writes strings in single quotes, and names in backticks.';
  return key === '!=' ? ' Flink writes "not equal" as <>.' : '';
}
