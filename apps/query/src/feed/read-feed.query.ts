import { type IQueryHandler, QueryHandler } from '@nestjs/cqrs';
import {
  type Answer,
  catalogNotExist,
  type Need,
  needToRead,
  NO_REVISION,
  type PageRequest,
  pageSizeOf,
  type PointInTime,
  positionCursor,
  type RecordedEvent,
  toCloudEvent,
  writePageToken,
} from '#domain';
import { type CatalogLog, NOTICES, plainBytesOf, READ_BUDGET_BYTES, Stores } from '#events';
import { type Caller, GuardedQuery } from '#server';
import { Narrowing } from '../answers/narrowing.js';
import { Timeline } from '../projection/timeline.js';

/** A page may come short, or empty, once this much has been read for it and found to be hidden from its caller. */
const MOST_PASSED_OVER = 10_000;

export interface FeedRequest extends PageRequest, PointInTime {
  readonly after?: number;
}

/** The notices are there before the first one is. A catalog is not. */
export async function headOfFeed(log: CatalogLog, catalog: string): Promise<number> {
  const head = await log.head(catalog);
  if (head === NO_REVISION && catalog !== NOTICES) throw catalogNotExist(catalog);
  return head;
}

export function needsOfFeed(catalog: string): Need[] {
  return catalog === NOTICES ? [] : [needToRead(catalog, undefined)];
}

/** A page of a catalog's events or of the `NOTICES`, straight from the log and always masked. */
export class ReadFeed extends GuardedQuery<Answer> {
  constructor(
    readonly caller: Caller,
    readonly catalog: string,
    readonly request: FeedRequest,
  ) {
    super();
  }

  needs(): Need[] {
    return needsOfFeed(this.catalog);
  }
}

@QueryHandler(ReadFeed)
export class ReadFeedHandler implements IQueryHandler<ReadFeed> {
  constructor(
    private readonly timeline: Timeline,
    private readonly narrowing: Narrowing,
    private readonly stores: Stores,
  ) {}

  async execute({ caller, catalog, request }: ReadFeed): Promise<Answer> {
    const { log } = this.stores;
    const head = await headOfFeed(log, catalog);

    const { asOf, revision } = request;
    const isPast = asOf !== undefined || revision !== undefined;
    const end = isPast ? (await this.timeline.reader(catalog, { asOf, revision })).revision : head;
    const after = Math.max(request.after ?? NO_REVISION, positionCursor(request));
    const size = pageSizeOf(request);
    const events: RecordedEvent[] = [];
    let last = after;
    for (let bytes = 0; last < end && events.length < size && bytes < READ_BUDGET_BYTES;) {
      const batch = await log.read(catalog, last, Math.min(size - events.length, end - last));
      events.push(...(await this.narrowing.of(batch, catalog, caller.rights)));
      bytes += plainBytesOf(batch);
      last = batch.at(-1)?.revision ?? end;
      if (last - after - events.length >= MOST_PASSED_OVER) break;
    }

    const items = events.map((recorded) => toCloudEvent(log.id, catalog, log.withStatement(catalog, recorded)));
    return { json: JSON.stringify({ items, nextPageToken: last < end ? writePageToken({ after: last }) : undefined }) };
  }
}
