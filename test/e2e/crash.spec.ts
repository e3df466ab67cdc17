import { describe, expect, it, vi } from 'vitest';
import { restart, type Server, startServer, table } from '../support/server.js';

async function allEvents(server: Server, C: string) {
  const events = [];
  for (let page; (page = (await server.get(`${C}/events?after=${events.length - 1}`)).items).length > 0;)
    events.push(...page);
  return events;
}

describe('the log', () => {
  it('misses no acknowledged commit after kill -9 under 16 writers', async () => {
    let server = await startServer({ ANNALOG_SNAPSHOT_INTERVAL: '50' });
    const { C, D } = await server.newCatalog();
    const acknowledged = new Map<string, { revision: number; timestamp: string }>();

    for (const round of [1, 2, 3]) {
      const write = async (_: unknown, writer: number) => {
        for (let n = 0; n < 1000; n++) {
          const name = `t_${round}_${writer}_${n}`;
          const answer = await server.request('POST', `${D}/tables`, table(name)).catch(() => undefined);
          if (!answer) return;
          acknowledged.set(name, answer.body.commit);
        }
      };
      const writers = Promise.all(Array.from({ length: 16 }, write));
      await vi.waitFor(() => expect(acknowledged.size).toBeGreaterThan(round * 200), { timeout: 30_000, interval: 5 });
      await server.stop('SIGKILL');
      await writers;
      server = await restart(server);
    }

    const events = await allEvents(server, C);
    expect(events.map(({ data }) => data.revision)).toEqual(events.map((_, revision) => revision));
    for (const [name, { revision, timestamp }] of acknowledged) {
      expect([events[revision].data.path.name, events[revision].time]).toEqual([name, timestamp]);
      expect((await server.get(`${D}/tables/${name}`)).revision).toBe(revision);
    }
  });
});
