import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { answer, type CatalogQuery, type ReadOptions } from '#domain';
import { sqlAnalyser } from '#sql';
import { type Answer, Answers } from './answers.js';
import { Timeline } from './timeline.js';

/** Any of the reading methods of Flink's `Catalog`, now or in the past. */
export class ReadCatalog extends Query<Answer> {
  constructor(
    readonly catalog: string,
    readonly query: CatalogQuery,
    readonly options: ReadOptions,
  ) {
    super();
  }
}

@QueryHandler(ReadCatalog)
export class ReadCatalogHandler implements IQueryHandler<ReadCatalog> {
  constructor(
    private readonly timeline: Timeline,
    private readonly answers: Answers,
  ) {}

  async execute({ catalog, query, options }: ReadCatalog): Promise<Answer> {
    const reader = await this.timeline.reader(catalog, options, 'pageToken' in query ? query : {});
    const snapshot = options.asOf;
    return this.answers.to([catalog, reader.revision, snapshot, query], options, async () => {
      const found = await answer(query, reader, sqlAnalyser);
      return 'id' in found ? { ...found, snapshot } : found;
    });
  }
}
