import { type Job, type JobsState, optionsOfJob, type Rights, type Scope, scopesOfRun, seesJob } from '#domain';
import type { FoundRow } from './find-rows.js';
import { matchesIn } from './matches.js';
import type { Sought } from './sought.js';

/** The jobs with an owner or a tag. Their rows have no catalog, and so sort before every row of the index. */
export function findJobs({ jobs }: JobsState, sought: Sought, within: Scope, rights: Rights): FoundRow[] {
  return [...jobs.values()].flatMap((job): FoundRow[] => {
    const { name } = job;
    const matches = matchesIn([name], { options: optionsOfJob(job) }, sought);
    if (matches.length === 0 || !seesJob(job, rights) || !usesAnythingIn(job, within, rights)) return [];
    return [
      { id: name, distance: '2', catalog: '', database: '', name, kind: 'job', hit: { name, kind: 'job', matches } },
    ];
  });
}

export function usesAnythingIn({ script, runs }: Job, within: Scope, rights: Rights): boolean {
  if (within.catalog === undefined && within.database === undefined) return true;
  return [...(script?.scopes ?? []), ...runs.flatMap(scopesOfRun)].some(
    (used) => isWithin(used, within) && rights.sees(used),
  );
}

/** A search may name a database and no catalog. */
export function isWithin(place: Scope, { catalog = place.catalog, database = place.database }: Scope): boolean {
  return place.catalog === catalog && place.database === database;
}
