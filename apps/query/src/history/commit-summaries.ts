import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import {
  type CommitSummary,
  isDrop,
  type RecordedEvent,
  type Rights,
  SUMMARISED_EVENTS,
  summariseEvent,
  toHistoryEntry,
} from '#domain';
import { plainBytesOf, Stores } from '#events';
import { Narrowing, narrowingOf } from '../answers/narrowing.js';
import { Timeline } from '../projection/timeline.js';
import { HAS_ENDED, indexKey } from '../read-model/address.js';
import type { IndexedReader } from '../read-model/indexed-reader.js';
import type { Span } from './commit-spans.js';

const EVENTS_PER_READ = 1000;

/** How many renames and drops of a large commit are read, to find its drops. */
const ENDINGS_READ = 100;

/** No summary if the caller sees none of the commit. `bytes` is how much of the log was read. */
interface Summarised {
  readonly summary?: CommitSummary;
  readonly bytes: number;
}

@Injectable()
export class CommitSummaries {
  private readonly narrowed = new LRUCache<string, Summarised>({
    maxSize: 2 * 1024 * 1024,
    sizeCalculation: (read, key) => JSON.stringify(read).length + key.length,
  });

  constructor(
    private readonly timeline: Timeline,
    private readonly narrowing: Narrowing,
    private readonly stores: Stores,
  ) {}

  /** Only for a caller who sees a part of the catalog is a large commit read to its end, so only those are remembered. */
  async of(reader: IndexedReader, span: Span, rights: Rights): Promise<Summarised> {
    const narrowing = narrowingOf(rights, reader.name);
    if (!narrowing) return this.read(reader, span);
    const key = JSON.stringify([this.stores.log.view, reader.name, span.revision, narrowing.permissions]);
    const read = this.narrowed.get(key) ?? (await this.read(reader, span, narrowing));
    this.narrowed.set(key, read);
    return read;
  }

  private async read(
    reader: IndexedReader,
    { firstRevision, revision }: Span,
    narrowing?: Rights,
  ): Promise<Summarised> {
    const catalog = reader.name;
    const end = narrowing ? revision : Math.min(revision, firstRevision + SUMMARISED_EVENTS - 1);
    const first: RecordedEvent[] = [];
    const later = end < revision ? await this.endings(reader, end, revision) : [];
    let [eventCount, bytes] = [revision - end, 0];
    for (let last = firstRevision - 1; last < end;) {
      const batch = await this.stores.log.readOn(catalog, last, Math.min(EVENTS_PER_READ, end - last));
      for (const shown of narrowing ? await this.narrowing.of(batch, catalog, narrowing) : batch) {
        if (first.length < SUMMARISED_EVENTS) first.push(shown);
        else if (isDrop(shown.event) && later.length < SUMMARISED_EVENTS) later.push(shown);
        eventCount++;
      }
      bytes += plainBytesOf(batch);
      last += batch.length;
    }
    if (!first[0]) return { bytes };
    const opening = toHistoryEntry(this.stores.log.withStatement(catalog, first[0]));
    const { timestamp, principal, onBehalfOf, statement, message, overrodeGuard } = opening;
    const origin = { firstRevision, revision, timestamp, principal, onBehalfOf, statement, message, overrodeGuard };
    const events = first.map(({ event }) => summariseEvent(event));
    const laterDrops = later.length === 0 ? undefined : later.map(({ event }) => summariseEvent(event));
    return { summary: { ...origin, eventCount, events, laterDrops }, bytes };
  }

  /** The first drops among some events. The read model knows where a name was given up, by a drop or by a rename. */
  private async endings(reader: IndexedReader, after: number, upTo: number): Promise<RecordedEvent[]> {
    const ends = await this.timeline.sqlOf([reader])<{ until: number }>(
      `SELECT DISTINCT until FROM {tenures} WHERE catalog_key = ? AND ${HAS_ENDED} AND until > ? AND until <= ?
       ORDER BY until LIMIT ?`,
      [indexKey(reader.name), after, upTo, ENDINGS_READ],
    );
    const drops: RecordedEvent[] = [];
    for (const { until } of ends) {
      const recorded = await this.stores.log.eventAt(reader.name, until);
      if (isDrop(recorded.event) && drops.push(recorded) === SUMMARISED_EVENTS) break;
    }
    return drops;
  }
}
