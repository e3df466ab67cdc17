import { type IQueryHandler, QueryHandler } from '@nestjs/cqrs';
import { type Answer, type CatalogCommit, type Need, toAnswer } from '#domain';
import { type Caller, GuardedQuery } from '#server';
import { AllCatalogs, type Dated, type RecentRequest } from './all-catalogs.js';
import { CommitSpans, type Span } from './commit-spans.js';
import { CommitSummaries } from './commit-summaries.js';

/** A page of the commits of all catalogs, newest first. */
export class ReadActivity extends GuardedQuery<Answer> {
  constructor(
    readonly caller: Caller,
    readonly request: RecentRequest,
  ) {
    super();
  }

  needs(): Need[] {
    return [];
  }
}

@QueryHandler(ReadActivity)
export class ReadActivityHandler implements IQueryHandler<ReadActivity> {
  constructor(
    private readonly catalogs: AllCatalogs,
    private readonly spans: CommitSpans,
    private readonly summaries: CommitSummaries,
  ) {}

  async execute({ caller: { rights }, request }: ReadActivity): Promise<Answer> {
    const page = await this.catalogs.page<Dated & Span, CatalogCommit>(request, rights, {
      rows: (reader, _, { upTo, limit }) => this.spans.upTo(reader, upTo, limit, rights),
      describe: async (reader, span) => {
        const { summary, bytes } = await this.summaries.of(reader, span, rights);
        return { item: summary && { catalog: reader.name, ...summary }, bytes };
      },
    });
    return toAnswer(page);
  }
}
