import {
  type BrokenObject,
  type BrokenJob,
  brokenItems,
  brokenObjectOf,
  contentsOf,
  type DiffItem,
  getQuery,
  itemOfJob,
  type JobFinder,
  type JobProbe,
  loadElsewhere,
  type ObjectRef,
  type Queries,
  type Rights,
} from '#domain';
import { type BeforeAndAfter, brokenJobs } from '#lineage';
import { sqlAnalyser } from '#sql';

/**
 * The views of other catalogs and the server's jobs that the changes would break, as far as the caller may read them.
 * Unlike a dry run, this needs no right to write.
 */
export async function brokenElsewhere(
  changes: readonly DiffItem[],
  change: BeforeAndAfter,
  server: Queries,
  jobs: JobFinder | undefined,
  rights: Rights,
): Promise<BrokenObject[]> {
  const { before, after, pairs } = change.effect;
  const ids = new Set(changes.filter(({ breaking }) => breaking).map(({ id }) => id));
  const used = [...before.databases.keys()]
    .flatMap((database) => [...contentsOf(before, database)])
    .filter(({ id }) => ids.has(id));
  await readAhead(before.name, used, server);
  const elsewhere = await loadElsewhere(before.name, used, server, sqlAnalyser);
  const views = brokenItems(pairs, before, after, { analyser: sqlAnalyser, elsewhere });
  const found = jobs ? await inOneRequest(jobs, (finder) => brokenJobs(change, finder)) : [];
  return [
    ...views.filter(({ catalog }) => catalog !== undefined),
    ...found.flatMap((job) => itemOfJob(job, rights) ?? []),
  ].map(brokenObjectOf);
}

/** Asks together what `loadElsewhere` asks in turn. It meets any refusal again, and knows what that means. */
async function readAhead(catalog: string, used: readonly ObjectRef[], server: Queries): Promise<void> {
  await Promise.allSettled(
    used.map(async ({ kind, database, name }) => {
      const subject = { kind, path: { database, name } };
      const { items } = await server.impact(catalog, { subject, direction: 'dependents', withoutJobs: true });
      const users = items.flatMap((user) => (user.kind === 'job' || user.catalog === catalog ? [] : user));
      await Promise.allSettled(
        users.map((user) => server.ask(user.catalog, getQuery('table', { database: user.database, name: user.name }))),
      );
    }),
  );
}

/**
 * `judge` makes a probe for each database. A first pass gathers these, and in the second each gets the jobs of all,
 * since a finder may find too much.
 */
async function inOneRequest(jobs: JobFinder, judge: (finder: JobFinder) => Promise<BrokenJob[]>): Promise<BrokenJob[]> {
  const probes: JobProbe[] = [];
  await judge({
    find(probe) {
      probes.push(probe);
      return Promise.resolve([]);
    },
  });
  const [first] = probes;
  if (!first) return [];
  const [paths, tables] = [probes.flatMap((probe) => probe.paths), probes.flatMap((probe) => probe.tables)];
  const found = await jobs.find({ ...first, paths, tables, isWhole: probes.some(({ isWhole }) => isWhole) });
  return found.length === 0 ? [] : judge({ find: () => Promise.resolve(found) });
}
