import { describe, expect, it } from 'vitest';
import { type Dataset, datasetOf, evolveJobs, type JobEvent, type JobsState, NO_JOBS } from '#domain';
import { JobCatalogs } from '../scripts/job-catalogs.js';
import { JobIndex } from './job-index.js';

const metadata = { commitRevision: 0, timestamp: 0, commandId: '', principal: 'ada' };
const after = (state: JobsState, ...events: JobEvent[]) =>
  events.reduce((earlier, event) => evolveJobs(earlier, { revision: 0, event, metadata }), state);
const push = (name: string, sql: string, home: object = { catalog: 'shop', database: 'sales' }): JobEvent => ({
  type: 'ScriptPushed',
  name,
  script: { sql, ...home, pusher: 'ada', scopes: [], options: {} },
});
const indexOf = (...events: JobEvent[]) => JobIndex.EMPTY.movedTo(after(NO_JOBS, ...events));
const DESCRIPTORS: Record<string, object> = {
  shop: { 'default-database': 'sales' },
  other: { 'default-database': 'sales' },
  alias: { catalog: 'shop', 'default-database': 'stock' },
};
const ask = (catalog: string) => Promise.resolve({ options: { type: 'annalog', ...DESCRIPTORS[catalog] } } as never);
const usersOfOrders = async (index: JobIndex, database = 'sales') =>
  (await index.naming({ catalog: 'shop', database, name: 'orders' }, new JobCatalogs({ ask }))).map(({ name }) => name);
const topic = (key: string, value: string) => datasetOf({ options: { connector: 'kafka', [key]: value } }) as Dataset;

describe('the index of jobs', () => {
  it.each([
    'INSERT INTO t SELECT * FROM orders',
    'INSERT INTO `orders` VALUES (1)',
    'SELECT * FROM (SELECT 1) a, /* , */ shop . sales.orders',
    'USE other; SELECT * FROM a JOIN sales.orders ON true',
    'USE CATALOG alias; USE sales; TABLE orders',
    'USE MODULES hive, core; TABLE orders',
    'USE other.stock; USE CATALOG ${catalog}; TABLE orders',
    "CREATE CATALOG c WITH ('type' = 'annalog', 'catalog' = 'shop'); USE CATALOG c; TABLE orders",
    'CREATE TEMPORARY VIEW orders AS SELECT * FROM orders',
    'CREATE TEMPORARY TABLE orders (id INT); DROP TEMPORARY TABLE orders; TABLE orders',
    'CREATE TEMPORARY TABLE orders (id INT); TABLE sales.orders',
    'CREATE TABLE IF NOT EXISTS orders (id INT)',
    'SELECT * FROM (SELECT a FROM b WHERE c GROUP BY a) d, (orders JOIN e ON true)',
    'USE CATALOG other; USE CATALOG shop; SELECT * FROM TABLE(TUMBLE(TABLE orders, DESCRIPTOR(ts), INTERVAL 1 DAY))',
    'CREATE TABLE copy LIKE orders',
    'SELECT * FROM ${db}.orders',
    'SELECT * FROM orde${rest}',
    'SELECT * FROM {{ table }}',
    'SELECT orders(1)',
  ])('finds %s', async (sql) => {
    expect(await usersOfOrders(await indexOf(push('job', sql)))).toEqual(['job']);
  });

  it.each([
    'SELECT * FROM other.orders',
    'USE other; SELECT * FROM orders',
    'SELECT * FROM other.sales.orders',
    'USE CATALOG other; TABLE orders',
    'USE CATALOG alias; TABLE orders',
    'SELECT id, orders FROM t WHERE f(id, orders) GROUP BY id, orders',
    'CREATE TEMPORARY TABLE IF NOT EXISTS orders (id INT); INSERT INTO orders (id) SELECT * FROM orders',
    "SELECT 'FROM orders' FROM payments -- FROM orders",
    'CREATE TABLE t (id INT, orders INT)',
    'SELECT * FROM payments_${env}',
  ])('passes over %s', async (sql) => {
    expect(await usersOfOrders(await indexOf(push('job', sql)))).toEqual([]);
  });

  it("finds a short name only in its catalog's default database", async () => {
    const index = await indexOf(push('job', 'TABLE orders', { catalog: 'shop' }));
    expect([await usersOfOrders(index), await usersOfOrders(index, 'stock')]).toEqual([['job'], []]);
  });

  it('finds the tables that scripts and runs declare on a dataset', async () => {
    const table = { catalog: 'c', database: 'd', name: 't', options: { connector: 'kafka', topic: 'orders-eu' } };
    const plan = { reads: [table], writes: [], plannedAt: 0 };
    const index = await indexOf(
      push('list', "CREATE TABLE t (a INT) WITH ('connector' = 'kafka', 'topic' = 'payments;orders-eu')"),
      push('pattern', "CREATE TABLE t WITH ('topic-pattern' = 'orders-.*') LIKE base"),
      push('other', "CREATE TABLE t (a INT) WITH ('connector' = 'kafka', 'topic' = 'payments')"),
      { type: 'RunReported', run: { id: '1', name: 'run', state: 'running', startedAt: 0, plan } },
    );
    for (const dataset of [topic('topic', 'orders-eu'), topic('topic-pattern', 'ord.*')]) {
      expect(index.onDataset(dataset).map(({ name }) => name)).toEqual(['list', 'pattern', 'run']);
    }
  });

  it('passes over a topic of the same name on another cluster, unless the script may change that', async () => {
    const options = (servers: string) => ({
      connector: 'kafka',
      topic: 'orders',
      'properties.bootstrap.servers': servers,
    });
    const table = (servers: string) =>
      `CREATE TABLE t (a INT) WITH (${Object.entries(options(servers))
        .map(([key, value]) => `'${key}' = '${value}'`)
        .join()});`;
    const index = await indexOf(
      push('copied', `${table('b')} CREATE TABLE u WITH ('properties.bootstrap.servers' = 'a') LIKE t`),
      push('far', table('b')),
      push('near', table('c,a') + table('b')),
      push('open', table('${SERVERS}')),
    );
    const found = (servers: string) =>
      index.onDataset(datasetOf({ options: options(servers) }) as Dataset).map(({ name }) => name);
    expect([found('a'), found('')]).toEqual([
      ['copied', 'near', 'open'],
      ['copied', 'far', 'near', 'open'],
    ]);
  });

  it('follows the fold forwards, backwards and across a long gap, and leaves earlier indexes as they were', async () => {
    const first = await indexOf(push('a', 'TABLE orders'), push('b', 'TABLE orders'));
    const changes = [
      push('a', 'TABLE payments'),
      { type: 'ScriptRemoved', name: 'b' } as const,
      push('c', 'TABLE orders'),
    ];
    const second = await first.movedTo(after(first.state, ...changes));
    const many = Array.from({ length: 1500 }, (_, count) => push('d', `TABLE t${count}`));
    const third = await first.movedTo(after(second.state, ...many));
    const back = await third.movedTo(first.state);
    expect(await Promise.all([first, second, third, back].map((index) => usersOfOrders(index)))).toEqual([
      ['a', 'b'],
      ['c'],
      ['c'],
      ['a', 'b'],
    ]);
  });
});
