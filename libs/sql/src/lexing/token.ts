export type TokenKind =
  | 'word'
  | 'quotedName'
  | 'string'
  | 'number'
  | 'symbol'
  /** The unquoted key or value of a SET, which follows no other rule of SQL. */
  | 'bare'
  /** Hints too. */
  | 'comment'
  /** Text that no statement may hold. */
  | 'flawed'
  | 'end';

export interface Token {
  readonly kind: TokenKind;
  /** As written, with its quotes. */
  readonly text: string;
  /** What the grammar matches: a word in upper case, or a symbol. Empty for the other kinds. */
  readonly key: string;
  readonly start: number;
  readonly end: number;
}

export function endsStatement(token: Token): boolean {
  return token.kind === 'end' || token.key === ';';
}

/** A set of words, from a list that is too long to write as an array. */
export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}
