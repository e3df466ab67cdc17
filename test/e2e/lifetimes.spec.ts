import { describe, expect, it } from 'vitest';
import type { CatalogCommit, DroppedObject } from '#domain';
import { type Api, pagesOf, startProtected } from '../support/access.js';

const { admin, holderOf } = await startProtected();

const run = async (sql: string, rest = {}) => {
  const { status, body, text } = await admin.request('POST', '/v1/sql', { sql, ...rest });
  expect(status, text).toBe(200);
  return body;
};
const pathOf = ({ catalog, database, name, kind }: DroppedObject) =>
  `${kind} ${[catalog, database, name].filter(Boolean).join('.')}`;

describe('a lifetime', async () => {
  const { name, C, D } = await admin.newCatalog();
  await run(`USE CATALOG ${name}; CREATE TABLE t (a INT); CREATE VIEW u AS SELECT 1 AS a;
    ALTER TABLE t RENAME TO prior; ALTER VIEW u RENAME TO t; DROP TABLE prior`);
  const [{ id: first }, { id: second }] = [
    await admin.get(`${D}/tables/t?revision=2`),
    await admin.get(`${D}/tables/t`),
  ];

  it('follows one object through renames and its drop, by any name that it has had', async () => {
    const at = (revision: number) => admin.get(`${D}/tables/t/lifetime?id=${first}&revision=${revision}`);
    const today = { name: 'prior', exists: false, drop: { revision: 6, previousRevision: 5, principal: 'admin' } };
    expect(await at(1)).toMatchObject({ name: 't', exists: false, changes: [], today });
    expect(await at(3)).toMatchObject({ name: 't', exists: true, kind: 'table', formerNames: [] });
    expect(await at(4)).toMatchObject({ name: 'prior', formerNames: [{ name: 't', isTaken: false }] });
    expect(await at(6)).toMatchObject({ ...today, formerNames: [{ name: 't', isTaken: true }], changes: [6, 4, 2] });
    expect((await admin.get(`${D}/tables/t/history?id=${first}`)).items).toHaveLength(3);
  });

  it('is of the holder of a name, or else of its last or first, and names the others', async () => {
    const predecessor = { id: first, name: 'prior', exists: false };
    expect(await admin.get(`${D}/tables/t/lifetime`)).toMatchObject({ id: second, kind: 'view', predecessor });
    expect(await admin.get(`${D}/tables/u/lifetime`)).toMatchObject({ id: second, name: 't' });
    expect(await admin.get(`${D}/tables/prior/lifetime?revision=2`)).toMatchObject({ id: first, name: 't' });
  });

  it('takes no id of an object that never had the name', async () => {
    for (const end of ['lifetime', 'history'])
      expect(await admin.refusal('GET', `${D}/tables/u/${end}?id=${first}`)).toMatch(/^404/);
  });

  it('ends with a cascade, and goes on after a restore', async () => {
    await run(`CREATE DATABASE ${name}.d; CREATE FUNCTION ${name}.d.f AS 'F'; DROP DATABASE ${name}.d CASCADE`);
    const route = `${C}/databases/d/functions/f/lifetime`;
    const { id, ...dropped } = await admin.get(route);
    expect(dropped).toMatchObject({ name: 'f', kind: 'function', exists: false, drop: { revision: 9 } });
    await admin.write('POST', `${C}/revert`, { revision: 9 });
    expect(await admin.get(route)).toMatchObject({ id, exists: true });
  });
});

describe('the list of what was dropped', async () => {
  const [{ name: a, C }, { name: b }] = [await admin.newCatalog('gone_a'), await admin.newCatalog('gone_b')];
  const long = 'd'.repeat(80);
  await run(`USE CATALOG ${a}; CREATE TABLE Renamed (a INT); ALTER TABLE Renamed RENAME TO Last_Name; DROP TABLE Last_Name;
    CREATE TABLE back (a INT); DROP TABLE back; CREATE TABLE kept (a INT); ALTER TABLE kept RENAME TO alive;
    CREATE DATABASE ${long}; CREATE VIEW ${long}.v AS SELECT 1 AS a; CREATE TABLE ${long}.secret (a INT);
    DROP DATABASE ${long} CASCADE`);
  await admin.write('POST', `${C}/revert`, { revision: 6 });
  await run(`DROP CATALOG ${b}`);
  const listed = async (query: string, who: Api = admin) =>
    (await pagesOf(who, `/v1/dropped?${query}`)).flat().map(pathOf);

  it('has each object once under its last name, newest first, and nothing that came back', async () => {
    const own = [`database ${a}.${long}`, `table ${a}.${long}.secret`, `view ${a}.${long}.v`];
    const all = [`catalog ${b}`, `database ${b}.sales`, ...own, `table ${a}.sales.Last_Name`];
    for (const size of [1, 2, 100])
      expect((await listed(`pageSize=${size}`)).filter((path) => path.includes('gone_'))).toEqual(all);
    expect(await listed(`catalog=${b}`)).toEqual(all.slice(0, 2));
    expect([await listed('q=t_nA'), await listed('q=l%25n')]).toEqual([all.slice(-1), []]);
  });

  it('holds only what the caller may see, and does not hint at the rest', async () => {
    const team = await holderOf(`read:${a}.sales`);
    expect(await listed('', team)).toEqual([`table ${a}.sales.Last_Name`]);
    expect(await team.get('/v1/dropped?q=d&pageSize=1')).toEqual({ items: [] });
    expect(await team.refusal('GET', `${C}/databases/${long}/tables/secret/lifetime`)).toMatch(/^403/);
  });
});

