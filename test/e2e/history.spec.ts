import { describe, expect, it } from 'vitest';
import { setOption, startServer, table } from '../support/server.js';

const api = await startServer();

const columnsOf = ({ columns }: { columns: { name: string }[] }) => columns.map(({ name }) => name).join();
const commitsOf = (results: { commit?: { revision: number; timestamp: string } }[]) =>
  results.flatMap(({ commit }) => commit ?? []);
const typesIn = async (path: string) => (await api.get(path)).items.map(({ type }: { type: string }) => type);

describe('reading the past', async () => {
  const { name, C, D, T } = await api.newCatalog();
  const [created, narrowed, dropped, recreated] = commitsOf(
    await api.sql(`USE CATALOG ${name};
      CREATE TABLE t (a INT, b INT); ALTER TABLE t DROP b; DROP TABLE t; CREATE TABLE t (z INT)`),
  );

  it('gives the table that had the name then', async () => {
    for (const [commit, columns] of [
      [created!, 'a,b'],
      [narrowed!, 'a'],
      [recreated!, 'z'],
    ] as const) {
      expect(columnsOf(await api.get(`${T}?asOf=${commit.timestamp}`))).toBe(columns);
      expect(columnsOf(await api.get(`${T}?revision=${commit.revision}`))).toBe(columns);
    }
    expect(await api.names(`${D}/tables?asOf=${dropped!.timestamp}`)).toEqual([]);
  });

  it('says that it did not exist a millisecond before', async () => {
    const { status, body } = await api.request('GET', `${T}?asOf=${Date.parse(created!.timestamp) - 1}`);
    expect([status, body.detail]).toEqual([404, expect.stringMatching(/`t` did not exist as of 20/)]);
  });

  it('means the same in every zone, and in epoch milliseconds', async () => {
    const snapshot = Date.parse(created!.timestamp);
    const inShanghai = new Date(snapshot + 8 * 3_600_000).toISOString().replace('Z', '');
    const expected = { ...(await api.get(`${T}?revision=${created!.revision}`)), snapshot };
    for (const asOf of [snapshot, `${inShanghai}%2B08:00`, `${inShanghai}+08:00`]) {
      expect(await api.get(`${T}?asOf=${asOf}`)).toEqual(expected);
    }
    const [, described] = await api.sql(`SET 'table.local-time-zone' = 'Asia/Shanghai';
      DESCRIBE ${name}.sales.t FOR SYSTEM_TIME AS OF TIMESTAMP '${inShanghai.replace('T', ' ')}'`);
    expect(described.rows.map(([column]: string[]) => column)).toEqual(['a', 'b']);
  });

  it('rounds a revision inside a commit down', async () =>
    expect(await api.refusal('GET', `${C}?revision=0`)).toBe('404 not_found CatalogNotExistException'));

  it('does not remember an answer about a time that has not passed', async () => {
    const future = `${D}/tables?asOf=${Date.now() + 3_600_000}`;
    expect(await api.names(future)).toEqual(['t']);
    await api.write('POST', `${D}/tables`, table('u'));
    expect(await api.names(future)).toEqual(['t', 'u']);
  });

  it('reaches into a dropped catalog, whose revisions go on when it is made again', async () => {
    const drop = await api.write('DELETE', C);
    expect(await api.names('/v1/catalogs')).not.toContain(name);
    expect(await api.names(`/v1/catalogs?asOf=${created!.timestamp}`)).toContain(name);
    const [shown] = await api.sql(
      `SHOW TABLES FROM ${name}.sales FOR SYSTEM_TIME AS OF TIMESTAMP '${created!.timestamp}'`,
    );
    expect(shown.rows).toEqual([['t']]);

    await api.newCatalog(name);
    expect(await api.get(C)).toMatchObject({ revision: drop.revision + 2 });
    expect(await api.names(`${D}/tables`)).toEqual([]);
    expect(columnsOf(await api.get(`${T}?asOf=${created!.timestamp}`))).toBe('a,b');
  });
});

