import type { Span } from './references.js';

// Users paste passwords into URLs unescaped, so no URL parser can be trusted to find them. Where the text is
// ambiguous, these rules mask too much. All of them run in linear time, since a value may be megabytes long.

const URL_START = /:\/\/|jdbc:/i;

export function holdsUrl(text: string): boolean {
  return URL_START.test(text);
}

/** Where the passwords of a text's URLs are. */
export function urlSecrets(text: string, isSensitiveParameter: (name: string) => boolean): Span[] {
  const firstUrl = text.search(URL_START);
  if (firstUrl < 0) return [];
  return [...userPasswords(text), ...passwordsWithoutColon(text), ...parameters(text, firstUrl, isSensitiveParameter)];
}

/** `scheme://user:password@host` */
function* userPasswords(text: string): Generator<Span> {
  for (const match of text.matchAll(/:\/\/[^\s:/?#;[(]*:(?!\/\/)/g)) {
    const start = match.index + match[0].length;
    const nextUrl = text.indexOf('://', start);
    const rest = text.slice(start, nextUrl < 0 ? undefined : nextUrl).split(/[\r\n]/, 1)[0] ?? '';
    const firstAt = rest.indexOf('@');
    // Digits are a port if the text shows that the URL has gone on to something else before any `@`.
    const isPort = /^\d{1,5}\b/.test(rest) && /[=\s]/.test(rest.slice(0, firstAt));
    if (firstAt < 0 || isPort) continue;

    // The password may hold an `@` of its own: it ends at the last one before the parameters or the next word.
    const after = rest.slice(firstAt).search(/[?;][\w.-]{1,128}=|\s/);
    const end = rest.lastIndexOf('@', after < 0 ? Infinity : firstAt + after);
    if (end > 0) yield [start, start + end];
  }
}

/** `jdbc:oracle:thin:user/password@host` and `redis://password@host` */
function* passwordsWithoutColon(text: string): Generator<Span> {
  const form = /(jdbc:oracle:\w{1,9}:[^\s/@]{1,128}\/|\brediss?:\/\/(?![^\s@]{0,256}:))("[^"]{1,256}"|\S{1,256})@/gi;
  for (const { index, 1: prefix = '', 2: password = '' } of text.matchAll(form)) {
    yield [index + prefix.length, index + prefix.length + password.length];
  }
}

const END_OF_ITEM = /,|\)(?=$|[/(,])/g;

/** What ends a parameter's value, by the character before its name. Each dialect of JDBC has its own. */
const VALUE_ENDS: Readonly<Record<string, RegExp>> = {
  '?': /&/g,
  '&': /&/g,
  ';': /;/g,
  ':': /;/g,
  '#': /&/g,
  '(': END_OF_ITEM,
  ',': END_OF_ITEM,
  '/': END_OF_ITEM,
};

/** `?password=…&`, `;password={…};` and `(password=…)` */
function* parameters(text: string, from: number, isSensitive: (name: string) => boolean): Generator<Span> {
  const parameter = /([?&#;:(,/])\s*([\w.-]{1,128})\s{0,8}=/g;
  parameter.lastIndex = from;
  for (let match = parameter.exec(text); match; match = parameter.exec(text)) {
    const [, separator = '', name = ''] = match;
    const ending = VALUE_ENDS[separator];
    if (!ending || !isSensitive(name)) continue;

    const start = parameter.lastIndex;
    ending.lastIndex = endOfQuoting(text, start);
    const end = ending.exec(text)?.index ?? text.length;
    if (end > start) yield [start, end];
    parameter.lastIndex = end;
  }
}

/** A value may be in braces or double quotes, inside which the closing mark is doubled. */
function endOfQuoting(text: string, start: number): number {
  const closing = text[start] === '{' ? '}' : text[start] === '"' ? '"' : undefined;
  if (!closing) return start;
  let end = text.indexOf(closing, start + 1);
  while (end >= 0 && text[end + 1] === closing) end = text.indexOf(closing, end + 2);
  return end < 0 ? text.length : end;
}
