import type { SourceChange } from '#catalogs';
import {
  allPages,
  AnnalogError,
  type Ask,
  type CatalogState,
  catalogsNamedIn,
  dependenciesOf,
  type Dependency,
  emptyCatalog,
  EVERY_NAME,
  findTable,
  finish,
  hasCode,
  type JobFinder,
  kindOfQuery,
  loadWithReads,
  pairStates,
  PartialState,
  type Queries,
  QueryReader,
  quoteName,
  reviewCommit,
  scriptsOf,
  sightOf,
  unsupported,
} from '#domain';
import { beforeAndAfter, brokenJobs, type Catalogs, shareEventLoop, traceJob } from '#lineage';
import { sqlAnalyser } from '#sql';

/** All with the server's own rights. */
export interface Server {
  readonly log: Pick<Queries, 'ask' | 'listCatalogs'>;
  /** With the catalogs of other types. */
  readonly catalogs: Catalogs;
  readonly jobs: JobFinder;
}

/** Looks up, in the old source and in the new one, each object that a view in the log or a job uses, and judges the difference. */
export async function reviewSource(change: SourceChange, server: Server): Promise<readonly string[]> {
  const { catalog, overrideGuards, rights } = change;
  const views = await viewsOn(catalog, server.log);
  const used = [...views.used, ...(await usedByJobs(catalog, server))];
  if (used.length === 0) return [];

  const [before, after] = [await stateOf(catalog, change.before, used), await stateOf(catalog, change.after, used)];
  if (!before || !after) {
    const source = `the ${before ? 'new' : 'old'} source of catalog ${quoteName(catalog)}`;
    return [`Annalog could not read ${source}, so whether this breaks the views and jobs that use it is unknown.`];
  }
  const effect = { before, after, pairs: pairStates(before, after), renames: new Map() };
  const jobs = await brokenJobs(beforeAndAfter(effect, server.catalogs), server.jobs);
  const elsewhere = change.areViewsChecked ? [] : views.states;
  const tools = { analyser: sqlAnalyser, elsewhere, sees: sightOf({ rights }, catalog) };
  return finish(reviewCommit(effect, jobs, { lifted: [], overrideGuards, observed: false }, tools, rights)).notices;
}

/** The log has no index of the catalogs that its views name, so this reads them all. */
async function viewsOn(catalog: string, log: Server['log']): Promise<{ used: Dependency[]; states: CatalogState[] }> {
  const partials = new Map<string, PartialState>();
  const views: Dependency[] = [];
  for (const { name } of await allPages((page) => log.listCatalogs(page))) {
    if (name === catalog) continue;
    const ask: Ask = async (query) => {
      await shareEventLoop();
      return log.ask(name, query);
    };
    const partial = new PartialState(new QueryReader(name, ask));
    const databases = await partial.databases(EVERY_NAME).catch((error: unknown) => {
      // Of a catalog of another type that is not tracked, the log has only the descriptor. Any may be dropped meanwhile.
      if (hasCode(error, 'unsupported') || hasCode(error, 'not_found')) return [];
      throw error;
    });
    if (databases.length > 0) partials.set(name, partial);
    for (const { name: database } of databases) {
      for (const listed of await partial.objects('table', database, EVERY_NAME)) {
        const isPlain = 'kind' in listed && listed.kind === 'TABLE';
        if (!isPlain) views.push({ kind: 'table', catalog: name, database, name: listed.name });
      }
    }
  }
  await loadWithReads(views, (name) => [partials.get(name) ?? []].flat(), sqlAnalyser);
  const used = views.flatMap((view) => {
    const state = partials.get(view.catalog)?.state;
    const table = state && catalogsNamedIn(state).includes(catalog) ? findTable(state, view) : undefined;
    return table ? dependenciesOf(table.definition, view, sqlAnalyser).filter((read) => read.catalog === catalog) : [];
  });
  return { used, states: Array.from(partials.values(), ({ state }) => state) };
}

async function usedByJobs(catalog: string, { catalogs, jobs }: Server): Promise<Dependency[]> {
  const used: Dependency[] = [];
  const noting: Catalogs = {
    ask: (name, query) => {
      const kind = kindOfQuery(query);
      if (name === catalog && kind && 'path' in query) used.push({ kind, catalog, ...query.path });
      return query.type === 'GetCatalog'
        ? catalogs.ask(name, query)
        : Promise.reject(unsupported('Only its name is of interest.'));
    },
  };
  for (const { job, runs } of await jobs.find({ catalog, paths: [], tables: [], isWhole: true })) {
    for (const script of scriptsOf(job)) await traceJob({ ...script, name: job.name }, noting);
    for (const { options, database, name, ...table } of Object.values(runs).flat()) {
      if (!options && table.catalog === catalog) used.push({ kind: 'table', catalog, database, name });
    }
  }
  return used;
}

/** Nothing, if the source cannot be read. */
async function stateOf(
  catalog: string,
  ask: Ask | undefined,
  used: readonly Dependency[],
): Promise<CatalogState | undefined> {
  if (!ask) return emptyCatalog(catalog);
  const partial = new PartialState(new QueryReader(catalog, ask));
  try {
    await loadWithReads(used, (name) => (name === catalog ? [partial] : []), sqlAnalyser);
    return partial.state;
  } catch (error) {
    if (error instanceof AnnalogError) return undefined;
    throw error;
  }
}
