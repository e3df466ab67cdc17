import { describe, expect, it } from 'vitest';
import { applyPlan } from '#planning';
import { type Change, HARMLESS, NO_COUPON, startLake } from './jobs-support.js';

const { planner, planOf, verdictsOn, lastVerdictOn } = await startLake();

describe('a dropped column', () => {
  it.each([
    'INSERT INTO pm.ods.coupons SELECT id, coupon FROM orders',
    'INSERT INTO pm.ods.coupons SELECT * FROM orders',
    'INSERT INTO pm.ods.coupons (a, b, c) SELECT * FROM orders',
    'SELECT name, o.coupon FROM pm.ods.users u JOIN orders o ON u.id = o.id',
    'SELECT name, coupon FROM pm.ods.users u JOIN orders o ON u.id = o.id',
    'SELECT 1 FROM pm.ods.users JOIN orders USING (coupon)',
    'SELECT 1 FROM pm.ods.users JOIN orders ON TRUE JOIN pm.ods.more USING (coupon)',
    'SELECT * FROM pm.ods.users WHERE code IN (SELECT coupon FROM orders)',
    'SELECT coupon FROM (SELECT * FROM orders, pm.ods.users)',
    'SELECT * FROM pm.ods.users UNION ALL SELECT * FROM orders',
    'WITH u AS (SELECT * FROM pm.ods.users) SELECT u.name, MAX(coupon) FROM u, orders GROUP BY name',
    "SELECT coupon FROM TABLE(TUMBLE(TABLE pm.ods.users, DESCRIPTOR(t), INTERVAL '1' HOUR)), orders",
    'SELECT word, coupon FROM orders, LATERAL TABLE(words(id))',
    'SELECT pm.ods.shout(coupon) FROM orders',
    'SELECT x.* FROM orders, UNNEST(mine(coupon)) AS x',
    'SELECT * FROM ML_PREDICT(TABLE orders, MODEL pm.ods.m, DESCRIPTOR(coupon))',
    'EXECUTE STATEMENT SET BEGIN INSERT INTO pm.ods.a SELECT 1; INSERT INTO pm.ods.b SELECT coupon FROM orders',
    'EXPLAIN CHANGELOG_MODE INSERT INTO pm.ods.b SELECT coupon FROM orders',
    'CREATE TABLE pm.ods.copy AS SELECT coupon FROM orders',
    'CREATE TEMPORARY VIEW v AS SELECT * FROM orders, pm.ods.users; SELECT coupon FROM v',
    'CREATE TEMPORARY TABLE u (x INT) LIKE pm.ods.users; SELECT x, y, coupon FROM u, orders',
    'CREATE TABLE pm.ods.copy LIKE orders; SELECT coupon FROM pm.ods.copy, pm.ods.users',
    "CREATE CATALOG pm WITH ('type' = 'paimon'); USE CATALOG pm; INSERT INTO t SELECT coupon FROM lake.`default`.orders",
    "DELETE FROM orders WHERE coupon = 'x'",
    "UPDATE orders SET coupon = 'x'",
    'SELECT coupon FROM orders WHERE id > ${LEAST}',
    'CREATE TEMPORARY VIEW v AS SELECT ?! FROM src; SELECT who, coupon FROM v, orders',
  ])('is not hidden by what Annalog cannot see in %s', async (job) => {
    expect(await lastVerdictOn(NO_COUPON, job)).toBe('breaks');
    expect(await lastVerdictOn(HARMLESS, job)).toBe('not-understood');
  });

  it.each([
    'SELECT gone, coupon FROM orders',
    'SELECT gone || coupon FROM orders',
    'SELECT coupon FROM gone JOIN orders ON TRUE',
    'INSERT INTO gone SELECT coupon FROM orders',
    'INSERT INTO snk SELECT id, id, coupon FROM orders',
    'SELECT CASE WHEN ts THEN 1 ELSE CHAR_LENGTH(coupon) END FROM orders',
    'SELECT 1 FROM orders WHERE MAX(coupon) IS NULL',
    'SELECT id FROM orders GROUP BY ts ORDER BY MAX(coupon)',
    'SELECT /*+ NO_SUCH_HINT(orders) */ coupon FROM orders',
    'SELECT coupon FROM orders JOIN src',
    'SELECT coupon FROM src AS orders, orders',
    'SELECT 1, 2 UNION SELECT 1 UNION SELECT coupon, 1 FROM orders',
    'SELECT NULL, coupon FROM orders',
    'SELECT coupon FROM src AS s (one_name), orders',
    "SELECT coupon FROM TABLE(TUMBLE(TABLE orders, DESCRIPTOR(id), INTERVAL '1' HOUR))",
    'SELECT * FROM orders MATCH_RECOGNIZE (ORDER BY id + 1 MEASURES A.coupon AS c PATTERN (A) DEFINE A AS gone)',
    'CREATE TEMPORARY VIEW v AS SELECT gone, * FROM orders; SELECT coupon FROM v',
    'CREATE TEMPORARY TABLE t (a AS gone, b AS coupon) LIKE orders',
    'CREATE TEMPORARY TABLE t (a INT PRIMARY KEY) LIKE orders; SELECT coupon FROM t',
  ])('is not hidden by the older mistake in %s', async (job) => {
    expect(await lastVerdictOn(NO_COUPON, job)).toBe('breaks');
    expect(await lastVerdictOn(HARMLESS, job)).toBe('already-broken');
  });

  it('is no break for a statement that does not use it', async () => {
    const verdicts = await verdictsOn(
      NO_COUPON,
      'INSERT INTO pm.ods.ids SELECT id, name FROM orders, pm.ods.users',
      'SELECT coupons FROM orders',
      'DELETE FROM orders WHERE id = 1',
      'SELECT * FROM orders',
    );
    expect(verdicts).toEqual(['not-understood', 'already-broken', 'not-understood', 'ok']);
  });

  it('is a break where its name would mean an outer column', async () => {
    const job =
      'SELECT 1 FROM (SELECT who AS coupon FROM src) WHERE EXISTS (SELECT 1 FROM orders WHERE coupon IS NULL)';
    expect(await verdictsOn(NO_COUPON, job)).toEqual(['breaks']);
  });

  it('is pointed at, and stops an apply that only allows the drop', async () => {
    const plan = await planOf(NO_COUPON, 'INSERT INTO pm.ods.coupons\nSELECT gone, coupon FROM orders');
    expect(plan.report.broken).toEqual([
      { kind: 'job', file: 'j.sql', line: 2, column: 14, problem: 'There is no column `coupon` here.' },
    ]);
    await expect(applyPlan(planner.log.commands, plan, { allowDrop: true })).rejects.toThrow(
      /breaks the job at j.sql:2/,
    );
  });
});

