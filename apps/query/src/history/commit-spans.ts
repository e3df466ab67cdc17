import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { NO_REVISION, type Rights } from '#domain';
import { Stores } from '#events';
import { databasesSeenIn } from '../answers/narrowing.js';
import { Timeline } from '../projection/timeline.js';
import { ASPECTS, indexKey } from '../read-model/address.js';
import { placeholders } from '../read-model/database.js';
import type { IndexedReader } from '../read-model/indexed-reader.js';
import type { Dated } from './all-catalogs.js';

/** The revisions of one commit's events. */
export interface Span {
  readonly firstRevision: number;
  readonly revision: number;
}

/** The commits that touch some databases or the catalog itself. */
interface Seen {
  readonly upTo: number;
  /** Oldest first. */
  readonly revisions: readonly number[];
}

/** Finds the commits of which a caller sees a part, so that hidden ones neither fill a page nor date its token. */
@Injectable()
export class CommitSpans {
  /** Each tab of the console asks every few seconds, so a list is only ever extended. */
  private readonly seen = new LRUCache<string, Seen>({
    maxSize: 4_000_000,
    sizeCalculation: ({ revisions }, key) => revisions.length + key.length,
  });

  constructor(
    private readonly timeline: Timeline,
    private readonly stores: Stores,
  ) {}

  /** Newest first. */
  async upTo(reader: IndexedReader, newest: number, limit: number, rights: Rights): Promise<(Dated & Span)[]> {
    const databases = databasesSeenIn(reader.name, rights);
    const seen = databases && (await this.touching(reader, databases));
    const end = seen ? seen.findLastIndex((revision) => revision <= newest) + 1 : 0;
    const chosen = seen?.slice(Math.max(0, end - limit), end);
    if (chosen?.length === 0) return [];
    // A commit begins where the one before it ends.
    const rows = await this.timeline.sqlOf([reader])<Dated & { previous: number | null }>(
      `SELECT revision, timestamp,
       (SELECT max(revision) FROM {commits} WHERE catalog_key = own.catalog_key AND revision < own.revision) AS previous
       FROM {commits} own WHERE catalog_key = ? AND revision ${chosen ? `IN (${placeholders(chosen.length)})` : '<= ?'}
       ORDER BY revision DESC LIMIT ?`,
      [indexKey(reader.name), ...(chosen ?? [newest]), limit],
    );
    return rows.map(({ previous, ...commit }) => ({ ...commit, firstRevision: (previous ?? NO_REVISION) + 1 }));
  }

  private async touching(reader: IndexedReader, databases: readonly string[]): Promise<readonly number[]> {
    const key = JSON.stringify([this.stores.log.view, reader.name, databases]);
    const known = this.seen.get(key) ?? { upTo: NO_REVISION, revisions: [] };
    if (known.upTo >= reader.revision) return known.revisions;
    const [catalog, among] = [indexKey(reader.name), placeholders(databases.length)];
    // The catalog and its databases are held under no database's key, and a partition's events touch its table.
    const rows = await this.timeline.sqlOf([reader])<{ ending: number }>(
      `SELECT DISTINCT (SELECT min(revision) FROM {commits} WHERE catalog_key = ? AND revision >= touch.revision) AS ending
       FROM {touches} touch WHERE aspect IN (${placeholders(ASPECTS.length)}) AND revision > ? AND revision <= ?
       AND object_id IN (SELECT object_id FROM {tenures} WHERE catalog_key = ? AND database_key IN ('', ${among})
         AND table_id = '' AND (kind <> 'database' OR name IN (${among})))
       ORDER BY ending`,
      [catalog, ...ASPECTS, known.upTo, reader.revision, catalog, ...databases.map(indexKey), ...databases],
    );
    const revisions = known.revisions.concat(rows.map(({ ending }) => ending));
    this.seen.set(key, { upTo: reader.revision, revisions });
    return revisions;
  }
}
