import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { connect } from 'node:net';
import { describe, expect, it } from 'vitest';
import { ANNALOG } from '../support/program.js';
import { eventually } from '../support/receiver.js';
import { startServer, table } from '../support/server.js';

const [node, program] = ANNALOG as [string, string];
const server = await startServer(
  { ANNALOG_LIMITS_SESSIONS: '4', ANNALOG_LIMITS_LIVE_FEEDS: '40', ANNALOG_LIMITS_TEMPORARY_OBJECTS: '5' },
  [node, '--max-old-space-size=512', program, 'serve', '-D', 'table.catalog-store.kind=generic_in_memory'],
);
const C = '/v1/catalogs/default_catalog';
const D = `${C}/databases/default_database`;
const MIB = 2 ** 20;

const times = <T>(count: number, item: (index: number) => T) => Array.from({ length: count }, (_, n) => item(n));
const chain = (terms: number) => `${'a+'.repeat(terms - 1)}a`;
const computed = (...expressions: string[]) => ({
  columns: [{ name: 'a', type: 'INT' }, ...expressions.map((expression, n) => ({ name: `b${n}`, expression }))],
});

async function metric(name: string) {
  return Number(new RegExp(`^${name} (.+)$`, 'm').exec(await server.get('/metrics'))?.[1]);
}

await server.sql(`CREATE TABLE wide (${times(9000, (n) => `c${n} INT`).join()}, b AS ${'c0 + '.repeat(1999)}c0)`);

describe('under a heap of 512 MiB', () => {
  const comment = (n: number) => [{ type: 'modifyColumnComment', name: 'c1', comment: `${n}` }];
  const path = { database: 'default_database', name: 'wide' };

  it.each<[string, string, () => unknown, RegExp]>([
    ['many tiny values', `${D}/tables`, () => `[${times(100, () => `[${'{},'.repeat(40_000)}{}]`).join()}]`, /values/],
    ['deep JSON', `${D}/tables`, () => '['.repeat(8e6), /64 levels/],
    ['many options', `${D}/tables`, () => `{"options":{${times(500_000, (n) => `"${n}":""`).join()}}}`, /50000 items/],
    ['a vast expression', `${D}/tables`, () => table('t', computed(chain(7e6))), /400000 words/],
    ['many long expressions', `${D}/tables`, () => table('t', computed(...times(9000, () => chain(800)))), /in all/],
    ['a vast query', `${D}/tables`, () => table('t', { kind: 'VIEW', originalQuery: chain(7e6) }), /400000 words/],
    ['a vast statement', '/v1/sql', () => ({ sql: `CREATE TABLE t (a INT, b AS ${chain(7e6)})` }), /400000 words/],
    ['a vast job', '/v1/sql', () => ({ sql: `SELECT ${chain(7e6)}` }), /4000000 words/],
    ['empty statements', '/v1/sql', () => ({ sql: ';'.repeat(15e6) }), /400000 words/],
    [
      'many changes to a wide table',
      `${C}/batch`,
      () => ({ commands: times(20_000, (n) => ({ type: 'AlterTable', path, alteration: comment(n) })) }),
      /A commit/,
    ],
  ])('refuses %s, and goes on', async (_, route, body, detail) => {
    const refusal = await server.request('POST', route, body());
    expect(refusal.body).toMatchObject({ code: 'too_large', detail: expect.stringMatching(detail) });
    expect(await server.names(`${D}/tables`)).toEqual(['wide']);
  });

  it('takes large requests in turn, whether or not they say their length', async () => {
    const body = JSON.stringify({ sql: `-- ${'x'.repeat(15 * MIB)}\nSHOW TABLES` });
    const send = async (inChunks: boolean) => {
      const outgoing = request(`${server.url}/v1/sql`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
      });
      if (inChunks) outgoing.write(' ');
      const [response] = (await once(outgoing.end(body), 'response')) as [IncomingMessage];
      return response.resume().statusCode;
    };
    expect(await Promise.all(times(8, (n) => send(n % 2 === 0)))).toEqual(times(8, () => 200));
  });

  it('frees the room of an upload that is cut off, even behind another request of its connection', async () => {
    const { hostname, port, host } = new URL(server.url);
    const feed = `GET ${C}/events HTTP/1.1\r\nHost: ${host}\r\nAccept: text/event-stream\r\n\r\n`;
    const upload = `POST /v1/sql HTTP/1.1\r\nHost: ${host}\r\nContent-Length: ${16 * MIB}\r\n\r\n${' '.repeat(40_000)}`;
    for (let n = 0; n < 2; n++) {
      const socket = connect(Number(port), hostname);
      socket.write(feed + upload);
      expect(String(await once(socket, 'data'))).toMatch(/^HTTP\/1.1 200/);
      socket.destroy();
    }
    expect((await server.request('POST', '/v1/sql', { sql: `${' '.repeat(MIB)}SHOW TABLES` })).status).toBe(200);
  });

  it('does not keep a script in memory for the sake of a name in it', async () => {
    const { name } = await server.newCatalog();
    // Of two bytes a character, so that these few would fill the heap.
    const padding = `-- ${'x'.repeat(15 * MIB)}ā\n`;
    for (let n = 0; n < 20; n++)
      await server.sql(`${padding}CREATE TABLE ${name}.sales.a_long_name_number_${n} (a INT)`);
    expect(await server.names(`/v1/catalogs/${name}/databases/sales/tables`)).toHaveLength(20);
  });
});

