import { type IQueryHandler, QueryHandler } from '@nestjs/cqrs';
import { answer, type Answer, type CatalogQuery, type Need, needOfQuery, type ReadOptions } from '#domain';
import { type Caller, GuardedQuery } from '#server';
import { sqlAnalyser } from '#sql';
import { Answers } from '../answers/answers.js';
import { Timeline } from '../projection/timeline.js';

/** Any of the reading methods of Flink's `Catalog`, now or in the past. */
export class ReadCatalog extends GuardedQuery<Answer> {
  constructor(
    readonly caller: Caller,
    readonly catalog: string,
    readonly query: CatalogQuery,
    readonly options: ReadOptions,
  ) {
    super();
  }

  needs(): Need[] {
    return [needOfQuery(this.catalog, this.query)];
  }
}

@QueryHandler(ReadCatalog)
export class ReadCatalogHandler implements IQueryHandler<ReadCatalog> {
  constructor(
    private readonly timeline: Timeline,
    private readonly answers: Answers,
  ) {}

  async execute({ caller: { rights }, catalog, query, options }: ReadCatalog): Promise<Answer> {
    const reader = await this.timeline.reader(catalog, options, 'pageToken' in query ? query : {}, query);
    const snapshot = options.asOf;
    const isNarrowed = query.type === 'ListDatabases' && !rights.allows({ right: 'read', catalog });
    const revision = this.answers.changes.unchangedSince(catalog, query, reader.revision);
    const question = [catalog, revision, snapshot, query, isNarrowed && rights.permissions];
    const asker = { rights, catalog, database: needOfQuery(catalog, query).database };
    return this.answers.to(question, options, asker, async () => {
      const found = await answer(query, reader, sqlAnalyser, (database) => rights.sees({ catalog, database }));
      return 'id' in found ? { ...found, snapshot } : found;
    });
  }
}
