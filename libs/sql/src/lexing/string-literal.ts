import { quoteString } from '#domain';

const CONTROL_ESCAPES: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

/** What comes before the opening quote, such as `U&`, in upper case. */
export function prefixOf(literal: string): string {
  return literal.slice(0, literal.indexOf("'")).toUpperCase();
}

/** The text that a literal stands for, or `undefined` if one of its escapes is malformed. */
export function decodeString(literal: string, unicodeEscape = '\\'): string | undefined {
  const prefix = prefixOf(literal);
  const body = literal.slice(prefix.length + 1, -1);
  if (prefix === 'E') return decodeBackslashes(body);
  const text = body.replaceAll("''", "'");
  return prefix === 'U&' ? decodeCodePoints(text, unicodeEscape) : text;
}

function decodeBackslashes(body: string): string {
  return body.replace(/''|\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{1,2}|[0-7]{1,3}|[^])/g, (escape) => {
    const code = escape.slice(1);
    if (/^[0-7]/.test(code)) return String.fromCharCode(parseInt(code, 8));
    return code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (CONTROL_ESCAPES[code] ?? code);
  });
}

function decodeCodePoints(text: string, escape: string): string | undefined {
  let decoded = '';
  let copied = 0;
  for (let at = text.indexOf(escape); at >= 0; at = text.indexOf(escape, copied)) {
    const following = text.slice(at + 1, at + 8);
    const code = following.startsWith(escape)
      ? escape
      : /^(?:[\da-f]{4}|\+(?:0[\da-f]|10)[\da-f]{4})/i.exec(following)?.[0];
    if (code === undefined) return undefined;
    decoded += text.slice(copied, at) + (code === escape ? escape : String.fromCodePoint(parseInt(code, 16)));
    copied = at + 1 + code.length;
  }
  return decoded + text.slice(copied);
}

/** A literal in which the characters that `escaped` matches appear as Unicode escapes. */
function escapedLiteral(text: string, escaped: RegExp): string {
  const escape = (char: string): string => `\\${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `u&${quoteString(text.replaceAll('\\', '\\\\').replace(escaped, escape))}`;
}

/** A literal for DDL. A bare carriage return would not survive, since scripts read CRLF as LF. */
export function printString(text: string): string {
  return text.includes('\r') ? printStringOnOneLine(text) : quoteString(text);
}

export function printStringOnOneLine(text: string): string {
  return /[\r\n]/.test(text) ? escapedLiteral(text, /[\r\n]/g) : quoteString(text);
}

/** Within an expression, Flink escapes whatever is not ASCII. */
export function printExpressionString(text: string): string {
  return /[\r\x80-\uffff]/.test(text) ? escapedLiteral(text, /[^ -\x7f]/g) : quoteString(text);
}
