import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { type Change, ddlOf, HARMLESS, NO_COUPON, startLake } from './jobs-support.js';
import { filesOf } from './support.js';

const { server, planner, planOf, verdictsOn, lastVerdictOn } = await startLake();

describe('beside a table that Annalog cannot see', () => {
  it.each<[string, Change, string]>([
    ['a dropped table', { orders: '' }, 'SELECT * FROM pm.ods.users, orders'],
    ['a dropped function', { f: '' }, 'SELECT f(a), mine(a) FROM pm.ods.users'],
    ['a new type', { snk: 'TABLE snk (who STRING, city DATE)' }, "INSERT INTO snk SELECT *, 'x' FROM pm.ods.users"],
    ['a narrower sink', { snk: 'TABLE snk (who STRING)' }, 'INSERT INTO snk SELECT * FROM pm.ods.users'],
    ['a wider source', { snk: 'TABLE snk (who STRING, city STRING, n INT)' }, 'INSERT INTO pm.ods.users TABLE snk'],
    ['a new name', { snk: 'TABLE snk (who STRING, city STRING, n INT)' }, 'SELECT n FROM snk, pm.ods.users'],
  ])('%s is a break', async (_, change, job) => {
    expect(await verdictsOn(change, job)).toEqual(['breaks']);
  });

  it('a job that is written for the change is no break', async () => {
    const change = { snk: 'TABLE snk (who STRING, n INT, city STRING)', added: 'TABLE fresh (a INT)' };
    const verdicts = await verdictsOn(
      change,
      'INSERT INTO snk SELECT who, 1, city FROM src',
      'INSERT INTO pm.ods.users SELECT who, snk.n, city FROM snk',
      'INSERT INTO pm.ods.users SELECT *, a FROM fresh, pm.ods.more',
    );
    expect(verdicts).toEqual(['ok', 'not-understood', 'not-understood']);
  });
});

describe('a name that is not written out', () => {
  const HIVE = "SET 'table.sql-dialect' = 'hive'";
  const BREAKING = [
    'INSERT INTO snk SELECT coupon, coupon FROM ${DB}.orders',
    'SELECT coupon FROM {{ db }}.orders',
    'SELECT coupon FROM `${DB}`.orders',
    'SELECT coupon FROM $DB.orders',
    'SELECT coupon FROM ${CAT}.`default`.orders',
    'SELECT coupon FROM orders${SUFFIX}',
    'SELECT coupon FROM ${TABLE}',
    "SELECT coupon FROM src, {{ ref('orders') }}",
    'SELECT coupon FROM ${DB}.${PREFIX}s',
    'SELECT coupon FROM ${DB}.orders WHERE id > ${LEAST}',
    'INSERT INTO lake.`default`.snk SELECT coupon, ${CITY} FROM ${DB}.orders',
    "INSERT INTO ${DB}.orders VALUES (1, 'a', NULL)",
    'USE ${CAT}.${DB}; SELECT coupon FROM orders',
    'CREATE TEMPORARY VIEW v AS SELECT * FROM ${DB}.orders; SELECT coupon FROM v',
    "CREATE CATALOG l WITH ('type' = 'annalog', 'catalog' = '${CAT}'); SELECT coupon FROM l.`default`.orders",
    `${HIVE}; SELECT COUPON FROM ORDERS`,
    `${HIVE}; INSERT INTO TABLE snk SELECT COUPON, 'x' FROM orders`,
  ];
  /** Each script is a file of its own, so that one plan judges them all. */
  async function findingsIn(change: Change, scripts: string[]) {
    const jobs = filesOf(Object.fromEntries(scripts.map((script) => [script, script])));
    const { broken, unchecked } = (await planner.plan('lake', ddlOf(change), { jobs })).report;
    const filesIn = (found: readonly { file?: string }[]) => [...new Set(found.map(({ file }) => file))];
    const listedAs = (wanted: string) => filesIn(unchecked.filter(({ status }) => status === wanted));
    return { breaks: filesIn(broken), already: listedAs('already-broken'), unknown: listedAs('not-understood') };
  }

  it('hides no dropped column, and is otherwise not understood', async () => {
    expect((await findingsIn(NO_COUPON, BREAKING)).breaks).toEqual(BREAKING);
    expect(await findingsIn(HARMLESS, BREAKING)).toEqual({ breaks: [], already: [], unknown: BREAKING });
  });

  it.each<[Change, string]>([
    [{ orders: '' }, 'SELECT 1 FROM ${DB}.orders'],
    [{ f: '' }, 'USE ${DB}; SELECT f(1)'],
    [{ snk: 'TABLE snk (who STRING, city DATE)' }, "INSERT INTO ${DB}.snk VALUES ('a', 'b')"],
  ])('does not hide %j in %s', async (change, job) => {
    expect(await lastVerdictOn(change, job)).toBe('breaks');
  });

  it('is no break where it cannot mean what goes', async () => {
    const found = await findingsIn(NO_COUPON, [
      'SELECT id FROM ${DB}.orders',
      'SELECT * FROM ${TABLE}',
      'SELECT coupon FROM ${DB}.vouchers',
      'SELECT coupon FROM orders_${ENV}',
      'SELECT coupon FROM ods_${ENV}.orders',
      'SELECT coupon FROM pm.${DB}.orders',
      'SELECT coupon FROM ${CAT}.ods.orders',
      'SELECT v.coupon FROM ${DB}.orders, pm.ods.vouchers v',
      'SELECT coupon, ${MORE}, EXTRACT(DAY FROM ${TIME}) FROM pm.ods.vouchers',
      'INSERT INTO ${SINK} SELECT coupon FROM pm.ods.vouchers',
      'CREATE TEMPORARY TABLE orders${N} (coupon ${TYPE}); SELECT coupon FROM orders${N}',
      "CREATE CATALOG ${CAT} WITH ('type' = 'paimon'); SELECT coupon FROM ${CAT}.`default`.orders",
      `${HIVE}; SELECT ID FROM ORDERS`,
    ]);
    expect([found.breaks, found.already]).toEqual([[], []]);
  });
});

