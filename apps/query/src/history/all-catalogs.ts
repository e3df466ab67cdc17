import { Injectable } from '@nestjs/common';
import {
  compareCodePoints,
  keyCursor,
  NO_REVISION,
  notOurToken,
  type Page,
  type PageRequest,
  type ReadOptions,
  type Rights,
  writePageToken,
} from '#domain';
import { READ_BUDGET_BYTES, Stores } from '#events';
import { Timeline } from '../projection/timeline.js';
import type { Sql } from '../read-model/database.js';
import type { IndexedReader } from '../read-model/indexed-reader.js';
import { ReadModel, revisionAsOf } from '../read-model/read-model.js';

/** Lower than that of other lists, since each item is read from the log. */
export const RECENT_PAGE_SIZE = 100;

export interface RecentRequest extends PageRequest, Pick<ReadOptions, 'asOf' | 'consistency'> {
  /** Only this one. */
  readonly catalog?: string;
}

/** A row of the read model, with the revision and the stored time of its commit. */
export interface Dated {
  readonly revision: number;
  readonly timestamp: number;
}

/** One catalog's part of a list. */
export interface Listing<Row extends Dated, Item> {
  /** Newest first, from the commit `upTo`, whose first `skip` rows are left out. */
  rows(reader: IndexedReader, sql: Sql, range: { upTo: number; skip: number; limit: number }): Promise<Row[]>;
  /** No item for a row that the caller may not see. `bytes` is how much of the log was read. */
  describe(reader: IndexedReader, row: Row): Promise<{ item?: Item; bytes: number }>;
}

/** A place in the order of the list, which is by time, then by catalog, and then the catalog's own. */
interface Mark {
  readonly time: number;
  readonly catalog: string;
  readonly revision: number;
  /** How many of the commit's rows come before it. */
  readonly skip: number;
}

/** Merges a list over all catalogs, newest first. No index spans catalogs, since every write would pay for one. */
@Injectable()
export class AllCatalogs {
  constructor(
    private readonly timeline: Timeline,
    private readonly model: ReadModel,
    private readonly stores: Stores,
  ) {}

  async page<Row extends Dated, Item>(
    request: RecentRequest,
    rights: Rights,
    listing: Listing<Row, Item>,
  ): Promise<Page<Item>> {
    const start = startOf(request);
    const size = request.pageSize ?? RECENT_PAGE_SIZE;
    const found: { mark: Mark; reader: IndexedReader; row: Row }[] = [];
    for (const { catalog, time } of await this.heads(request, rights)) {
      // Neither this catalog nor any that follows has anything new enough for this page.
      if (time < (found[size]?.mark.time ?? 0)) break;
      const reader = await this.timeline.reader(catalog, { consistency: request.consistency });
      const sql = this.timeline.sqlOf([reader]);
      const dates = this.stores.log.datesOf(catalog);
      let [upTo, skip] = [reader.revision, 0];
      if (start?.catalog === catalog) [upTo, skip] = [Math.min(start.revision, upTo), start.skip];
      else if (start) {
        const hasHadItsTurn = compareCodePoints(catalog, start.catalog) < 0;
        upTo = Math.min(upTo, await revisionAsOf(sql, catalog, start.time - Number(hasHadItsTurn), dates));
      }
      if (upTo === NO_REVISION) continue;

      for (const row of await listing.rows(reader, sql, { upTo, skip, limit: size + 1 })) {
        if (row.revision !== upTo) [upTo, skip] = [row.revision, 0];
        found.push({ mark: { time: dates.dateOf(row), catalog, revision: upTo, skip: skip++ }, reader, row });
      }
      found.sort(({ mark: a }, { mark: b }) => b.time - a.time || compareCodePoints(a.catalog, b.catalog));
      found.splice(size + 1);
    }

    const items: Item[] = [];
    let bytes = 0;
    for (const [index, { mark, reader, row }] of found.entries()) {
      if (index === size || bytes > READ_BUDGET_BYTES) return { items, nextPageToken: tokenOf(mark) };
      const read = await listing.describe(reader, row);
      if (read.item) items.push(read.item);
      bytes += read.bytes;
    }
    return { items };
  }

  /** The time of each catalog's last commit, the latest first. */
  private async heads(request: RecentRequest, rights: Rights): Promise<{ catalog: string; time: number }[]> {
    const { log } = this.stores;
    const isWanted = (catalog: string): boolean => catalog === (request.catalog ?? catalog) && rights.sees({ catalog });
    if (request.consistency !== 'eventual')
      for (const catalog of (await log.names()).filter(isWanted)) await this.timeline.reader(catalog, {});
    const heads = await this.model.sql<Dated & { catalog: string }>(
      'SELECT catalog, revision, timestamp FROM {checkpoints}',
    );
    return heads
      .filter(({ catalog }) => isWanted(catalog))
      .map((head) => ({ catalog: head.catalog, time: log.datesOf(head.catalog).dateOf(head) }))
      .sort((a, b) => b.time - a.time);
  }
}

function tokenOf({ catalog, time, revision, skip }: Mark): string {
  return writePageToken({ after: JSON.stringify([catalog, time, revision, skip].map(String)) });
}

function startOf(request: RecentRequest): Mark | undefined {
  const key = keyCursor(request, 4);
  // No catalog has the empty name, so all come after it.
  if (!key) return request.asOf === undefined ? undefined : { time: request.asOf, catalog: '', revision: 0, skip: 0 };
  const [catalog = '', ...counts] = key;
  if (!counts.every((count) => /^\d{1,15}$/.test(count))) throw notOurToken();
  const [time = 0, revision = 0, skip = 0] = counts.map(Number);
  return { time, catalog, revision, skip };
}
