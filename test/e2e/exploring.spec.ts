import { describe, expect, it } from 'vitest';
import type { CommitSummary } from '#domain';
import { pagesOf, startProtected } from '../support/access.js';
import { table } from '../support/server.js';

const { admin, holderOf } = await startProtected();

async function commit(sql: string, options: object = {}) {
  const { status, body, text } = await admin.request('POST', '/v1/sql', { sql, ...options });
  expect(status, text).toBe(200);
  return body.results.findLast((result: { commit?: object }) => result.commit).commit;
}

describe('the list of commits', async () => {
  const { name, C } = await admin.newCatalog();
  await commit(`CREATE DATABASE ${name}.hr`);
  const creates = Array.from({ length: 25 }, (_, i) => `CREATE TABLE ${name}.${i < 22 ? 'hr' : 'sales'}.t${i} (a INT)`);
  const batch = await commit(creates.join(';'), { atomic: true, message: 'Load' });
  await commit(`DROP TABLE ${name}.hr.t0`);
  const rename = await commit(`ALTER TABLE ${name}.sales.t24 RENAME TO u`);
  const revisionsIn = (commits: CommitSummary[]) => commits.map(({ revision }) => revision);

  it('is newest first, and names the first events of each', async () => {
    const { items } = await admin.get(`${C}/commits`);
    expect(items).toMatchObject([
      { revision: rename.revision, events: [{ type: 'TableRenamed', database: 'sales', name: 'u' }] },
      { eventCount: 1, statement: expect.stringMatching(/^DROP TABLE/) },
      { revision: 27, firstRevision: 3, timestamp: batch.timestamp, principal: 'admin', message: 'Load' },
      { events: [{ type: 'DatabaseCreated', database: 'hr' }] },
      { firstRevision: 0, eventCount: 2, events: [{ type: 'CatalogCreated' }, { type: 'DatabaseCreated' }] },
    ]);
    expect([items[2].eventCount, items[2].events.length]).toEqual([25, 10]);
  });

  it('is paged, and ends at a time or a revision', async () => {
    expect((await pagesOf(admin, `${C}/commits?pageSize=2`)).map(revisionsIn)).toEqual([[29, 28], [27, 2], [1]]);
    expect(revisionsIn((await admin.get(`${C}/commits?revision=26`)).items)).toEqual([2, 1]);
    expect(revisionsIn((await admin.get(`${C}/commits?asOf=${batch.timestamp}`)).items)).toEqual([27, 2, 1]);
    expect((await admin.get(`${C}/commits?asOf=1000`)).items).toEqual([]);
    expect(await admin.refusal('GET', '/v1/catalogs/none/commits')).toMatch(/^404/);
  });

  it('holds only what the caller may see', async () => {
    const pages = await pagesOf(await holderOf(`read:${name}.sales`), `${C}/commits?pageSize=1`);
    expect(pages.map(revisionsIn)).toEqual([[29], [27], [1]]);
    expect(pages[1]).toMatchObject([{ eventCount: 3, events: [{ name: 't22' }, { name: 't23' }, { name: 't24' }] }]);
    expect(JSON.stringify(pages)).not.toMatch(/\bhr\b/);
  });

  it('outlives its catalog', async () => {
    const gone = await admin.newCatalog();
    await admin.write('DELETE', gone.C);
    expect((await admin.get(`${gone.C}/commits`)).items[0].events).toEqual([{ type: 'CatalogDropped' }]);
  });
});

describe('a history with order=newest', () => {
  it('is the other one reversed, page by page', async () => {
    const { name, D, T } = await admin.newCatalog();
    await admin.write('POST', `${D}/tables`, table('t'));
    for (const column of ['b', 'c']) await commit(`ALTER TABLE ${name}.sales.t ADD ${column} INT`);
    const { items } = await admin.get(`${T}/history`);
    const pages = await pagesOf(admin, `${T}/history?order=newest&pageSize=2`);
    expect(pages).toEqual([[items[2], items[1]], [items[0]]]);
    expect((await admin.get(`${T}/history?order=newest&revision=3`)).items).toEqual([items[1], items[0]]);
    expect(await admin.refusal('GET', `${D}/history?order=up`)).toBe('400 invalid');
  });
});

