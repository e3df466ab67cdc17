import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type BeforeApplicationShutdown, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { toCloudEvent } from '#domain';
import { Stores } from '#events';
import { Logger } from '#server';
import { headOfFeed } from '../reading/read-feed.query.js';

/** Often enough to keep proxies from closing a quiet connection. */
const HEARTBEAT_MS = 5000;

/** Serves the feed as server-sent events. */
@Injectable()
export class LiveFeeds implements BeforeApplicationShutdown {
  private readonly open = new Set<AbortController>();

  constructor(
    private readonly stores: Stores,
    private readonly logger: Logger,
  ) {}

  async serve(catalog: string, after: number, reply: FastifyReply): Promise<void> {
    const feed = new AbortController();
    const response = reply.raw.once('close', () => feed.abort());
    await headOfFeed(this.stores.log, catalog);

    reply.hijack();
    response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' }).flushHeaders();
    this.open.add(feed);
    try {
      await this.pump(catalog, after, response, feed.signal);
    } catch (error) {
      if (!feed.signal.aborted) this.logger.failure('A live feed was cut off', error, { catalog });
    } finally {
      this.open.delete(feed);
      response.end();
    }
  }

  /** They never end by themselves, so the server would wait for them. */
  beforeApplicationShutdown(): void {
    for (const feed of this.open) feed.abort();
  }

  private async pump(catalog: string, after: number, response: ServerResponse, signal: AbortSignal): Promise<void> {
    const { log } = this.stores;
    // The next batch is read only when the client has taken this one, so a slow reader costs no memory.
    const send = async (text: string): Promise<unknown> => response.write(text) || once(response, 'drain', { signal });
    for await (const events of log.follow(catalog, after, { signal, pollMs: HEARTBEAT_MS })) {
      if (events.length === 0) await send(':\n\n');
      for (const recorded of events) {
        await send(`id: ${recorded.revision}\ndata: ${JSON.stringify(toCloudEvent(log.id, catalog, recorded))}\n\n`);
      }
      await nextTurn();
    }
  }
}
