import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROUTES } from '#client';
import { MAX_BULK_READS } from '#domain';
import { startProtected } from '../support/access.js';
import { ROOT, scratchFolder } from '../support/folders.js';
import { setOption, table } from '../support/server.js';

const { admin, holderOf } = await startProtected({ ANNALOG_PLUGINS: join(ROOT, 'test/fixtures/plugins/binder.js') });

const at = (name: string, database = 'sales') => ({ database, name });
const getTable = (name: string, database?: string) => ({ type: 'GetTable', path: at(name, database) }) as const;

async function inBulk(caller: typeof admin, catalog: string, reads: readonly object[], query = '') {
  const { status, body } = await caller.request('POST', `/v1/catalogs/${catalog}/reads?${query}`, { reads });
  expect(status, body.detail).toBe(200);
  return body;
}

describe('each read of a bulk read', async () => {
  const { name, C, T } = await admin.newCatalog();
  await admin.write('PUT', `/v1/secrets/${name}`, { value: 'swordfish' });
  await admin.sql(`USE CATALOG ${name}; CREATE DATABASE hr WITH ('password' = 'hunter1');
    CREATE TABLE t (a INT, d INT) PARTITIONED BY (d) WITH ('password' = 'hunter2'); ALTER TABLE t ADD PARTITION (d = 1);
    CREATE TABLE hr.people (a INT) WITH ('password' = '\${secret:${name}}'); CREATE VIEW v AS SELECT a FROM t;
    CREATE FUNCTION f AS 'F'; CREATE MODEL m INPUT (a INT) OUTPUT (b INT) WITH ('api-key' = 'hunter3')`);
  const { timestamp } = await admin.write('PATCH', T, setOption('k', 'then'));
  const { revision } = await admin.write('PATCH', T, setOption('k', 'now'));

  const reads = [
    { type: 'GetCatalog' },
    { type: 'ListDatabases' },
    { type: 'GetDatabase', name: 'hr' },
    { type: 'ListTables', database: 'sales', kind: 'VIEW' },
    { type: 'ListFunctions', database: 'hr' },
    getTable('t'),
    getTable('v'),
    getTable('people', 'hr'),
    { type: 'GetFunction', path: at('F') },
    { type: 'GetModel', path: at('m') },
    { type: 'ListPartitions', path: at('t') },
    { type: 'ListPartitions', path: at('v') },
    { type: 'GetPartition', path: at('t'), spec: { d: '1' } },
    { type: 'GetStatistics', path: at('t'), spec: { d: '1' } },
    { type: 'GetColumnStatistics', path: at('t') },
  ] as const;

  it.each(['', `read:${name}`, `read:${name}.sales`, `read:${name} secrets:${name}.sales`, 'read secrets'])(
    'is answered or refused as on its own route, with the rights "%s"',
    async (rights) => {
      const caller = await holderOf(...rights.split(' ').filter(Boolean));
      const queries = ['', 'secrets=reveal', 'secrets=copy', 'secrets=reveal&sharedToken=true', `asOf=${timestamp}`];
      for (const query of [...queries, `revision=${revision - 1}`]) {
        const singly = reads.map(async (read) => {
          const { status, body } = await caller.request('GET', `${ROUTES.ask(name, read).path}?${query}`);
          return status === 200 ? { value: body } : { problem: { ...body, title: undefined } };
        });
        expect((await inBulk(caller, name, reads, query)).items, query).toEqual(await Promise.all(singly));
      }
    },
  );

  it('shows secrets only on request, and names its revision only to a reader', async () => {
    const masked = await inBulk(admin, name, reads);
    expect(masked.revision).toBe(revision);
    expect(JSON.stringify(masked)).not.toMatch(/hunter|swordfish/);
    expect(JSON.stringify(await inBulk(admin, name, reads, 'secrets=reveal'))).toMatch(/hunter1.*hunter2.*swordfish/);
    expect(await inBulk(await holderOf(), name, [])).toEqual({ items: [] });
  });

  it('finds the dependents that other catalogs have gained since its last commit', async () => {
    const other = await admin.newCatalog();
    await admin.sql(`CREATE VIEW ${other.name}.sales.late AS SELECT a FROM ${name}.sales.t`);
    const { items } = await inBulk(admin, name, [{ type: 'GetDependents', kind: 'table', path: at('t') }]);
    expect(items).toEqual([{ value: await admin.get(`${T}/dependents`) }]);
    expect(JSON.stringify(items)).toContain('late');
  });

  it('must be well formed, or the request is refused whole', async () => {
    for (const read of [{ type: 'DropTable', path: at('t') }, getTable(''), { ...getTable('t'), secrets: 'reveal' }]) {
      expect(await admin.refusal('POST', `${C}/reads`, { reads: [read] })).toBe('400 invalid');
    }
    const tooMany = Array.from({ length: MAX_BULK_READS + 1 }, () => getTable('t'));
    expect(await admin.refusal('POST', `${C}/reads`, { reads: tooMany })).toBe('413 too_large');
    expect(await admin.refusal('POST', `${C}/reads?revision=9999`, { reads })).toBe('400 invalid');
  });
});

describe('a bulk read', () => {
  it('is of one revision while commits go on', async () => {
    const { name, D, T } = await admin.newCatalog();
    await admin.write('POST', `${D}/tables`, table('t'));
    let isAnswered = false;
    const reads = Array.from({ length: 500 }, () => getTable('t'));
    const answer = inBulk(admin, name, reads).finally(() => (isAnswered = true));
    for (let count = 0; !isAnswered; count++) await admin.write('PATCH', T, setOption('k', String(count)));
    const { revision, items } = await answer;
    expect(new Set(items.map(({ value }) => value.revision))).toEqual(new Set([revision]));
  });

  it('ends once it has 4 MiB, and goes on at its revision', async () => {
    const { name, D, T } = await admin.newCatalog();
    await admin.write('POST', `${D}/tables`, table('t', { options: { k: 'x '.repeat(350_000) } }));
    const reads = Array.from({ length: 8 }, () => getTable('t'));
    const first = await inBulk(admin, name, reads);
    expect(first.items.length).toBeLessThanOrEqual(6);
    await admin.write('DELETE', T);
    const rest = await inBulk(admin, name, reads.slice(6), `revision=${first.revision}`);
    expect(rest).toEqual({ revision: first.revision, items: first.items.slice(0, 2) });
  });

  it('has no revision in a catalog of another type, or in none', async () => {
    const folder = scratchFolder();
    const tables = { t: { columns: [{ name: 'a', type: 'STRING' }] } };
    writeFileSync(join(folder, 'sales.json'), JSON.stringify({ definition: {}, functions: {}, tables }));
    await admin.sql(`CREATE CATALOG hosted WITH ('type' = 'binder', 'folder' = '${folder}')`);
    expect(await inBulk(admin, 'hosted', [getTable('t'), getTable('u')])).toEqual({
      items: [
        { value: await admin.get('/v1/catalogs/hosted/databases/sales/tables/t') },
        { problem: expect.objectContaining({ exception: 'TableNotExistException' }) },
      ],
    });
    expect(await inBulk(admin, 'nowhere', [getTable('t')])).toEqual({
      items: [{ problem: expect.objectContaining({ exception: 'CatalogNotExistException' }) }],
    });
  });
});
