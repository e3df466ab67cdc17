import { type JobStatement, parseInJob, splitScript } from '#sql';
import type { Target } from '../api/sql.js';

/** One statement of a script, without its `;`. */
export interface Written {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

export function statementsIn(script: string): Written[] {
  return Array.from(splitScript(script), ({ start, end }) => ({ text: script.slice(start, end), start, end }));
}

/** Nothing if it has a syntax error. */
export function parse({ text }: Written): JobStatement | undefined {
  return parseInJob(text).statement;
}

/** Where the USE statements among these lead. Without a database, that is the catalog's default one. */
export function targetAfter(statements: readonly Written[], start: Target): Target {
  return statements.filter(isUse).reduce((target: Target, written): Target => {
    const statement = parse(written);
    const change = statement?.kind === 'session' ? statement.change : undefined;
    if (change?.kind === 'useDatabase') return { catalog: change.catalog ?? target.catalog, database: change.database };
    return change?.kind === 'useCatalog' && change.catalog !== target.catalog ? { catalog: change.catalog } : target;
  }, start);
}

export function isUse({ text }: Written): boolean {
  return /^USE\b/i.test(text);
}

export function isSetting({ text }: Written): boolean {
  return /^(?:RE)?SET\b/i.test(text);
}

/** Whether it creates or drops a temporary object. */
export function isTemporary(written: Written): boolean {
  const statement = /\bTEMPORARY\b/i.test(written.text) ? parse(written) : undefined;
  return statement?.kind === 'write' && 'temporary' in statement.write && statement.write.temporary;
}
