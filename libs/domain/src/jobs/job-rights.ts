import type { Need, Rights, Scope } from '../access/rights.js';
import { isNamedByItsSinks, QUERY_NAME } from './job-names.js';
import { isOnServer, type Job, type JobRun, type JobScript, type RunTable, scriptsOf } from './job.js';

export const NEED_TO_READ_JOBS: Need = { right: 'read', anywhere: true };
export const NEED_TO_PUSH: Need = { right: 'write', anywhere: true };
export const NEED_TO_REPORT: Need = { right: 'report' };

/**
 * Whether a caller may know a job's name, owner and state: whoever may read something that it uses, and every reader
 * if it uses nothing of the server's. A name that Flink made of the job's sinks shows only to readers of them all.
 */
export function seesJob(job: Job, rights: Rights): boolean {
  return rights.allows({ right: 'read' }) || isInAudience(audienceOf(job), rights);
}

/** Who may know of a job, as data that an event can keep. */
export interface Audience {
  /** Readers of one of these, or of anything if there are none. */
  readonly anyOf: readonly Scope[];
  /** They must read all of these too. An empty scope is the whole server. */
  readonly allOf?: readonly Scope[];
}

export function audienceOf({ name, script, runs }: Job): Audience {
  const anyOf = distinct([...(script?.scopes ?? []), ...runs.flatMap(scopesOfRun)]);
  if (!isNamedByItsSinks(name) || script) return { anyOf };
  const plans = runs.flatMap(({ plan }) => plan ?? []);
  return { anyOf, allOf: plans.length === 0 ? [{}] : distinct(plans.flatMap(({ writes }) => scopesOf(writes))) };
}

export function isInAudience({ anyOf, allOf = [] }: Audience, rights: Rights): boolean {
  if (!allOf.every((scope) => rights.allows({ right: 'read', ...scope }))) return false;
  return anyOf.length === 0 ? rights.allows(NEED_TO_READ_JOBS) : anyOf.some((scope) => rights.sees(scope));
}

export function seesAdHocRun(run: JobRun, rights: Rights): boolean {
  const isKnown = run.plan !== undefined || run.name === QUERY_NAME;
  return isKnown && seesJob({ name: run.name, runs: [run] }, rights);
}

/** The script, and with it the tables that it declares. */
export function seesScript({ scopes }: Pick<JobScript, 'scopes'>, rights: Rights): boolean {
  return rights.allows(NEED_TO_READ_JOBS) && scopes.every((scope) => rights.sees(scope));
}

/** All that its scripts name and its runs use. */
export function scopesOfJob(job: Job): Scope[] {
  return [...scriptsOf(job).flatMap(({ scopes }) => scopes), ...job.runs.flatMap(scopesOfRun)];
}

export function catalogsOfJob(job: Job): Set<string> {
  return new Set(scopesOfJob(job).flatMap(({ catalog }) => catalog ?? []));
}

export function scopesOfRun({ plan }: JobRun): Scope[] {
  return plan ? scopesOf([...plan.reads, ...plan.writes]) : [];
}

function scopesOf(tables: readonly RunTable[]): Scope[] {
  return tables.filter(isOnServer).map(({ catalog, database }) => ({ catalog, database }));
}

function distinct(scopes: readonly Scope[]): Scope[] {
  return [...new Map(scopes.map((scope) => [JSON.stringify([scope.catalog, scope.database]), scope])).values()];
}
