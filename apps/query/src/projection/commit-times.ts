import { NO_REVISION } from '#domain';
import type { MendedDates } from '#events';
import type { Sql } from '../read-model/database.js';
import { type Reign, reignAt, revisionAsOf } from '../read-model/read-model.js';
import type { Position } from './projector.js';

const REIGNS_REMEMBERED = 20_000;

/** Remembers from when to when a commit was its catalog's last, which spares a read of the past one of its queries. */
export class CommitTimes {
  /** By the log's generation and the catalog, in the order of time. */
  private readonly reigns = new Map<string, Reign[]>();
  private count = 0;

  /** `position` must be of a commit after `time`, so that no new commit can change the answer. */
  async revisionAsOf(sql: Sql, position: Position, time: number, mended: MendedDates): Promise<number> {
    const { catalog, generation } = position;
    if (mended.runs.length > 0) return revisionAsOf(sql, catalog, time, mended);
    const key = `${generation} ${catalog}`;
    const known = this.reigns.get(key) ?? [];
    const reign = known[endedBy(known, time)];
    if (reign && reign.since <= time) return reign.revision;

    const found = await reignAt(sql, catalog, time, mended);
    if (found) this.remember(key, found);
    return found?.revision ?? NO_REVISION;
  }

  private remember(key: string, reign: Reign): void {
    if (this.count === REIGNS_REMEMBERED) {
      this.reigns.clear();
      this.count = 0;
    }
    const known = this.reigns.get(key) ?? [];
    const index = endedBy(known, reign.since);
    // Concurrent reads may each have found it.
    if (known[index]?.revision === reign.revision) return;
    known.splice(index, 0, reign);
    this.reigns.set(key, known);
    this.count++;
  }
}

/** How many of them had ended by then. */
function endedBy(reigns: readonly Reign[], time: number): number {
  let [low, high] = [0, reigns.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((reigns[middle]?.until ?? Infinity) <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}