describe('the commits of all catalogs', () => {
  const keyOf = ({ catalog, revision }: CatalogCommit) => `${catalog}/${revision}`;

  it('are those of each catalog, by time, however they are paged', async () => {
    const names = ['feed_a', 'feed_b', 'feed_c'];
    for (const name of names) await admin.newCatalog(name);
    const creates = Array.from({ length: 18 }, (_, n) => `CREATE TABLE ${names[n % 3]}.sales.t${n} (a INT)`);
    await Promise.all(creates.map((sql) => run(sql)));
    await run('DROP CATALOG feed_b');

    const all: CatalogCommit[] = (await pagesOf(admin, '/v1/commits?pageSize=100')).flat();
    expect(all.map(({ timestamp }) => timestamp)).toEqual(
      all
        .map(({ timestamp }) => timestamp)
        .sort()
        .reverse(),
    );
    for (const catalog of names) {
      const { items } = await admin.get(`/v1/catalogs/${catalog}/commits`);
      expect(all.filter((commit) => commit.catalog === catalog)).toEqual(
        items.map((one: object) => ({ catalog, ...one })),
      );
    }
    expect((await pagesOf(admin, '/v1/commits?pageSize=2')).flat().map(keyOf)).toEqual(all.map(keyOf));
    const { timestamp: asOf } = all[9]!;
    expect((await admin.get(`/v1/commits?asOf=${asOf}`)).items).toEqual(
      all.filter(({ timestamp }) => timestamp <= asOf),
    );
    const seen = await (await holderOf('read:feed_c')).get('/v1/commits');
    expect(seen.items).toEqual(all.filter(({ catalog }) => catalog === 'feed_c'));
  });

  it('fill the pages of a reader of one database, whose tokens tell of no hidden commit', async () => {
    const { name, C, D } = await admin.newCatalog();
    const reader = await holderOf(`read:${name}.sales`);
    const hide = (n: number) => run([1, 2, 3].map((m) => `CREATE TABLE ${name}.hr.h${n}${m} (a INT)`).join(';'));
    const listed = async (path: string) =>
      (await pagesOf(reader, path)).map((page) => page.map(({ events }: CatalogCommit) => events[0]!.type));
    const activity = `/v1/commits?catalog=${name}&pageSize=3`;
    await run(`USE CATALOG ${name}; CREATE DATABASE hr; CREATE TABLE t (a INT, p INT) PARTITIONED BY (p)`);
    await hide(1);
    expect(await listed(activity)).toEqual([['TableCreated', 'CatalogCreated']]);

    await run(`USE CATALOG ${name}; ALTER TABLE t ADD PARTITION (p = 1); ALTER DATABASE hr SET ('a' = 'b');
      ALTER DATABASE sales SET ('a' = 'b'); ALTER CATALOG ${name} COMMENT 'Lake'`);
    await admin.write('PUT', `${D}/tables/t/statistics`, { rowCount: 1 });
    await run(`USE CATALOG ${name}; ALTER TABLE t RENAME TO u; DROP TABLE u`);
    const before = await reader.get(activity);
    await hide(2);
    expect(await reader.get(activity)).toEqual(before);
    for (const path of [activity, `${C}/commits?pageSize=3`]) {
      expect(await listed(path)).toEqual([
        ['TableDropped', 'TableRenamed', 'StatisticsAltered'],
        ['CatalogAltered', 'DatabaseAltered', 'PartitionCreated'],
        ['TableCreated', 'CatalogCreated'],
      ]);
    }
  });

  it('name a drop at the end of a long script', async () => {
    const { name } = await admin.newCatalog();
    const creates = Array.from({ length: 12 }, (_, n) => `CREATE TABLE t${n} (a INT)`).join(';');
    await run(`CREATE VIEW ${name}.sales.v AS SELECT 1 AS a`);
    await run(`USE CATALOG ${name}; ${creates}; ALTER TABLE t0 RENAME TO u; DROP VIEW v`, { atomic: true });
    for (const who of [admin, await holderOf(`read:${name}.sales`)]) {
      const { items } = await who.get(`/v1/commits?catalog=${name}`);
      expect(items[0].laterDrops).toEqual([{ type: 'TableDropped', database: 'sales', name: 'v', kind: 'VIEW' }]);
    }
  });
});
