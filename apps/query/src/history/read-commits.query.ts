import { type IQueryHandler, QueryHandler } from '@nestjs/cqrs';
import {
  type Answer,
  type CommitSummary,
  type Need,
  needToRead,
  NO_REVISION,
  type Page,
  type PageRequest,
  pageSizeOf,
  positionCursor,
  type ReadOptions,
  writePageToken,
} from '#domain';
import { READ_BUDGET_BYTES, Stores } from '#events';
import { type Caller, GuardedQuery } from '#server';
import { Answers } from '../answers/answers.js';
import { headOfFeed } from '../feed/read-feed.query.js';
import { narrowingOf } from '../answers/narrowing.js';
import { Timeline } from '../projection/timeline.js';
import { CommitSpans } from './commit-spans.js';
import { CommitSummaries } from './commit-summaries.js';

/** A page of a catalog's commits, newest first. */
export class ReadCommits extends GuardedQuery<Answer> {
  constructor(
    readonly caller: Caller,
    readonly catalog: string,
    readonly page: PageRequest,
    readonly options: ReadOptions,
  ) {
    super();
  }

  needs(): Need[] {
    return [needToRead(this.catalog, undefined)];
  }
}

@QueryHandler(ReadCommits)
export class ReadCommitsHandler implements IQueryHandler<ReadCommits> {
  constructor(
    private readonly timeline: Timeline,
    private readonly answers: Answers,
    private readonly spans: CommitSpans,
    private readonly summaries: CommitSummaries,
    private readonly stores: Stores,
  ) {}

  async execute({ caller: { rights }, catalog, page, options }: ReadCommits): Promise<Answer> {
    const reader = await this.timeline.reader(catalog, options, page);
    const { revision } = reader;
    if (revision === NO_REVISION) await headOfFeed(this.stores.log, catalog);
    const newest = page.pageToken === undefined ? revision : Math.min(revision, positionCursor(page) - 1);
    const size = pageSizeOf(page);
    const narrowing = narrowingOf(rights, catalog);
    const question = [catalog, revision, 'commits', newest, size, narrowing?.permissions];
    return this.answers.to(question, {}, { rights, catalog }, async (): Promise<Page<CommitSummary>> => {
      const items: CommitSummary[] = [];
      let [after, bytes] = [0, 0];
      for (const span of await this.spans.upTo(reader, newest, size + 1, rights)) {
        if (items.length === size || bytes > READ_BUDGET_BYTES) {
          return { items, nextPageToken: writePageToken({ revision, after }) };
        }
        const read = await this.summaries.of(reader, span, rights);
        if (read.summary) items.push(read.summary);
        bytes += read.bytes;
        after = span.firstRevision;
      }
      return { items };
    });
  }
}