describe("a table's history", () => {
  it('says who changed what, when and why', async () => {
    const { name, D, T } = await api.newCatalog();
    const first = await api.write('POST', `${D}/tables`, table('t'));
    const second = await api.write('PATCH', `${T}?message=tune`, setOption('k', '1'));
    const [{ commit: third }] = await api.sql(`alter table ${name}.sales.t /* why not */ set ('k'='2')`);

    const when = ({ revision, timestamp }: typeof first) => ({ revision, timestamp, principal: 'anonymous' });
    expect((await api.get(`${T}/history`)).items).toMatchObject([
      { ...when(first), type: 'TableCreated' },
      { ...when(second), type: 'TableAltered', message: 'tune', table: { options: { k: '1' } } },
      {
        ...when(third),
        statement: expect.stringMatching(/^ALTER TABLE [^*]+ SET \('k' = '2'\)$/i),
        ...setOption('k', '2'),
      },
    ]);
  });

  it('tells a renamed column from a drop and an add', async () => {
    const { name, T } = await api.newCatalog();
    await api.sql(`USE CATALOG ${name}; CREATE TABLE t (a INT, x INT);
      ALTER TABLE t DROP x; ALTER TABLE t ADD y INT; ALTER TABLE t RENAME y TO z`);
    expect((await api.get(`${T}/history`)).items.slice(1)).toMatchObject([
      { changes: [{ type: 'dropColumn', name: 'x' }] },
      { changes: [{ type: 'addColumn', column: { name: 'y' } }] },
      { changes: [{ type: 'modifyColumnName', name: 'y', newName: 'z' }] },
    ]);
  });

  it('runs through renames, to the cascade that dropped it', async () => {
    const { name, D, T } = await api.newCatalog();
    await api.write('POST', `${D}/tables`, table('t'));
    await api.write('POST', `${T}/rename`, { newName: 'u' });
    await api.write('DELETE', `${D}?cascade=true`);

    const types = ['TableCreated', 'TableRenamed', 'DatabaseDropped'];
    expect([await typesIn(`${T}/history`), await typesIn(`${D}/tables/u/history`)]).toEqual([types, types]);
    expect(await typesIn(`${T}/history?revision=2`)).toEqual(['TableCreated']);
    expect(await typesIn(`${D}/history`)).toEqual(['DatabaseCreated', 'DatabaseDropped']);
    const [{ columns, rows }] = await api.sql(`SHOW HISTORY FOR TABLE ${name}.sales.u`);
    expect(rows.map((row: string[]) => row[columns.indexOf('type')])).toEqual(types);
    expect(await api.refusal('GET', `${D}/tables/never/history`)).toBe('404 not_found TableNotExistException');
  });
});

describe('the feed', () => {
  it('has an event for each change, and none for a no-op', async () => {
    const { name, C, D } = await api.newCatalog();
    const [commit] = commitsOf(
      await api.sql(`USE CATALOG ${name};
        CREATE TABLE IF NOT EXISTS t (a INT); CREATE TABLE IF NOT EXISTS t (a INT); ALTER TABLE t RENAME TO u`),
    );
    await api.write('POST', `${D}/views`, table('v', { originalQuery: 'SELECT a FROM u' }));

    expect(await typesIn(`${C}/events?after=1`)).toEqual([
      'annalog.TableCreated',
      'annalog.TableRenamed',
      'annalog.TableCreated',
    ]);
    const page = await api.get(`${C}/events?after=1&pageSize=1`);
    expect(page.items).toMatchObject([
      {
        specversion: '1.0',
        id: `${name}/2`,
        source: expect.stringMatching(/^urn:annalog:log:/),
        time: commit!.timestamp,
        data: {
          catalog: name,
          revision: 2,
          commitRevision: 2,
          principal: 'anonymous',
          path: { database: 'sales', name: 't' },
        },
      },
    ]);
    expect(await typesIn(`${C}/events?pageToken=${page.nextPageToken}&revision=3`)).toEqual(['annalog.TableRenamed']);
  });

  it('goes on live from where a client left off, and ends with the server', async () => {
    const server = await startServer();
    const { C, D } = await server.newCatalog();
    const headers = { accept: 'text/event-stream', 'last-event-id': '0' };
    const response = await fetch(`${server.url}${C}/events?after=-1`, { headers });
    await server.write('POST', `${D}/tables`, table('t'));
    const { items } = await server.get(`${C}/events?after=0`);

    let received = '';
    let stopping;
    for await (const text of response.body!.pipeThrough(new TextDecoderStream())) {
      received += text;
      if (received.includes('TableCreated')) stopping ??= server.stop();
    }
    const events = [...received.matchAll(/^id: (\d+)\ndata: (.*)\n\n/gm)];
    expect(events.map(([, id, data]) => [id, JSON.parse(data!)])).toEqual([
      ['1', items[0]],
      ['2', items[1]],
    ]);
    expect((await stopping)?.status).toBe(0);
  });
});

describe('DDL that the log does not hold', () => {
  it('is told as notices, masked', async () => {
    await api.sql(`CREATE CATALOG mem WITH ('type' = 'generic_in_memory'); CREATE DATABASE mem.d;
      CREATE TABLE mem.d.t (a INT); ALTER TABLE mem.d.t SET ('password' = 'hunter2'); DROP TABLE IF EXISTS mem.d.nope;
      CREATE TEMPORARY VIEW elsewhere.v AS SELECT a FROM mem.d.t; DROP TEMPORARY VIEW elsewhere.v`);
    const { items } = await api.get('/v1/notices');
    expect(items).toMatchObject([
      {
        type: 'annalog.DatabaseCreated',
        data: { catalog: 'mem', temporary: false, statement: 'CREATE DATABASE mem.d' },
      },
      { type: 'annalog.TableCreated', data: { path: { database: 'd', name: 't' } } },
      { type: 'annalog.TableAltered', data: setOption('password', '******') },
      { type: 'annalog.TableCreated', data: { catalog: 'default_catalog', temporary: true, table: { kind: 'VIEW' } } },
      { type: 'annalog.TableDropped', data: { temporary: true } },
    ]);
    expect(JSON.stringify(items)).not.toContain('hunter2');
  });
});
