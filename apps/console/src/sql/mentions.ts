import { RESERVED_WORDS, type Token, tokensOf } from '#sql';

/** A table that a statement names. */
export interface Mention {
  readonly path: readonly string[];
  readonly alias?: string;
}

const BEFORE_TABLE = new Set(['TABLE', 'VIEW', 'FROM', 'JOIN', 'INTO', 'OVERWRITE', 'LIKE', 'EXISTS']);
const AFTER_TABLES = new Set(['SELECT', 'WHERE', 'GROUP', 'HAVING', 'WINDOW', 'ORDER']);

/** It goes by the tokens, since a statement that is being typed seldom parses. */
export function mentionsIn(statement: string): Mention[] {
  const tokens = [...tokensOf(statement)].filter(({ kind }) => kind !== 'comment');
  /** For each open bracket, whether a comma there leads to another table. */
  const listsTables = [false];
  return tokens.flatMap(({ key }, index) => {
    if (key === '(') listsTables.push(false);
    if (key === ')' && listsTables.length > 1) listsTables.pop();
    if (key === 'FROM' || AFTER_TABLES.has(key)) listsTables.splice(-1, 1, key === 'FROM');
    const leadsToTable = BEFORE_TABLE.has(key) || (key === ',' && listsTables.at(-1));
    return (leadsToTable && mentionAt(tokens, index + 1)) || [];
  });
}

function mentionAt(tokens: readonly Token[], start: number): Mention | undefined {
  const [path, end] = pathAt(tokens, start);
  // FOR SYSTEM_TIME AS OF o.proctime
  let next = tokens[end]?.key === 'FOR' ? pathAt(tokens, end + 4)[1] : end;
  if (tokens[next]?.key === 'AS') next++;
  return path.length > 0 ? { path, alias: nameOf(tokens[next]) } : undefined;
}

/** The names with dots between that begin at `start`, and the index of the token after them. */
function pathAt(tokens: readonly Token[], start: number): [path: string[], end: number] {
  const name = nameOf(tokens[start]);
  if (name === undefined) return [[], start];
  const [rest, end] = tokens[start + 1]?.key === '.' ? pathAt(tokens, start + 2) : [[], start + 1];
  return [[name, ...rest], end];
}

function nameOf(token: Token | undefined): string | undefined {
  if (token?.kind === 'quotedName') return token.text.slice(1, -1).replaceAll('``', '`');
  return token?.kind === 'word' && !RESERVED_WORDS.has(token.key) ? token.text : undefined;
}
