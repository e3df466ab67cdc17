import type { Rights, Scope } from '../access/rights.js';
import type { DiffItem } from '../diff/diff-item.js';
import { seesJob, seesScript } from '../jobs/job-rights.js';
import { type Job, optionsOfJob, type RunTable, scriptsOf, stateOfJob } from '../jobs/job.js';
import { ownerOf } from '../model/labels.js';
import type { ObjectPath } from '../model/object-path.js';
import type { Options } from '../model/options.js';
import { quoteName } from '../text.js';

/** What a change to one catalog touches: these names, and the datasets of these tables. */
export interface JobProbe {
  readonly catalog: string;
  readonly paths: readonly ObjectPath[];
  readonly tables: readonly { readonly options: Options }[];
  /** All that the catalog holds, as when it is pointed at another source. */
  readonly isWhole?: boolean;
}

/** Finds the jobs that may use what a change touches. It finds too much, and never too little. */
export interface JobFinder {
  find(probe: JobProbe): Promise<readonly FoundJob[]>;
}

export interface FoundJob {
  readonly job: Job;
  /** By the id of each run that has not ended, the tables of its plan. */
  readonly runs: Readonly<Record<string, readonly HeldTable[]>>;
}

/** A run's table, under the name that it has been given since. */
export interface HeldTable extends RunTable {
  readonly isRead: boolean;
  /** The present names of those that have been renamed since. */
  readonly renamedColumns?: readonly string[];
}

/** A job that works before a change, and would not after it. `libs/lineage` finds these. */
export interface BrokenJob {
  readonly job: Job;
  /** Sentences, which may quote the job's script. */
  readonly problem: string;
  /** What `problem` may name beside the script's own words: the changed databases, and those behind the views that it reads. */
  readonly mentions: readonly Scope[];
  /** The changed databases that it depends on. */
  readonly databases: readonly string[];
  /** Unset if only a run whose state is unknown would break. A guard then lets the change pass. */
  readonly isInUse: boolean;
}

/** There is none for a caller who may not know of the job. */
export function itemOfJob({ job, problem, mentions }: BrokenJob, rights: Rights): DiffItem | undefined {
  if (!seesJob(job, rights)) return undefined;
  const { name } = job;
  const [owner, state] = [ownerOf(optionsOfJob(job)), stateOfJob(job)];
  const about = `Job ${quoteName(name)} (${state}${owner === undefined ? '' : `, owned by ${owner}`})`;
  const found = mentions.every((scope) => rights.sees(scope)) ? problem : 'It uses a database that you may not read.';
  const why = scriptsOf(job).every((script) => seesScript(script, rights))
    ? found
    : 'Its script names what you may not read.';
  const reasons = [{ rule: 'in-use', message: `${about} breaks. ${why}` } as const];
  return { kind: 'job', path: name, id: name, owner, state, change: 'broken', breaking: true, reasons };
}
