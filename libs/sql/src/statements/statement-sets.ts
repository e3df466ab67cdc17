import { tokensOf } from '../lexing/lexer.js';
import type { Token } from '../lexing/token.js';

/** Follows a script's tokens to tell whether they are inside a statement set. */
export class StatementSetTracker {
  private open?: 'block' | 'sequence';
  private last = '';
  private beforeLast = '';

  /** `… STATEMENT SET BEGIN … END` is one statement, whatever `;` it holds. */
  get isInBlock(): boolean {
    return this.open === 'block';
  }

  /** Also `BEGIN STATEMENT SET; … END`, whose parts are statements of their own. */
  get isOpen(): boolean {
    return this.open !== undefined;
  }

  follow({ key }: Token): void {
    const { beforeLast, last } = this;
    if (beforeLast === 'STATEMENT' && last === 'SET' && key === 'BEGIN') this.open = 'block';
    else if (beforeLast === 'BEGIN' && last === 'STATEMENT' && key === 'SET') this.open = 'sequence';
    // Any other END closes a CASE.
    else if (key === 'END' && (last === ';' || last === 'BEGIN')) this.open = undefined;
    [this.beforeLast, this.last] = [last, key];
  }
}

/** Whether a shell should run what was typed: it ends in a `;` outside quotes, comments and statement sets. */
export function endsInCompleteStatement(text: string): boolean {
  const statementSet = new StatementSetTracker();
  let endsInSemicolon = false;
  for (const token of tokensOf(text)) {
    if (token.kind === 'comment') continue;
    statementSet.follow(token);
    endsInSemicolon = token.key === ';';
  }
  return endsInSemicolon && !statementSet.isOpen;
}
