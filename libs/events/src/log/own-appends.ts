import { EventEmitter } from 'node:events';
import { LRUCache } from 'lru-cache';
import type { MaskedEvent } from '../masking/masking.js';

const KEPT_BYTES = 2 * 1024 * 1024;

/** Its followers take an append within moments, or else have fallen behind and read the log. */
const KEPT_MS = 1000;

/** It has no events if the log's view has changed since they were decided. */
type Append = [catalog: string, head: number, commits: readonly MaskedEvent[]];

/** What this process has just appended. Its followers need not read that back, or wait for the store's hint. */
export class OwnAppends {
  private readonly appends = new LRUCache<string, readonly MaskedEvent[]>({ maxSize: KEPT_BYTES, ttl: KEPT_MS });
  private readonly news = new EventEmitter<{ append: Append }>().setMaxListeners(0);

  constructor(private readonly view: () => string) {}

  /** Only once the store has confirmed them. `view` is the log's, as they were decided. */
  add(catalog: string, commits: readonly MaskedEvent[], plainBytes: number, view: string): void {
    const [first] = commits;
    if (!first) return;
    this.appends.set(keyOf(view, catalog, first.revision), commits, { size: plainBytes });
    this.news.emit('append', catalog, first.revision + commits.length - 1, view === this.view() ? commits : []);
  }

  /** The whole commits that follow `revision` with no gap, if there are any at hand. */
  after(catalog: string, revision: number): MaskedEvent[] | undefined {
    const commits: MaskedEvent[] = [];
    for (;;) {
      const append = this.appends.get(keyOf(this.view(), catalog, revision + commits.length + 1));
      if (!append) return commits.length > 0 ? commits : undefined;
      commits.push(...append);
    }
  }

  /** Returns the way to stop. */
  watch(onAppend: (...append: Append) => void): () => void {
    this.news.on('append', onAppend);
    return () => this.news.off('append', onAppend);
  }
}

function keyOf(view: string, catalog: string, firstRevision: number): string {
  return `${view} ${firstRevision} ${catalog}`;
}
