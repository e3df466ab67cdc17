import { type IQueryHandler, QueryHandler } from '@nestjs/cqrs';
import {
  type AnnalogError,
  type Answer,
  catalogNotExist,
  checkStorable,
  databaseNotExist,
  databaseOfSubject,
  type HistoryRequest,
  type HistorySubject,
  type Need,
  needToRead,
  objectNotExist,
  pageSizeOf,
  positionCursor,
  type ReadOptions,
  storedPath,
  toHistoryEntry,
  writePageToken,
} from '#domain';
import { Stores } from '#events';
import { type Caller, GuardedQuery } from '#server';
import type { Address, Aspect } from '../read-model/address.js';
import { Answers } from '../answers/answers.js';
import { Narrowing, narrowingOf } from '../answers/narrowing.js';
import { Timeline } from '../projection/timeline.js';

const EXTRA_ASPECTS = {
  partitions: ['partitions'],
  statistics: ['statistics', 'column-statistics', 'partition-statistics'],
} as const;

export class ReadHistory extends GuardedQuery<Answer> {
  constructor(
    readonly caller: Caller,
    readonly catalog: string,
    readonly request: HistoryRequest,
    readonly options: ReadOptions,
  ) {
    super();
  }

  needs(): Need[] {
    return [needToRead(this.catalog, databaseOfSubject(this.request.subject))];
  }
}

@QueryHandler(ReadHistory)
export class ReadHistoryHandler implements IQueryHandler<ReadHistory> {
  constructor(
    private readonly timeline: Timeline,
    private readonly answers: Answers,
    private readonly narrowing: Narrowing,
    private readonly stores: Stores,
  ) {}

  async execute({ caller: { rights }, catalog, request, options }: ReadHistory): Promise<Answer> {
    checkStorable(request);
    const reader = await this.timeline.reader(catalog, options, request);
    const asker = { rights, catalog, database: databaseOfSubject(request.subject) };
    const question = [catalog, reader.revision, request, narrowingOf(rights, catalog)?.permissions];
    return this.answers.to(question, options, asker, async () => {
      const [address, missing] = locateSubject(catalog, request.subject);
      const { id } = request;
      // An object may be asked for by a name that it gets only after the point.
      const tenure = await (id === undefined ? reader.lastTenure(address) : reader.firstTenure(address, id));
      if (!tenure) throw missing;

      const size = pageSizeOf(request);
      const aspects: Aspect[] = ['definition', 'name', ...(request.include ?? []).flatMap((x) => EXTRA_ASPECTS[x])];
      const startsAtEnd = request.order === 'newest' && request.pageToken === undefined;
      const range = { after: startsAtEnd ? reader.revision + 1 : positionCursor(request), limit: size + 1 };
      const revisions = await reader.touches(tenure.id, aspects, range, request.order);
      const events = await this.stores.log.eventsAt(catalog, revisions.slice(0, size));
      const after = events.length < revisions.length ? events.at(-1)?.revision : undefined;
      const nextPageToken = after === undefined ? undefined : writePageToken({ revision: reader.revision, after });
      const shown = await this.narrowing.of(events, catalog, rights);
      const items = shown.map((recorded) => toHistoryEntry(this.stores.log.withStatement(catalog, recorded)));
      return { items, nextPageToken };
    });
  }
}

export function locateSubject(catalog: string, subject: HistorySubject): [Address, missing: AnnalogError] {
  switch (subject.kind) {
    case 'catalog':
      return [{ kind: 'catalog', name: catalog }, catalogNotExist(catalog)];
    case 'database':
      return [subject, databaseNotExist(catalog, subject.name)];
    default: {
      const { kind, path } = subject;
      return [{ kind, ...storedPath(kind, path) }, objectNotExist(kind, catalog, path)];
    }
  }
}
