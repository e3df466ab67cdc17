import {
  type BrokenJob,
  type CatalogState,
  catalogsNamedIn,
  compareCodePoints,
  type FindBrokenJobs,
  FoldedCatalog,
  type JobFinder,
  jobsChangedBetween,
  type JobsState,
  type JobStates,
  type NetEffect,
} from '#domain';
import type { CatalogLog } from '#events';
import { brokenJobs, FoldedNeighbours, jobIndexOf, JobSearch, Memo, withCatalog } from '#lineage';
import { Grounds } from './grounds.js';

/** How long judging jobs may keep a catalog's other writes waiting. */
const TURN_MS = 50;

/** A write whose grounds keep changing is then judged in the queue, so that it does end. */
const MOST_ABSENCES = 4;

export interface JobSources {
  readonly log: CatalogLog;
  readonly jobs: JobStates;
  readonly stateAt: (catalog: string, head: number) => Promise<CatalogState>;
}

interface Judgement {
  readonly grounds: Grounds;
  readonly jobs: JobsState;
  readonly broken: readonly BrokenJob[];
}

/** Takes a write out of its catalog's queue. It joins again with `next`, which remembers what was judged meanwhile. */
export class StillJudging extends Error {
  constructor(readonly next: Promise<FindBrokenJobs>) {
    super('The jobs that this may break are still being judged.');
    // A group that fails is decided again, and then nobody waits for this.
    next.catch(() => undefined);
  }
}

/** The jobs and the other catalogs are read at their heads, and may still change before the commit is stored. */
export function brokenJobsFinder(sources: JobSources, earlier: readonly Judgement[] = []): FindBrokenJobs {
  return async (effect, elsewhere = []) => {
    const known = new Map([effect.before, ...elsewhere].map((state) => [state.name, state]));
    const states = new Memo<Promise<CatalogState>>();
    const open = (name: string): Promise<CatalogState> =>
      states.of(name, async () => known.get(name) ?? sources.stateAt(name, await sources.log.head(name)));
    let valid: Judgement | undefined;
    for (const judgement of earlier) if (await judgement.grounds.holdFor(effect, open)) valid = judgement;

    const judging = judge(effect, [...known.keys()], open, sources, valid);
    const judged = await (valid || earlier.length >= MOST_ABSENCES ? judging : withinTurn(judging));
    if (judged) return judged.broken;
    throw new StillJudging(judging.then((judgement) => brokenJobsFinder(sources, [...earlier, judgement])));
  };
}

/** For a decision that is made outside the queue anyway. */
export function patiently(find: FindBrokenJobs): FindBrokenJobs {
  return (effect, elsewhere) =>
    find(effect, elsewhere).catch(async (error: unknown) => {
      if (!(error instanceof StillJudging)) throw error;
      return patiently(await error.next)(effect, elsewhere);
    });
}

/** With `earlier`, only the jobs that have changed since are judged. */
async function judge(
  effect: NetEffect,
  referring: readonly string[],
  open: (catalog: string) => Promise<CatalogState>,
  { log, jobs: stream }: JobSources,
  earlier: Judgement | undefined,
): Promise<Judgement> {
  const index = await jobIndexOf(stream);
  const { state: jobs } = index;
  const changed = earlier && jobsChangedBetween(earlier.jobs, jobs);
  const grounds = earlier?.grounds ?? new Grounds(effect);
  const kept = earlier?.broken.filter(({ job }) => !changed?.has(job.name)) ?? [];
  if ((changed ?? jobs.jobs).size === 0) return { grounds, jobs, broken: kept };

  const inLog = new Set(await log.names());
  const searched = new Set([...referring, ...index.catalogs.filter((name) => inLog.has(name))]);
  const neighbours = new FoldedNeighbours(await withAllTheyName(searched, inLog, open), open);
  const search = new JobSearch(index, neighbours);
  const finder: JobFinder = {
    find: async (probe) => (await search.find(probe)).filter(({ job }) => changed?.has(job.name) ?? true),
  };
  const before = grounds.watch(neighbours, open);
  const after = grounds.watch(withCatalog(FoldedCatalog.of(effect.after), neighbours), open);
  const broken = [...kept, ...(await brokenJobs({ effect, before, after }, finder))];
  return { grounds, jobs, broken: broken.sort((a, b) => compareCodePoints(a.job.name, b.job.name)) };
}

/** A job may use a catalog through a view, or under the name of a descriptor that points at it. */
async function withAllTheyName(
  catalogs: Set<string>,
  inLog: ReadonlySet<string>,
  open: (catalog: string) => Promise<CatalogState>,
): Promise<CatalogState[]> {
  const states: CatalogState[] = [];
  for (const name of catalogs) {
    const state = await open(name);
    states.push(state);
    for (const named of [...catalogsNamedIn(state), state.catalog?.definition.options.catalog]) {
      if (typeof named === 'string' && inLog.has(named)) catalogs.add(named);
    }
  }
  return states;
}

function withinTurn<T>(work: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, TURN_MS, undefined);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
