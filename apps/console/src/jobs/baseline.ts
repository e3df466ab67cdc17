import { type DescribedJob, type DescribedRun, hasEnded } from '#domain';

/** When a job last took in the definitions of its tables. */
export interface Baseline {
  readonly time: string;
  /** Absent if that was the push of its script. */
  readonly run?: DescribedRun;
}

/** A run keeps the definitions that it was planned on, so the oldest that has not ended has missed the most. */
export function baselineOf({ runs, pushedAt }: DescribedJob): Baseline | undefined {
  const planned = runs.flatMap((run) => (run.plannedAt ? { run, time: run.pinnedAt ?? run.plannedAt } : []));
  const live = planned.findLast(({ run }) => !hasEnded(run));
  const [last] = planned;
  if (live || pushedAt === undefined) return live ?? last;
  return last && last.run.startedAt >= pushedAt ? last : { time: pushedAt };
}