describe("a script's names", () => {
  const attach = (options: string) => `CREATE CATALOG l WITH ('type' = 'annalog', 'catalog' = 'lake'${options})`;

  it.each([
    'CREATE TABLE feed (id INT); USE CATALOG lake; SELECT coupon FROM default_catalog.default_database.feed, orders',
    'CREATE TEMPORARY TABLE feed (id INT); USE lake.`default`; SELECT coupon FROM default_catalog.default_database.feed, orders',
    'CREATE TABLE orders (id INT, coupon STRING); USE CATALOG lake; SELECT coupon FROM orders',
    'CREATE TEMPORARY TABLE orders (coupon STRING); SELECT coupon FROM lake.`default`.orders',
    'CREATE TABLE orders (id INT, coupon STRING); SELECT coupon FROM orders',
    'SELECT id FROM orders; USE CATALOG hosted; USE CATALOG lake; SELECT coupon FROM orders',
    'USE CATALOG lake; CREATE TEMPORARY TABLE orders (coupon INT); DROP TEMPORARY TABLE orders; SELECT coupon FROM orders',
    'USE CATALOG lake; CREATE TEMPORARY VIEW orders AS SELECT * FROM orders; SELECT coupon FROM orders',
    'USE CATALOG hosted; CREATE TABLE t LIKE lake.`default`.orders; ALTER TABLE t RENAME TO u; SELECT coupon FROM u',
    `${attach('')}; USE CATALOG l; SELECT coupon FROM orders`,
    `${attach(", 'lower-case-names' = 'true'")}; SELECT coupon FROM l.\`DEFAULT\`.Orders`,
  ])("reach the catalog's table in %s", async (job) => {
    const lines = job.split('; ');
    expect(await verdictsOn(NO_COUPON, ...lines)).toEqual(lines.map(() => 'ok').with(-1, 'breaks'));
    expect(await verdictsOn(HARMLESS, ...lines)).toEqual(lines.map(() => 'ok'));
  });

  it.each([
    'CREATE TABLE orders (coupon STRING); INSERT INTO lake.`default`.snk SELECT coupon, coupon FROM orders',
    'CREATE TABLE orders (coupon STRING, own INT); SELECT coupon, own FROM orders',
    'CREATE TABLE orders (coupon STRING); USE CATALOG lake; USE CATALOG default_catalog; SELECT coupon FROM orders',
    'USE CATALOG lake; CREATE TEMPORARY TABLE orders (coupon STRING); SELECT coupon FROM orders',
    "CREATE CATALOG lake WITH ('type' = 'generic_in_memory'); USE CATALOG lake; CREATE TABLE orders (coupon STRING); SELECT coupon FROM orders",
    'USE CATALOG lake; DROP TABLE orders; CREATE TABLE orders (coupon STRING); SELECT coupon FROM orders',
    'CREATE TABLE t (a INT); ALTER TABLE t ADD (coupon STRING, c AS coupon); SELECT c FROM t',
  ])("reach only the script's own in %s", async (job) => {
    const lines = job.split('; ');
    expect(await verdictsOn(NO_COUPON, ...lines)).toEqual(lines.map(() => 'ok'));
  });

  it('mean the table that is created after a CREATE that cannot be parsed', async () => {
    const lines = ['CREATE TABLE t (a INT(11))', 'CREATE TABLE t LIKE lake.`default`.orders', 'SELECT coupon FROM t'];
    expect(await verdictsOn(NO_COUPON, ...lines)).toEqual(['not-understood', 'ok', 'breaks']);
  });

  it.each([
    'SELECT coupon FROM absent.db.orders',
    'USE CATALOG absent; SELECT coupon FROM orders',
    'USE absent.db',
    "CREATE CATALOG lake WITH ('type' = 'paimon'); SELECT coupon FROM lake.`default`.orders",
    `${attach(", 'as-of' = '0'")}; SELECT coupon FROM l.\`default\`.orders`,
    'SELECT coupon FROM default_catalog.default_database.orders',
    "EXECUTE PLAN '/plans/orders.json'",
  ])('are not understood in %s', async (job) => {
    expect(await lastVerdictOn(NO_COUPON, job)).toBe('not-understood');
  });
});

