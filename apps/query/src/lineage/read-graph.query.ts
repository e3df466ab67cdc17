import { type IQueryHandler, QueryHandler } from '@nestjs/cqrs';
import {
  type Answer,
  checkStorable,
  EVERY_NAME,
  type GraphRequest,
  invalid,
  type Need,
  NEED_TO_READ_JOBS,
  needToRead,
  type ReadOptions,
  type Rights,
  seesJob,
  toAnswer,
  visibleJob,
} from '#domain';
import { drawGraph, type Graph, type Roots, type TableRef } from '#lineage';
import { type Caller, GuardedQuery } from '#server';
import { Timeline } from '../projection/timeline.js';
import { Graphs, type Point } from './graphs.js';

export class ReadGraph extends GuardedQuery<Answer> {
  constructor(
    readonly caller: Caller,
    readonly request: GraphRequest,
    readonly options: ReadOptions,
  ) {
    super();
  }

  needs(): Need[] {
    const { catalog, database } = this.request;
    return [catalog === undefined ? NEED_TO_READ_JOBS : needToRead(catalog, database)];
  }
}

@QueryHandler(ReadGraph)
export class ReadGraphHandler implements IQueryHandler<ReadGraph> {
  constructor(
    private readonly timeline: Timeline,
    private readonly graphs: Graphs,
  ) {}

  async execute({ caller, request, options }: ReadGraph): Promise<Answer> {
    checkStorable(request);
    checkParts(request, options);
    const own = request.catalog === undefined ? undefined : await this.timeline.reader(request.catalog, options);
    const point = await this.graphs.pointOf(options, own);
    const { graph, findings } = await this.graphs.open(point, caller);
    return toAnswer(await drawGraph(graph, await rootsOf(request, point, graph, caller.rights), request, findings));
  }
}

function checkParts({ catalog, database, table, job, column, node }: GraphRequest, { revision }: ReadOptions): void {
  if (job !== undefined && catalog !== undefined) throw invalid('Give job or catalog, not both.');
  if (table !== undefined && database === undefined) throw invalid('With table, give database too.');
  if ((database ?? revision) !== undefined && catalog === undefined)
    throw invalid('With database or revision, give catalog too.');
  if (column !== undefined && (node ?? table) === undefined) throw invalid('With column, give table or node too.');
}

async function rootsOf(request: GraphRequest, { readers }: Point, graph: Graph, rights: Rights): Promise<Roots> {
  const { catalog, database, table, job } = request;
  const { state } = graph.jobs;
  if (job !== undefined) return { tables: [], jobs: [visibleJob(state, job, rights)], isFocus: true };
  if (catalog !== undefined && database !== undefined && table !== undefined)
    return { tables: [{ catalog, database, name: table }], jobs: [], isFocus: true };

  const tables: TableRef[] = [];
  for (const reader of readers.filter(({ name }) => name === (catalog ?? name))) {
    for (const { name: held } of await reader.databases(EVERY_NAME)) {
      const scope = { catalog: reader.name, database: held };
      if (held !== (database ?? held) || !rights.sees(scope)) continue;
      for (const { name } of await reader.objects('table', held, EVERY_NAME)) tables.push({ ...scope, name });
    }
  }
  const jobs = catalog === undefined ? [...state.jobs.values()].filter((it) => seesJob(it, rights)) : [];
  return { tables, jobs, isFocus: false };
}