describe('sessions', () => {
  const open = async () => (await server.request('POST', '/v1/sessions', {})).body.id as string;
  const run = (id: string, sql: string) => server.request('POST', `/v1/sessions/${id}/statements`, { sql });
  const close = (id: string) => server.write('DELETE', `/v1/sessions/${id}`);

  it('are capped, at half of the limit for one principal, and none is ended to make room', async () => {
    const ids = [await open(), await open()];
    const refusal = await server.request('POST', '/v1/sessions', {});
    expect([refusal.status, refusal.body.code, refusal.headers.get('retry-after')]).toEqual([429, 'rate_limited', '1']);
    expect((await run(ids[0]!, 'SHOW TABLES')).status).toBe(200);

    await close(ids.pop()!);
    for (const id of [...ids, await open()]) await close(id);
    expect(await metric('annalog_sessions')).toBe(0);
  });

  it('hold only so many objects, temporary or in memory, and a DROP makes room', async () => {
    const id = await open();
    await run(
      id,
      "CREATE CATALOG scratch WITH ('type' = 'generic_in_memory'); CREATE TABLE scratch.`default`.t (a INT)",
    );
    const { body } = await run(id, times(9, (n) => `CREATE TEMPORARY TABLE t${n} (a INT);`).join('\n'));
    expect(body).toMatchObject({ code: 'too_large', line: 4, detail: expect.stringContaining('5 temporary') });
    expect((await run(id, 'DROP TEMPORARY TABLE t0; CREATE TEMPORARY TABLE t3 (a INT)')).status).toBe(200);
    await close(id);
  });

  it.each([
    ['objects', (n: number) => `CREATE TEMPORARY TABLE t${n} (a INT) COMMENT '${'x'.repeat(7 * MIB)}'`],
    ['descriptors', (n: number) => `CREATE CATALOG c${n} WITH ('type' = 'paimon', 'k' = '${'x'.repeat(7 * MIB)}')`],
    ['settings', (n: number) => `SET 'k${n}' = '${'x'.repeat(7 * MIB)}'`],
  ])('hold only so many bytes of %s, which closing gives back', async (_, statement) => {
    const id = await open();
    const answers = [];
    for (let n = 0; n < 5; n++) answers.push((await run(id, statement(n))).body.code);
    expect(answers).toEqual([...times(4, () => undefined), 'too_large']);
    expect(await metric('annalog_session_memory_bytes')).toBeGreaterThan(28 * MIB);
    await close(id);
    expect(await metric('annalog_session_memory_bytes')).toBe(0);
  });
});

describe('live feeds', () => {
  async function follow(path: string) {
    const outgoing = request(server.url + path, { headers: { accept: 'text/event-stream' }, agent: false }).end();
    const [response] = (await once(outgoing, 'response')) as [IncomingMessage];
    return response;
  }

  it('are capped, hold little for readers that do not read, and miss nothing once they do', async () => {
    const { C, D } = await server.newCatalog();
    const readers = await Promise.all(times(20, () => follow(`${C}/events`)));
    expect((await follow(`${C}/events`)).resume().statusCode).toBe(429);

    // Together they are owed more than the heap could hold.
    for (let n = 0; n < 15; n++)
      await server.write('POST', `${D}/tables`, table(`t${n}`, { comment: 'x'.repeat(2 * MIB) }));
    expect(await metric('annalog_live_feed_memory_bytes')).toBeLessThanOrEqual(32 * MIB);

    const [reader, ...others] = readers;
    for (const other of others) other.destroy();
    const ids: number[] = [];
    let rest = '';
    for await (const chunk of reader!.setEncoding('utf8')) {
      const lines = (rest + chunk).split('\n');
      rest = lines.pop()!.slice(0, 20);
      ids.push(...lines.filter((line) => line.startsWith('id: ')).map((line) => Number(line.slice(4))));
      if (ids.at(-1) === 16) break;
    }
    expect(ids).toEqual(times(17, (n) => n));
    await eventually(async () => expect(await metric('annalog_live_feeds')).toBe(0));
    expect(await metric('annalog_live_feed_memory_bytes')).toBe(0);
  });
});
