import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { scratchFolder } from '../support/folders.js';
import { failToStart, restart, type Server, startServer, table } from '../support/server.js';

function remove(folder: string, prefix: string) {
  for (const name of readdirSync(folder)) if (name.startsWith(prefix)) rmSync(join(folder, name), { recursive: true });
}

async function allEvents(server: Server, C: string) {
  const events = [];
  for (let page; (page = (await server.get(`${C}/events?after=${events.length - 1}`)).items).length > 0;)
    events.push(...page);
  return events;
}

describe('the data folder', () => {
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

  it('gives the same answers without its read model and snapshots', async () => {
    let server = await startServer({ ANNALOG_SNAPSHOT_INTERVAL: '2' });
    const { name, D, T } = await server.newCatalog();
    await server.sql(`USE CATALOG ${name};
      CREATE TABLE t (ms BIGINT, pos BIGINT METADATA FROM 'offset' VIRTUAL, ts AS TO_TIMESTAMP_LTZ(ms, 3), note STRING,
        WATERMARK FOR ts AS ts - INTERVAL '2' SECOND) WITH ('connector' = 'kafka');
      ALTER TABLE t SET ('topic' = 'trips'); CREATE TABLE u (a INT); DROP TABLE u`);
    const answers = () => Promise.all([T, `${T}?revision=2`, `${T}/history`, `${D}/tables?revision=4`].map(server.get));
    const before = await answers();
    expect(before[0]).toMatchObject({
      columns: [
        { name: 'ms' },
        { metadata: { key: 'offset', virtual: true } },
        { type: 'TIMESTAMP_LTZ(3)' },
        { name: 'note' },
      ],
      watermark: { column: 'ts' },
    });

    server = await restart(server);
    expect(await answers()).toEqual(before);
    await server.stop();
    remove(server.dataDir, 'read-model');
    remove(server.dataDir, 'snapshots');
    server = await restart(server);
    expect(await answers()).toEqual(before);
    expect(await server.refusal('POST', `${D}/tables`, table('t'))).toMatch(/already_exists/);
  });

  it('refuses a second server', async () => {
    const server = await startServer();
    expect(await failToStart(server.env)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/in use by another/),
    });
    await server.newCatalog();
  });

  it('refuses a read model that is of another log, or ahead of its log', async () => {
    let server = await startServer();
    await server.stop();
    const backup = scratchFolder();
    cpSync(server.dataDir, backup, { recursive: true });
    server = await restart(server);
    await server.get((await server.newCatalog()).D);
    await server.stop();

    const refusal = { status: 1, stderr: expect.stringMatching(/another event log.*annalog rebuild/) };
    remove(server.dataDir, 'log.db');
    expect(await failToStart(server.env)).toMatchObject(refusal);
    remove(server.dataDir, 'log.db');
    cpSync(backup, server.dataDir, { recursive: true, filter: (file) => !file.includes('read-model') });
    expect(await failToStart(server.env)).toMatchObject(refusal);
  });

  it('does not bring back a default catalog that was dropped', async () => {
    let server = await startServer();
    await server.write('DELETE', '/v1/catalogs/default_catalog');
    server = await restart(server);
    expect(await server.names('/v1/catalogs')).toEqual([]);
  });
});