describe('a dropped watermark', () => {
  const NO_WATERMARK = { orders: 'TABLE orders (id INT, coupon STRING, ts TIMESTAMP(3))' };

  it('is a break where a streaming job needs a time attribute', async () => {
    const verdicts = await verdictsOn(
      NO_WATERMARK,
      'CREATE TEMPORARY TABLE clicks (at_ts TIMESTAMP(3), WATERMARK FOR at_ts AS at_ts)',
      'SELECT id, ts FROM orders ORDER BY ts LIMIT 3',
      'SELECT id FROM orders ORDER BY ts, id',
      'SELECT ts, id FROM orders ORDER BY 1',
      "SELECT id FROM TABLE(TUMBLE(TABLE orders, DESCRIPTOR(ts), INTERVAL '1' HOUR))",
      "SELECT COUNT(*) FROM orders GROUP BY TUMBLE(ts, INTERVAL '1' HOUR)",
      'SELECT SUM(id) OVER (ORDER BY ts) FROM orders',
      'SELECT id FROM orders o JOIN src FOR SYSTEM_TIME AS OF o.ts ON who = coupon',
      'SELECT id FROM clicks JOIN orders FOR SYSTEM_TIME AS OF at_ts ON id = 1',
      'SELECT * FROM orders MATCH_RECOGNIZE (ORDER BY ts MEASURES A.id AS n PATTERN (A) DEFINE A AS id > 0)',
    );
    expect(verdicts).toEqual(['ok', 'ok', ...Array(8).fill('breaks')]);
  });

  it('is none while the script is in batch mode', async () => {
    const sorted = 'SELECT id FROM orders ORDER BY ts';
    const verdicts = await verdictsOn(NO_WATERMARK, "SET 'execution.runtime-mode' = 'batch'", sorted, 'RESET', sorted);
    expect(verdicts).toEqual(['ok', 'ok', 'ok', 'breaks']);
  });
});

