import { tokensOf } from '../lexing/lexer.js';
import { decodeString } from '../lexing/string-literal.js';

export const PLACEHOLDER = /\$\{([\w.-]+)\}/g;

export interface FilledScript {
  readonly text: string;
  /** The placeholders outside comments that no value was given for. They stay as they are. */
  readonly unfilled: readonly string[];
  /** The strings in which a value was empty, as they are once filled. */
  readonly emptied: readonly string[];
}

/** Fills each `${NAME}`. Within quotes a value is only ever text; elsewhere it is SQL. */
export function fillPlaceholders(script: string, values: ReadonlyMap<string, string>): FilledScript {
  const unfilled = new Set<string>();
  const emptied = new Set<string>();
  const tokens = tokensOf(script);
  let token = tokens.next();
  const text = script.replace(PLACEHOLDER, (placeholder, name: string, offset: number) => {
    while (!token.done && token.value.end <= offset) token = tokens.next();
    const { kind, text: around = '' } = token.done ? {} : token.value;
    const isHint = around.startsWith('/*+');
    if (kind === 'comment' && !isHint) return placeholder;

    const value = values.get(name);
    if (value === undefined) unfilled.add(name);
    if (value === '' && kind === 'string') emptied.add(around);
    const quote = kind === 'quotedName' ? '`' : kind === 'string' || isHint ? "'" : undefined;
    return (quote ? value?.replaceAll(quote, quote + quote) : value) ?? placeholder;
  });
  const fill = (literal: string): string =>
    decodeString(literal)?.replace(PLACEHOLDER, (placeholder, name: string) => values.get(name) ?? placeholder) ?? '';
  return { text, unfilled: [...unfilled], emptied: Array.from(emptied, fill) };
}

/** The placeholders in a value. */
export function unfilledIn(text: string): string[] {
  return text.match(PLACEHOLDER) ?? [];
}
