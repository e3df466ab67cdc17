import { Mutex } from 'async-mutex';
import { Map as PersistentMap, Set as PersistentSet } from 'immutable';
import {
  catalogsOfJob,
  compareCodePoints,
  type Dataset,
  datasetProbes,
  type Job,
  jobsChangedBetween,
  type JobSource,
  type JobsState,
  type JobStates,
  NO_JOBS,
  placesOf,
} from '#domain';
import { shareEventLoop } from '../share-event-loop.js';
import type { JobCatalogs } from '../scripts/job-catalogs.js';
import type { TableRef } from '../tracing/trace.js';
import { ANY, type JobKey, keyInDefaultDatabase, keysForName, keysOfRuns, keysOfScript } from './job-keys.js';

interface Filed {
  readonly job: Job;
  readonly scriptKeys: readonly JobKey[];
  readonly keys: readonly JobKey[];
}

/** The names of jobs, by key and then by place. */
type Names = PersistentMap<string, PersistentMap<string, PersistentSet<string>>>;

/**
 * The jobs that may use a name or a dataset, at one state of the jobs. It finds too much and never too little, so a
 * job's trace, or the plan of its run, has the last word. An index never changes: `movedTo` gives another.
 */
export class JobIndex {
  static readonly EMPTY = new JobIndex(NO_JOBS, PersistentMap(), PersistentMap(), PersistentMap());

  private constructor(
    readonly state: JobsState,
    private readonly filed: PersistentMap<string, Filed>,
    private readonly names: Names,
    /** How many jobs name each catalog. */
    private readonly users: PersistentMap<string, number>,
  ) {}

  /** Those that the jobs name. */
  get catalogs(): string[] {
    return [...this.users.keys()];
  }

  /** Those whose script or runs may name this table, view, function or model. `catalogs` says what a catalog's name means. */
  async naming(table: TableRef, catalogs: JobCatalogs): Promise<Job[]> {
    const inDefault = keyInDefaultDatabase(table.name);
    const mayMean = async (key: string, written: string): Promise<boolean> => {
      if (written === ANY || (written === table.catalog && key !== inDefault)) return true;
      const { served, defaultDatabase } = await catalogs.get(written);
      const isInDatabase = key !== inDefault || defaultDatabase.toLowerCase() === table.database.toLowerCase();
      return served === undefined ? written === table.catalog : served === table.catalog && isInDatabase;
    };
    const found: PersistentSet<string>[] = [];
    for (const key of [inDefault, ...keysForName(table)]) {
      for (const [written, jobs] of this.names.get(key) ?? []) if (await mayMean(key, written)) found.push(jobs);
    }
    return this.called(found);
  }

  /** Those that may declare a table on this dataset. One that copies its options with LIKE is found by the name it copies. */
  onDataset(dataset: Dataset): Job[] {
    const { keys, prefixes } = datasetProbes(dataset);
    const fits = (key: string): boolean => prefixes.some((prefix) => key.startsWith(prefix));
    const all = prefixes.length === 0 ? keys : [...keys, ...this.names.keySeq().filter(fits)];
    const places = placesOf(dataset);
    const filed = all.flatMap((key) => [this.names.get(key)].filter((found) => found !== undefined));
    return this.called(
      filed.flatMap((byPlace) =>
        places.length > 0 ? [ANY, ...places].map((place) => byPlace.get(place) ?? []) : [...byPlace.values()],
      ),
    );
  }

  /** It reads only the scripts that differ from those of this index. */
  async movedTo(state: JobsState): Promise<JobIndex> {
    if (state === this.state) return this;
    let { filed, names, users } = this;
    for (const name of jobsChangedBetween(this.state, state)) {
      await shareEventLoop();
      const [was, job] = [filed.get(name), state.jobs.get(name)];
      const is = job && file(job, was);
      filed = is ? filed.set(name, is) : filed.delete(name);
      names = names.withMutations((draft) => {
        for (const key of was?.keys ?? []) refile(draft, key, (jobs) => jobs.delete(name));
        for (const key of is?.keys ?? []) refile(draft, key, (jobs) => jobs.add(name));
      });
      for (const catalog of was ? catalogsOfJob(was.job) : []) users = users.update(catalog, 0, (count) => count - 1);
      for (const catalog of job ? catalogsOfJob(job) : []) users = users.update(catalog, 0, (count) => count + 1);
    }
    return new JobIndex(
      state,
      filed,
      names,
      users.filter((count) => count > 0),
    );
  }

  private called(names: readonly Iterable<string>[]): Job[] {
    const found = new Set(names.flatMap((some) => [...some]));
    return [...found].sort(compareCodePoints).flatMap((name) => this.state.jobs.get(name) ?? []);
  }
}

function refile(
  draft: Names,
  [key, catalog]: JobKey,
  change: (jobs: PersistentSet<string>) => PersistentSet<string>,
): void {
  const known = draft.get(key) ?? PersistentMap<string, PersistentSet<string>>();
  const jobs = change(known.get(catalog) ?? PersistentSet());
  const catalogs = jobs.size > 0 ? known.set(catalog, jobs) : known.delete(catalog);
  if (catalogs.size > 0) draft.set(key, catalogs);
  else draft.delete(key);
}

function file(job: Job, was: Filed | undefined): Filed {
  const { script, formerScripts = [], runs } = job;
  const isSame = (a: JobSource, b: JobSource | undefined): boolean =>
    a.sql === b?.sql && a.catalog === b.catalog && a.database === b.database;
  const scriptKeys = !script ? [] : was && isSame(script, was.job.script) ? was.scriptKeys : keysOfScript(script);
  return {
    job,
    scriptKeys,
    keys: runs.length === 0 ? scriptKeys : [...scriptKeys, ...formerScripts.flatMap(keysOfScript), ...keysOfRuns(runs)],
  };
}

interface Followed {
  latest: JobIndex;
  readonly updates: Mutex;
}

const FOLLOWED = new WeakMap<JobStates, Followed>();

/** Each lives as long as the `JobLog` keeps its state at hand. */
const PAST = new WeakMap<JobsState, JobIndex>();

/** The index of the jobs as they are, or as they were at a time. A process keeps one, whatever its roles. */
export async function jobIndexOf(jobs: JobStates, time?: number): Promise<JobIndex> {
  const followed = FOLLOWED.get(jobs) ?? { latest: JobIndex.EMPTY, updates: new Mutex() };
  FOLLOWED.set(jobs, followed);
  const present = await jobs.latest();
  const latest = await followed.updates.runExclusive(
    async () => (followed.latest = await followed.latest.movedTo(present)),
  );
  if (time === undefined) return latest;
  const state = await jobs.at(time);
  const past = PAST.get(state) ?? (await latest.movedTo(state));
  PAST.set(state, past);
  return past;
}
