import { type IQueryHandler, QueryHandler } from '@nestjs/cqrs';
import {
  Breakage,
  checkStorable,
  databaseOfSubject,
  type DiffRequest,
  invalid,
  jsonPieces,
  type Need,
  needToRead,
  type NetEffect,
  type ShownBreakage,
} from '#domain';
import { Stores } from '#events';
import { brokenJobs, catalogsOver, withCatalog } from '#lineage';
import { type Caller, GuardedQuery } from '#server';
import { Graphs } from '../lineage/graphs.js';
import { Timeline } from '../projection/timeline.js';
import { compare } from './compare.js';

export class ReadDiff extends GuardedQuery<Iterable<string>> {
  constructor(
    readonly caller: Caller,
    readonly catalog: string,
    readonly request: DiffRequest,
  ) {
    super();
  }

  needs(): Need[] {
    return [needToRead(this.catalog, databaseOfSubject(this.request.subject))];
  }
}

/** A diff never reveals a secret. It names today's jobs, and so is not cached. */
@QueryHandler(ReadDiff)
export class ReadDiffHandler implements IQueryHandler<ReadDiff> {
  constructor(
    private readonly timeline: Timeline,
    private readonly stores: Stores,
    private readonly graphs: Graphs,
  ) {}

  async execute({ caller: { rights }, catalog, request }: ReadDiff): Promise<Iterable<string>> {
    checkStorable(request);
    checkPoints(request);
    const { subject } = request;
    const from = await this.timeline.reader(catalog, request.from);
    const to = await this.timeline.reader(catalog, request.to ?? {});
    const { log, keyring } = this.stores;
    const vault = rights.allows({ right: 'secrets', catalog, database: databaseOfSubject(subject) })
      ? keyring
      : undefined;
    const sees = (database: string): boolean => rights.sees({ catalog, database });
    const others = catalogsOver((name) => this.timeline.reader(name, {}));
    const jobsBrokenBy = async (effect: NetEffect): Promise<ShownBreakage> => {
      const change = { effect, before: withCatalog(from, others), after: withCatalog(to, others) };
      return new Breakage([], await brokenJobs(change, await this.graphs.jobFinder(from)), rights).shown();
    };
    const sql = this.timeline.sqlOf([from, to]);
    return jsonPieces(await compare(from, to, subject, { log, sql, vault, sees, jobsBrokenBy }));
  }
}

function checkPoints({ from, to = {} }: DiffRequest): void {
  if (from.asOf === undefined && from.revision === undefined) {
    throw invalid('A diff needs a point to start at. Give from, which is a time, or fromRevision.');
  }
  for (const [name, { asOf, revision }] of Object.entries({ from, to })) {
    if (asOf !== undefined && revision !== undefined) throw invalid(`Give ${name} or ${name}Revision, not both.`);
  }
}
