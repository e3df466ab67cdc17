import { randomUUID } from 'node:crypto';
import { onTestFinished } from 'vitest';
import type { LogEntry } from '#events';
import { EsdbEventLog, type EsdbTiming } from '../../libs/events/src/esdb/esdb-event-log.js';
import { type StandInOptions, startStandIn } from './stand-in.js';

export const STREAM = 'annalog-test';

/** For `vi.waitFor`, on a machine that may be busy. */
export const PATIENTLY = { timeout: 10_000, interval: 10 };

export const entry = (data: string | Uint8Array = '{}', metadata = '{"encoding":"json"}'): LogEntry => ({
  id: randomUUID(),
  type: 'Noted',
  data: typeof data === 'string' ? new TextEncoder().encode(data) : data,
  metadata,
});

/** A log that is closed when the test ends. Its deadline is long unless the test is about deadlines. */
export async function openLog(url: string, timing: Partial<EsdbTiming> = {}) {
  const log = await EsdbEventLog.open(url, { deadlineMs: 20_000, resubscribeMs: 20, ...timing });
  onTestFinished(() => log.close());
  return log;
}

/** A stand-in that is stopped when the test ends. */
export async function startServer(options?: StandInOptions) {
  const server = await startStandIn(options);
  onTestFinished(server.stop);
  return server;
}

export async function startLog(timing?: Partial<EsdbTiming>, options?: StandInOptions) {
  const server = await startServer(options);
  return { server, log: await openLog(server.url, timing) };
}
