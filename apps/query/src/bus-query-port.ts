import { Injectable } from '@nestjs/common';
import { type Query, QueryBus } from '@nestjs/cqrs';
import type { Answer, CatalogDiff, DiffRequest, JobFinder, ListRuns, LogQueries, RevealedSecret } from '#domain';
import type { Caller, QueryPort } from '#server';
import { ReadAccess } from './access/read-access.query.js';
import { ReadDiff } from './comparing/read-diff.query.js';
import { ReadImpact } from './comparing/read-impact.query.js';
import { ReadHistory } from './history/read-history.query.js';
import { FindJobs } from './jobs/find-jobs.query.js';
import { ReadJobs } from './jobs/read-jobs.query.js';
import { ReadLineage } from './lineage/read-lineage.query.js';
import { FindCatalog } from './lookups/find-catalog.query.js';
import { ListCatalogs } from './lookups/list-catalogs.query.js';
import { ReadCatalog } from './lookups/read-catalog.query.js';

/** The query bus as one caller's queries. Each gets the very text that it would get over HTTP. */
@Injectable()
export class BusQueryPort implements QueryPort {
  constructor(private readonly bus: QueryBus) {}

  as(caller: Caller): LogQueries {
    const streamDiff = (catalog: string, request: DiffRequest): Promise<Iterable<string>> =>
      this.bus.execute(new ReadDiff(caller, catalog, request));
    return {
      answer: (catalog, query, options) => this.bus.execute(new ReadCatalog(caller, catalog, query, options)),
      find: (catalog, options) => this.bus.execute(new FindCatalog(caller, catalog, options)),
      listDescriptors: (page, options) => this.parsed(new ListCatalogs(caller, page, options, 'store')),
      ask: (catalog, query, options = {}) => this.parsed(new ReadCatalog(caller, catalog, query, options)),
      listCatalogs: (page, options = {}) => this.parsed(new ListCatalogs(caller, page, options)),
      history: (catalog, request, options = {}) => this.parsed(new ReadHistory(caller, catalog, request, options)),
      streamDiff,
      diff: async (catalog, request) => JSON.parse([...(await streamDiff(catalog, request))].join('')) as CatalogDiff,
      lineage: (catalog, request, options = {}) => this.parsed(new ReadLineage(caller, catalog, request, options)),
      impact: (catalog, request, options = {}) => this.parsed(new ReadImpact(caller, catalog, request, options)),
    };
  }

  revealSecret(caller: Caller, name: string): Promise<RevealedSecret> {
    return this.parsed(new ReadAccess(caller, { about: 'secret', name, reveal: true }));
  }

  jobFinder(caller: Caller): JobFinder {
    return { find: (probe) => this.bus.execute(new FindJobs(caller, probe)) };
  }

  listRuns(caller: Caller): ListRuns {
    return ({ asOf, ...page }) => this.parsed(new ReadJobs(caller, { about: 'runs', page }, asOf));
  }

  private async parsed<T>(query: Query<Answer>): Promise<T> {
    return JSON.parse((await this.bus.execute(query)).json) as T;
  }
}
