import type { ScriptOutcome } from '#client';
import { fromProblem, type ScriptRequest, type StatementResult } from '#domain';
import { offsetAt } from '#sql';
import { isVerdict } from '../api/http.js';
import type { Target } from '../api/sql.js';
import { type Excerpt, excerptBetween } from './excerpt.js';
import { isSetting, isTemporary, isUse, statementsIn, targetAfter } from './statements.js';

export type Settings = Pick<ScriptRequest, 'message' | 'atomic' | 'dryRun'>;

/** One run of an excerpt of the editor's text. */
export interface Run extends Excerpt {
  /** Its idempotency key. */
  readonly key: string;
  readonly startedAt: number;
  readonly target: Target;
  readonly settings: Settings;
  /** Of the first statements, if this run goes on from one that did those and then failed. */
  readonly earlier: readonly StatementResult[];
  /** Set if it was read back from storage, and so lacks secrets that it was sent with. */
  readonly lacksSecrets?: boolean;
  readonly isResent?: boolean;
  /** Of the statements after `earlier`. Absent without an answer. */
  readonly results?: readonly StatementResult[];
  readonly failure?: Failure;
}

export interface Failure {
  readonly detail: string;
  /** False if the run was cut off and not refused, so that more of it may be done than its results say. */
  readonly isRefusal: boolean;
  /** Set if the statement after the last result is at fault: where in that statement. */
  readonly offset?: number;
}

/** The results of the statements that stay done. */
export function appliedIn({ settings, earlier, results = [], failure }: Run): readonly StatementResult[] {
  // The server answers the statements before an error as they went in its draft, which it then threw away.
  return settings.dryRun || (settings.atomic && failure) ? earlier : [...earlier, ...results];
}

/** The statement at fault, by its index and its place in the editor's text. */
export function faultIn({ head, sql, earlier, results = [], failure }: Run): { index: number; at: number } | undefined {
  const index = earlier.length + results.length;
  const statement = failure?.offset === undefined ? undefined : statementsIn(sql)[index];
  return statement && { index, at: head.length + statement.start + (failure?.offset ?? 0) };
}

/**
 * What is sent. Each run has a new session, so of the statements that are done, those that shaped the session are sent
 * again. The others give way to blanks, which keeps the place of an error.
 */
export function requestOf({ sql, target, settings, earlier, isResent }: Run): ScriptRequest & { repeats: number } {
  const done = statementsIn(sql).slice(0, earlier.length);
  // The database of an earlier USE may be gone by now, so USE is repeated only where a temporary object needs it.
  const repeatsUse = done.some(isTemporary);
  const repeated = new Set(done.filter((it) => isSetting(it) || isTemporary(it) || (repeatsUse && isUse(it))));
  const pieces = done.map((statement, index) => {
    const text = repeated.has(statement) ? statement.text : statement.text.replace(/[^\n]/g, ' ');
    return sql.slice(done[index - 1]?.end ?? 0, statement.start) + text;
  });
  return {
    sql: pieces.join('') + sql.slice(done.at(-1)?.end ?? 0),
    ...(repeatsUse ? target : targetAfter(done, target)),
    ...settings,
    resent: isResent,
    repeats: repeated.size,
  };
}

export function answered(run: Run, { results: all, problem }: ScriptOutcome): Run {
  const { repeats } = requestOf(run);
  const results = all.slice(repeats);
  if (!problem) return { ...run, results };
  const { detail, line, column = 1 } = problem;
  const next = statementsIn(run.sql)[run.earlier.length + results.length];
  const offset = next && line !== undefined ? offsetAt(run.sql, { line, column }) - next.start : -1;
  const failure = { detail, isRefusal: isVerdict(fromProblem(problem)), offset: offset < 0 ? undefined : offset };
  return { ...run, results, failure };
}

/**
 * The excerpt with which a run that failed can go on, now that the editor holds `text`. There is none if what was done,
 * or what lies around a selection, has changed, since the rest could then not be told from it.
 */
export function resumedIn(text: string, run: Run): Excerpt | undefined {
  const { length } = appliedIn(run);
  const done = run.head + run.sql.slice(0, (statementsIn(run.sql)[length - 1]?.end ?? 0) + 1);
  const tail = run.tail.trimEnd();
  const end = text.trimEnd().length - tail.length;
  if (!text.startsWith(done) || !text.trimEnd().endsWith(tail) || end < done.length) return undefined;
  const excerpt = excerptBetween(text, run.head.length, end);
  return statementsIn(excerpt.sql).length > length ? excerpt : undefined;
}
