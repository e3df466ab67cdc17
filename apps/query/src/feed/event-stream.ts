import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { setTimeout as delay, setImmediate as nextTurn } from 'node:timers/promises';
import { type RecordedEvent, toCloudEvent } from '#domain';
import { Alarm, type CatalogLog } from '#events';
import type { Release } from '#server';

/** Often enough to keep proxies from closing a quiet connection. */
const HEARTBEAT_MS = 5000;
const HEARTBEAT = ':\n\n';

/** A chunk ends with the event that reaches one of these. */
const CHUNK = { events: 100, bytes: 64 * 1024 };

/** How long to wait before asking again for room for a large chunk. */
const CROWDED_MS = 1000;

export interface FeedReader {
  readonly response: ServerResponse;
  readonly signal: AbortSignal;
  /** What the reader may see of these events at this moment. It throws once its rights no longer allow the feed. */
  readonly narrow: (events: readonly RecordedEvent[]) => Promise<readonly RecordedEvent[]>;
  /** Takes the memory for a chunk that is larger than usual, if there is any left. */
  readonly takeRoom: (bytes: number) => Release | undefined;
}

/** One feed as server-sent events. It holds one chunk for its reader, and reads on only when that has been taken. */
export class EventStream {
  private release?: Release;

  constructor(
    private readonly log: CatalogLog,
    private readonly catalog: string,
    private position: number,
    private readonly reader: FeedReader,
  ) {}

  async run(): Promise<void> {
    const { response, signal } = this.reader;
    const alarm = new Alarm(signal);
    const unwatch = this.log.watch((grown = this.catalog) => grown === this.catalog && alarm.ring());
    try {
      while (!signal.aborted) {
        const outcome = await this.writePortion();
        if (outcome === 'crowded') await delay(CROWDED_MS, undefined, { signal });
        else if (outcome === 'end' && (await alarm.wait(HEARTBEAT_MS)) === 'timeout') response.write(HEARTBEAT);
        await (response.writableNeedDrain ? once(response, 'drain', { signal }) : nextTurn());
        this.release?.();
      }
    } finally {
      this.release?.();
      unwatch();
    }
  }

  /** It does not wait for the reader once it has read, so that a slow one keeps no events in memory. */
  private async writePortion(): Promise<'written' | 'end' | 'crowded'> {
    const { log, catalog, reader } = this;
    let text = '';
    const events = await log.read(catalog, this.position, CHUNK.events);
    let position = events.at(-1)?.revision;
    for (const recorded of await reader.narrow(events)) {
      const event = toCloudEvent(log.id, catalog, log.withStatement(catalog, recorded));
      text += `id: ${recorded.revision}\ndata: ${JSON.stringify(event)}\n\n`;
      if (text.length < CHUNK.bytes) continue;
      position = recorded.revision;
      break;
    }
    if (position === undefined) return 'end';

    const bytes = Buffer.from(text || HEARTBEAT);
    this.release = reader.takeRoom(bytes.length > 2 * CHUNK.bytes ? bytes.length : 0);
    if (!this.release) return 'crowded';
    reader.response.write(bytes);
    this.position = position;
    return 'written';
  }
}