describe('blame', () => {
  it('gives each column the commit that last added, renamed or redefined it', async () => {
    const { name, C, D, T } = await admin.newCatalog();
    const step = (sql: string, message: string) => commit(`USE ${name}.sales; ${sql}`, { message });
    const blame = async (query = '') =>
      (await admin.get(`${T}/blame${query}`)).items.map((item: Record<string, string>) => [item.column, item.message]);
    await step('CREATE TABLE draft (a INT, b INT, c INT, d INT)', 'create');
    await step('ALTER TABLE draft RENAME b TO e', 'rename');
    await step('ALTER TABLE draft RENAME TO t', 'move');
    const widened = await step('ALTER TABLE t MODIFY c BIGINT', 'widen');
    await step("ALTER TABLE t SET ('k' = 'v')", 'option');
    const { revision } = await step('ALTER TABLE t DROP d', 'drop');
    await admin.write('POST', `${C}/revert`, { revision, message: 'revert' });
    await step('ALTER TABLE t ADD b INT FIRST', 'add');

    const now = Object.entries({ b: 'add', a: 'create', e: 'rename', c: 'widen', d: 'revert' });
    expect(await blame()).toEqual(now);
    expect(await blame('?revision=4')).toEqual(Object.entries({ a: 'create', e: 'rename', c: 'create', d: 'create' }));
    expect((await admin.get(`${T}/blame`)).items[3]).toMatchObject({
      revision: widened.revision,
      timestamp: widened.timestamp,
      principal: 'admin',
    });

    const dropped = await step('DROP TABLE t', 'drop');
    expect(await admin.refusal('GET', `${T}/blame`)).toBe('404 not_found TableNotExistException');
    await admin.write('POST', `${C}/revert`, { revision: dropped.revision });
    expect(await blame()).toEqual(now);
    expect(await admin.refusal('GET', `${D}/views/t/blame`)).toMatch(/^404/);
  });
});

describe('DDL', () => {
  it('is what SHOW CREATE prints, masked, now or in the past', async () => {
    const { name, C, D, T } = await admin.newCatalog();
    const { revision } = await commit(`USE ${name}.sales;
      CREATE TABLE t (a INT) WITH ('password' = 'hunter2'); CREATE VIEW v AS SELECT a FROM t;
      CREATE FUNCTION f AS 'F'; CREATE MODEL m WITH ('api-key' = 'hunter2')`);
    const ddl = async (path: string, query = '') => (await admin.get(`${path}/ddl${query}`)).sql;
    const shown = await admin.sql(
      `USE ${name}.sales; SHOW CREATE CATALOG ${name}; SHOW CREATE TABLE t; SHOW CREATE VIEW v; SHOW CREATE MODEL m`,
    );
    const printed = await Promise.all([C, T, `${D}/views/v`, `${D}/models/m`].map((path) => ddl(path)));
    expect(printed).toEqual(shown.slice(1).map(({ rows }: { rows: string[][] }) => rows[0]![0]));
    expect(printed.join()).not.toContain('hunter2');
    expect(await ddl(D)).toBe('CREATE DATABASE IF NOT EXISTS `sales`\n');
    expect(await ddl(`${D}/functions/F`)).toBe(`CREATE FUNCTION \`${name}\`.\`sales\`.\`f\` AS 'F' LANGUAGE JAVA\n`);

    await admin.write('DELETE', T);
    expect(await ddl(T, `?revision=${revision}`)).toBe(printed[1]);
    expect(await admin.refusal('GET', `${T}/ddl`)).toBe('404 not_found TableNotExistException');
    expect(await admin.refusal('GET', `${C}/ddl?secrets=reveal`)).toBe('400 invalid');
  });
});
