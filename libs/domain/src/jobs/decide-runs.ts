import { AnnalogError } from '../errors.js';
import { abbreviate, quoteName, quoteString } from '../text.js';
import {
  hasEnded,
  isRunning,
  type JobRun,
  RUN_ENDS,
  type RunEnd,
  runKey,
  type RunPlan,
  isOnServer,
  type JobTableName,
  type RunTable,
} from './job.js';
import { findRun, type JobEvent, type JobsState } from './jobs-state.js';

export const REPORTED_STATES = ['running', ...RUN_ENDS] as const;

/** What Flink says of one run. Its client gives the `plan`, and its JobManager the `state`. */
export interface RunReport {
  readonly id: string;
  readonly name: string;
  /** When the run was submitted or entered the state, in UTC milliseconds. A heartbeat repeats it. */
  readonly time: number;
  readonly state?: (typeof REPORTED_STATES)[number];
  readonly plan?: RunPlan;
}

export interface ReportReceipt {
  /** How often to repeat the report of each live run. */
  readonly heartbeatMs: number;
}

/** Reports may come in any order and any number of times. One that says nothing new makes no event. */
export function decideReports(state: JobsState, reports: readonly RunReport[]): JobEvent[] {
  const changed = new Map<string, JobRun>();
  for (const report of reports) {
    const { id, name, time } = report;
    const known = changed.get(runKey(report)) ?? findRun(state, report);
    const run = withPlan(withState(known ?? { id, name, state: 'running', startedAt: time }, report), report);
    if (run !== known) changed.set(runKey(run), { ...run, startedAt: Math.min(run.startedAt, time) });
    else if (time < run.startedAt) changed.set(runKey(run), { ...run, startedAt: time });
  }
  return Array.from(changed.values(), (run) => ({ type: 'RunReported', run }));
}

export function decideLosses(state: JobsState, silent: readonly JobRun[]): JobEvent[] {
  return silent
    .flatMap((run) => findRun(state, run) ?? [])
    .filter(isRunning)
    .map((run) => ({ type: 'RunLost', run: { ...run, state: 'unknown' } }));
}

/**
 * A catalog without history cannot say later what a run's table has become, so each live run is given the new name.
 * It keeps the old one too, since nothing proves that a reported rename took place.
 */
export function decideRenameOfRuns({ jobs }: JobsState, from: JobTableName, name: string): JobEvent[] {
  const isCalled = (table: RunTable, called: string): boolean =>
    isOnServer(table) && table.catalog === from.catalog && table.database === from.database && table.name === called;
  const renamed = (tables: readonly RunTable[]): RunTable[] => {
    const held = tables.some((table) => isCalled(table, name))
      ? undefined
      : tables.find((table) => isCalled(table, from.name));
    return held && held.revision === undefined ? [...tables, { ...held, name }] : [...tables];
  };
  return [...jobs.values()].flatMap(({ runs }) =>
    runs.flatMap((run): JobEvent[] => {
      const { plan } = run;
      if (!plan || hasEnded(run)) return [];
      const [reads, writes] = [renamed(plan.reads), renamed(plan.writes)];
      const isChanged = reads.length + writes.length > plan.reads.length + plan.writes.length;
      return isChanged ? [{ type: 'RunReported', run: { ...run, plan: { ...plan, reads, writes } } }] : [];
    }),
  );
}

export function decideEnd(
  state: JobsState,
  which: Pick<JobRun, 'name' | 'id'>,
  end: { readonly state: RunEnd; readonly endedBy: string; readonly endedAt: number },
): JobEvent[] {
  const run = findRun(state, which);
  if (!run) {
    const [name, id] = [quoteName(abbreviate(which.name, 256)), quoteString(abbreviate(which.id, 64))];
    throw new AnnalogError('not_found', `The job ${name} has no run ${id}. See "annalog jobs show".`);
  }
  return hasEnded(run)
    ? []
    : [{ type: 'RunEnded', run: { ...run, ...end, endedAt: Math.max(end.endedAt, run.startedAt) } }];
}

function withState(run: JobRun, { state, time }: RunReport): JobRun {
  const { endedAt, endedBy, ...live } = run;
  if (state === undefined) return run;
  const isLater = endedAt === undefined || time > endedAt;
  if (state !== 'running') return isLater || endedBy !== undefined ? { ...live, state, endedAt: time } : run;
  if (isRunning(run) || !isLater) return run;
  // A start after the end is a new deployment, to which an application cluster has given the same id.
  return { ...live, state, startedAt: endedAt === undefined ? run.startedAt : time };
}

function withPlan(run: JobRun, { plan, time }: RunReport): JobRun {
  return plan && time > (run.plan?.plannedAt ?? -Infinity) ? { ...run, plan: { ...plan, plannedAt: time } } : run;
}
