import { MASK } from './secret.js';

// Users paste passwords into URLs unescaped, so no URL parser can be trusted to find them. Where the text is
// ambiguous, these rules mask too much. All of them run in linear time, since a value may be megabytes long.

type Span = readonly [start: number, end: number];

/** `text` with its URLs' passwords masked, or `undefined` if it has none. */
export function concealUrls(text: string, isSensitiveParameter: (name: string) => boolean): string | undefined {
  const firstUrl = text.search(/:\/\/|jdbc:/i);
  if (firstUrl < 0) return undefined;

  const spans = [...userPasswords(text), ...oraclePasswords(text), ...parameters(text, firstUrl, isSensitiveParameter)];
  if (spans.length === 0) return undefined;

  let masked = '';
  let copied = 0;
  for (const [start, end] of spans.sort((a, b) => a[0] - b[0])) {
    if (start > copied) masked += text.slice(copied, start) + MASK;
    copied = Math.max(copied, end);
  }
  return masked + text.slice(copied);
}

/** `scheme://user:password@host` */
function* userPasswords(text: string): Generator<Span> {
  for (const match of text.matchAll(/:\/\/[^\s:/?#;[(]*:(?!\/\/)/g)) {
    const start = match.index + match[0].length;
    const nextUrl = text.indexOf('://', start);
    const rest = text.slice(start, nextUrl < 0 ? undefined : nextUrl).split(/\s/, 1)[0] ?? '';
    const isPort = /^\d{1,5}(?:[/?;,]|$)/.test(rest);
    const firstAt = rest.indexOf('@');
    if (isPort || firstAt < 1) continue;

    // The password may hold an `@` of its own: it ends at the last one before the parameters.
    const query = rest.indexOf('?', firstAt);
    yield [start, start + rest.lastIndexOf('@', query < 0 ? Infinity : query)];
  }
}

/** `jdbc:oracle:thin:user/password@host` */
function* oraclePasswords(text: string): Generator<Span> {
  for (const match of text.matchAll(/(jdbc:oracle:\w{1,9}:[^\s/@]{1,128}\/)("[^"]{1,1024}"|[^\s@]{1,1024})@/gi)) {
    const [, prefix = '', password = ''] = match;
    yield [match.index + prefix.length, match.index + prefix.length + password.length];
  }
}

/** What ends a parameter's value, by the character before its name. Each dialect of JDBC has its own. */
const VALUE_ENDS: Readonly<Record<string, RegExp>> = {
  '?': /&/g,
  '&': /&/g,
  ';': /;/g,
  ':': /;/g,
  '(': /[),]/g,
  ',': /[),]/g,
};

/** `?password=…&`, `;password={…};` and `(password=…)` */
function* parameters(text: string, from: number, isSensitive: (name: string) => boolean): Generator<Span> {
  const parameter = /([?&;:(,]) ?([\w.-]{1,128}) ?=/g;
  parameter.lastIndex = from;
  for (let match = parameter.exec(text); match; match = parameter.exec(text)) {
    const [, separator = '', name = ''] = match;
    const ending = VALUE_ENDS[separator];
    if (!ending || !isSensitive(name)) continue;

    const start = parameter.lastIndex;
    ending.lastIndex = text[start] === '{' ? closingBrace(text, start) : start;
    const end = ending.exec(text)?.index ?? text.length;
    if (end > start) yield [start, end];
    parameter.lastIndex = end;
  }
}

/** SQL Server quotes a value in braces, and doubles a `}` inside it. */
function closingBrace(text: string, open: number): number {
  let brace = text.indexOf('}', open);
  while (brace >= 0 && text[brace + 1] === '}') brace = text.indexOf('}', brace + 2);
  return brace < 0 ? text.length : brace;
}