describe("a versioned table's primary key", () => {
  it.each([
    ['', ['breaks', 'breaks', 'breaks']],
    [', PRIMARY KEY (id, zone) NOT ENFORCED', ['breaks', 'breaks', 'ok']],
    [', PRIMARY KEY (id) NOT ENFORCED', ['ok', 'ok', 'ok']],
  ])('must be all in the condition of a temporal join, given %j', async (key, expected) => {
    const join = 'SELECT coupon FROM orders o JOIN rates FOR SYSTEM_TIME AS OF o.ts r';
    const verdicts = await verdictsOn(
      { rates: `TABLE rates (id INT, zone INT, ts TIMESTAMP(3), WATERMARK FOR ts AS ts${key})` },
      `${join} ON o.id = r.id`,
      `${join} USING (id)`,
      `${join} ON o.id = r.id AND zone = o.id`,
      'CREATE TEMPORARY TABLE clicks (id INT, seen AS PROCTIME())',
      'SELECT zone FROM clicks JOIN rates FOR SYSTEM_TIME AS OF seen ON clicks.id = rates.id',
    );
    expect(verdicts).toEqual([...expected, 'ok', 'ok']);
  });
});

describe('values that go by position', () => {
  const table = (name: string, ...columns: string[]) => ({
    [name]: `TABLE ${name} (\n${columns.map((column) => column.replace(/^\w+/, '$& STRING,')).join('\n')}\n)`.replace(
      /,([^,]*)$/,
      '$1',
    ),
  });
  const was = (name: string, former: string) => `${name} -- annalog: renamed from ${former}`;
  const SINK_SWAPPED = table('snk', 'city', 'who');
  const SOURCE_SWAPPED = table('src', 'city', 'who');
  const [ROW, SWAPPED_ROW] = ['ROW<who STRING, city STRING>', 'ROW<city STRING, who STRING>'];
  const deep = (name: string, row: string, element: string) => ({
    [name]: `TABLE ${name} (r ${row}, many ARRAY<${element}>)`,
  });
  const renamedSource = (...columns: string[]) => ({ ...table('src', ...columns), named: '' });

  it.each<[Change, string]>([
    [SINK_SWAPPED, 'INSERT INTO snk SELECT who, city FROM src'],
    [SINK_SWAPPED, "INSERT INTO snk VALUES ('a', 'b')"],
    [SINK_SWAPPED, 'INSERT INTO snk SELECT UPPER(who), LOWER(who) FROM src'],
    [SINK_SWAPPED, 'INSERT INTO snk SELECT a.who, b.who FROM src a, src b'],
    [SINK_SWAPPED, 'INSERT INTO snk SELECT * FROM pm.ods.users'],
    [SINK_SWAPPED, 'INSERT INTO snk SELECT gone, city FROM src'],
    [SINK_SWAPPED, 'CREATE TEMPORARY TABLE t LIKE snk; INSERT INTO t SELECT who, city FROM src'],
    [table('snk', 'city', 'zip'), 'INSERT INTO snk SELECT who, city FROM src'],
    [table('snk', 'zip', 'who'), 'INSERT INTO snk SELECT who, city FROM src'],
    [table('snk', was('town', 'city'), was('person', 'who')), 'INSERT INTO snk SELECT who, city FROM src'],
    [SOURCE_SWAPPED, 'INSERT INTO snk SELECT * FROM src'],
    [SOURCE_SWAPPED, 'INSERT INTO snk (who, city) TABLE src'],
    [SOURCE_SWAPPED, 'INSERT INTO pm.ods.users SELECT s.*, 1 FROM src s'],
    [SOURCE_SWAPPED, 'INSERT INTO snk WITH s AS (SELECT * FROM src) SELECT * FROM (SELECT * FROM s)'],
    [SOURCE_SWAPPED, 'INSERT INTO snk SELECT * FROM everything'],
    [SOURCE_SWAPPED, 'INSERT INTO snk SELECT UPPER(a), LOWER(b) FROM listed'],
    [SOURCE_SWAPPED, 'CREATE TEMPORARY VIEW v AS SELECT * FROM everything; INSERT INTO snk SELECT * FROM v'],
    [SOURCE_SWAPPED, 'CREATE TEMPORARY VIEW v (a, b) AS SELECT * FROM src; SELECT a FROM v'],
    [SOURCE_SWAPPED, 'SELECT a FROM src AS s (a, b)'],
    [SOURCE_SWAPPED, 'SELECT who, city FROM snk UNION ALL SELECT * FROM src'],
    [SOURCE_SWAPPED, 'SELECT 1 FROM snk WHERE (who, city) IN (SELECT * FROM src)'],
    [SOURCE_SWAPPED, 'CREATE TABLE IF NOT EXISTS snk AS SELECT * FROM src'],
    [renamedSource('city', 'zip'), 'INSERT INTO snk SELECT * FROM src'],
    [renamedSource(was('town', 'city'), was('person', 'who')), 'INSERT INTO snk SELECT * FROM everything'],
    [{ named: 'VIEW named AS SELECT city, who FROM src' }, 'INSERT INTO snk SELECT * FROM named'],
    [deep('deep_snk', SWAPPED_ROW, ROW), 'INSERT INTO deep_snk SELECT r, many FROM deep'],
    [deep('deep_snk', SWAPPED_ROW, ROW), 'INSERT INTO deep_snk (r) SELECT ROW(who, city) FROM src'],
    [deep('deep_snk', SWAPPED_ROW, ROW), 'INSERT INTO deep_snk (r) SELECT r FROM pm.ods.users'],
    [deep('deep', ROW, SWAPPED_ROW), 'INSERT INTO deep_snk (many) SELECT many FROM deep'],
    [deep('deep', ROW, SWAPPED_ROW), 'SELECT a FROM deep, UNNEST(many) AS m (a, b)'],
    [deep('deep', SWAPPED_ROW, ROW), 'INSERT INTO snk SELECT r.* FROM deep'],
    [deep('deep', SWAPPED_ROW, ROW), 'INSERT INTO pm.ods.users SELECT r FROM deep'],
    [deep('deep', SWAPPED_ROW, ROW), 'SELECT CAST(r AS ROW<a STRING, b STRING>) FROM deep'],
  ])('would change places under %j in %s', async (change, job) => {
    expect(await lastVerdictOn(change, job)).toBe('breaks');
  });

  it.each<[Change, string]>([
    [SINK_SWAPPED, 'INSERT INTO snk (who, city) SELECT who, city FROM src'],
    [SOURCE_SWAPPED, 'INSERT INTO snk SELECT who, city FROM src'],
    [SOURCE_SWAPPED, 'INSERT INTO snk SELECT who, city FROM everything'],
    [SOURCE_SWAPPED, 'INSERT INTO snk SELECT * FROM named'],
    [SOURCE_SWAPPED, 'SELECT * FROM src'],
    [
      { ...table('src', 'who', 'zip', 'city'), ...table('snk', 'who', 'zip', 'city'), listed: '' },
      'INSERT INTO snk TABLE src',
    ],
    [deep('deep', SWAPPED_ROW, ROW), 'SELECT d.a.who FROM deep AS d (a, b)'],
    [deep('deep', SWAPPED_ROW, ROW), 'CREATE TEMPORARY VIEW v (a, b) AS SELECT * FROM deep'],
    [{ ...SOURCE_SWAPPED, ...SINK_SWAPPED }, 'INSERT INTO snk SELECT * FROM everything'],
    [table('snk', 'person', 'town'), 'INSERT INTO snk SELECT who, city FROM src'],
    [table('snk', was('person', 'who'), 'city'), 'INSERT INTO snk SELECT who, city FROM src'],
    [table('snk', was('city', 'who'), was('town', 'city')), 'INSERT INTO snk SELECT who, city FROM src'],
    [renamedSource('person', 'city'), 'INSERT INTO snk SELECT * FROM everything'],
    [renamedSource('person', 'city'), 'INSERT INTO snk SELECT a, b FROM listed'],
    [renamedSource('person', 'city'), 'INSERT INTO snk SELECT a, b FROM src AS s (a, b)'],
    [{ named: 'VIEW named AS SELECT UPPER(who) AS who, city FROM src' }, 'INSERT INTO snk SELECT who, city FROM named'],
    [deep('deep', SWAPPED_ROW, ROW), 'INSERT INTO snk SELECT deep.r.who, deep.r.city FROM deep'],
    [deep('deep_snk', 'ROW<person STRING, city STRING>', ROW), 'INSERT INTO deep_snk SELECT * FROM deep'],
  ])('stay in place under %j in %s', async (change, job) => {
    expect(await verdictsOn(change, job)).toEqual(['ok']);
  });

  it('are named in the finding', async () => {
    const { broken } = (await planOf(SINK_SWAPPED, 'INSERT INTO snk SELECT who AS a, city AS b FROM src')).report;
    expect(broken.map(({ problem }) => problem)).toEqual([
      'Values would change places: `city` of `snk` gets `b` now, and would get `a`.',
    ]);
  });
});