describe('a space that Flink does not read', () => {
  it.each([
    ['SELECT id\u00a0FROM orders', 1, 10, '00A0'],
    ['SELECT 1;\n\u3000SELECT 2', 2, 1, '3000'],
    ['CREATE TEMPORARY TABLE t (a\u202fINT)', 1, 28, '202F'],
    ["SELECT /*+ STATE_TTL(\u00a0'orders' = '1d') */ id FROM orders", 1, 22, '00A0'],
    ['SELECT 1\ufeff;', 1, 9, 'FEFF'],
  ])('fails %j', async (job, line, column, code) => {
    expect((await planOf(HARMLESS, job)).report.unchecked).toEqual([
      { status: 'already-broken', file: 'j.sql', line, column, problem: expect.stringContaining(`U+${code}`) },
    ]);
  });

  it('may be in a string, a name or a comment, and hides no break', async () => {
    const verdicts = await verdictsOn(
      NO_COUPON,
      "SELECT 'a\u00a0b' AS `c\u00a0d` /* \u00a0 */ FROM orders",
      'SELECT\u00a0coupon FROM orders',
    );
    expect(verdicts).toEqual(['ok', 'breaks,already-broken']);
  });
});

it('reads Flink SQL by any of its names, and names the other files that might be jobs', async () => {
  const ddl = await mkdtemp(join(tmpdir(), 'annalog-'));
  onTestFinished(() => rm(ddl, { recursive: true }));
  const jobs = join(ddl, 'jobs');
  await mkdir(jobs);
  await writeFile(join(ddl, 'a.sql'), ddlOf(NO_COUPON)['a.sql']);
  const checked = ['a.sql', 'b.flinksql', 'c.FQL', 'd.sql.j2'];
  for (const name of [...checked, 'e.yaml', 'f', 'README', 'notes.md', '.hidden']) {
    await writeFile(join(jobs, name), `${name.endsWith('j2') ? "{# it's daily #}" : ''} SELECT coupon FROM orders`);
  }
  const report = JSON.parse((await server.cli(['plan', ddl, '--catalog', 'lake', '--jobs', jobs, '--json'])).stdout);
  expect(report.broken.map(({ file }: { file: string }) => basename(file))).toEqual(checked);
  expect(report.notes).toEqual([
    `Not checked as jobs, since they are not named as SQL: ${join(jobs, 'e.yaml')}, ${join(jobs, 'f')}.`,
  ]);
});
