import { describe, expect, it } from 'vitest';
import type { ColumnDependents, LineageGraph } from '#domain';
import { type Api, startProtected } from '../support/access.js';

const { admin, holderOf } = await startProtected();

const kafka = (topic: string, servers = 'k1:9092') =>
  `WITH ('connector' = 'kafka', '${topic.includes('*') ? 'topic-pattern' : 'topic'}' = '${topic}', 'properties.bootstrap.servers' = '${servers}')`;
const push = (name: string, sql: string) => admin.write('PUT', `/v1/jobs/${name}`, { sql, catalog: 'shop' });
const graphOf = (query: string, api: Api = admin): Promise<LineageGraph> => api.get(`/v1/lineage/graph?${query}`);
const edgesOf = ({ edges }: LineageGraph) => edges.map(({ from, to }) => `${from} > ${to}`).sort();
const stepsOf = ({ path = [] }: LineageGraph) =>
  path.map((step) => `${step.from} ${step.fromColumn ?? '-'} > ${step.to} ${step.toColumn ?? '-'} ${step.type}`).sort();

const [ORDERS, TOPIC] = ['catalog=shop&database=sales&table=orders', 'dataset:kafka://k1:9092/orders'];

await admin.newCatalog('shop');
await admin.sql(`USE CATALOG shop; CREATE DATABASE hr;
  CREATE TABLE orders (id BIGINT, email STRING, price INT, spare INT) ${kafka('orders')};
  CREATE TABLE lonely (a INT, b AS a + 1);
  CREATE TABLE totals (price INT);
  CREATE VIEW big AS SELECT id, email FROM orders WHERE price > 100;
  ALTER VIEW big SET ('annalog.owner' = 'team-big');
  CREATE VIEW hr.mails AS SELECT email FROM sales.big;
  CREATE VIEW beyond AS SELECT email FROM hr.mails`);
await push('sum', "SET 'annalog.owner' = 'team-sum'; INSERT INTO totals SELECT SUM(price) FROM orders");
await push(
  'mail',
  `CREATE TEMPORARY TABLE src (email STRING) ${kafka('orders', 'k2:9092,k1:9092')};
   CREATE TEMPORARY TABLE dst (address STRING) WITH ('connector' = 'print');
   INSERT INTO dst SELECT LOWER(email) FROM src`,
);

describe('the lineage graph', () => {
  it('joins tables, views and jobs, and draws one node for a topic however its servers are spelled', async () => {
    const graph = await graphOf(ORDERS);
    expect(edgesOf(graph)).toEqual([
      `${TOPIC} > job:mail`,
      `${TOPIC} > shop.sales.orders`,
      'job:mail > job:mail/shop.sales.dst',
      'job:sum > shop.sales.totals',
      'shop.hr.mails > shop.sales.beyond',
      'shop.sales.big > shop.hr.mails',
      'shop.sales.orders > job:sum',
      'shop.sales.orders > shop.sales.big',
    ]);
    expect(graph).toMatchObject({ focus: 'shop.sales.orders', unconnected: 0 });
    expect(graph.nodes).toEqual(
      expect.arrayContaining([
        { id: 'job:sum', kind: 'job', name: 'sum', owner: 'team-sum', state: 'registered', columns: [] },
        expect.objectContaining({ name: 'big', kind: 'view', owner: 'team-big', columns: ['id', 'email'] }),
        expect.objectContaining({ id: TOPIC, name: 'orders', store: 'topic', columns: ['email'] }),
      ]),
    );
  });

  it('starts from a job, a database or the server, and counts the tables that have no edge', async () => {
    expect(edgesOf(await graphOf('job=sum'))).toEqual(['job:sum > shop.sales.totals', 'shop.sales.orders > job:sum']);
    expect(edgesOf(await graphOf('catalog=shop&database=hr'))).toEqual([
      'shop.hr.mails > shop.sales.beyond',
      'shop.sales.big > shop.hr.mails',
      'shop.sales.orders > shop.sales.big',
    ]);
    const all = await graphOf('');
    expect([all.edges.length, all.unconnected]).toEqual([8, 1]);
  });

  it("gives a column's path along the edges, from a table or from a topic", async () => {
    expect(stepsOf(await graphOf(`${ORDERS}&column=price`))).toEqual([
      'job:sum - > shop.sales.totals price DIRECT',
      'shop.hr.mails email > shop.sales.beyond email DIRECT',
      'shop.sales.big email > shop.hr.mails email DIRECT',
      'shop.sales.orders price > job:sum - DIRECT',
      'shop.sales.orders price > shop.sales.big email INDIRECT',
      'shop.sales.orders price > shop.sales.big id INDIRECT',
    ]);
    const { nodes } = await graphOf('job=mail');
    const topic = nodes.find(({ kind }) => kind === 'dataset')!.id;
    const traced = await graphOf(`job=mail&column=email&node=${encodeURIComponent(topic)}`);
    expect(stepsOf(traced)).toEqual(
      expect.arrayContaining([
        `${topic} email > job:mail - DIRECT`,
        `${topic} email > shop.sales.orders email DIRECT`,
        'shop.hr.mails email > shop.sales.beyond email DIRECT',
      ]),
    );
    expect(edgesOf(traced)).toEqual(expect.arrayContaining(traced.path!.map(({ from, to }) => `${from} > ${to}`)));
  });

  it('counts what the caller may not read, names none of it, and goes on beyond it', async () => {
    const reader = await holderOf('read:shop.sales');
    for (const query of [ORDERS, `${ORDERS}&column=email`, '', `${ORDERS}&node=shop.hr.mails&column=email`]) {
      const graph = await graphOf(query, reader);
      expect(JSON.stringify(graph)).not.toMatch(/hr|mails/);
      expect(graph.hidden).toBeGreaterThan(0);
      expect(graph.nodes.map(({ name }) => name)).toContain('beyond');
    }
    expect(await reader.refusal('GET', '/v1/lineage/graph?catalog=shop&database=hr')).toBe('403 forbidden');
    const outsider = await holderOf('read:shop.hr');
    expect(await outsider.refusal('GET', '/v1/lineage/graph?job=sum')).toBe('404 not_found');
    // A job that uses none of the server's tables shows to every reader.
    expect((await graphOf('', outsider)).nodes.map(({ id }) => id)).toEqual([
      'job:mail',
      TOPIC,
      'job:mail/shop.sales.dst',
      'shop.hr.mails',
    ]);
  });

  it('refuses a start that is not whole', async () => {
    for (const query of ['table=t', 'database=d', 'revision=1', 'job=sum&catalog=shop', 'catalog=shop&column=a'])
      expect(await admin.refusal('GET', `/v1/lineage/graph?${query}`), query).toBe('400 invalid');
  });
});

describe("a table's dependents by column", () => {
  const columnsOf = (api: Api): Promise<ColumnDependents> => api.get(`/v1/lineage/columns?${ORDERS}`);

  it('are for each column those that its own question gives, with owners and states', async () => {
    const { items, dependents } = await columnsOf(admin);
    expect(items.map(({ column }) => column)).toEqual(['id', 'email', 'price', 'spare']);
    for (const { column, dependents: positions } of items) {
      const own = await admin.names(`/v1/catalogs/shop/databases/sales/tables/orders/dependents?column=${column}`);
      expect(positions.map((at) => dependents[at]!.name).sort()).toEqual(own.sort());
    }
    expect(dependents).toContainEqual({ kind: 'job', name: 'sum', owner: 'team-sum', state: 'registered' });
    expect(dependents).toContainEqual(expect.objectContaining({ kind: 'view', name: 'big', owner: 'team-big' }));
  });

  it('count what the caller may not read', async () => {
    const answer = await columnsOf(await holderOf('read:shop.sales'));
    expect(answer.items.map(({ hidden }) => hidden)).toEqual([1, 1, 1, undefined]);
    expect(JSON.stringify(answer)).not.toMatch(/hr|mails/);
    const outsider = await holderOf('read:shop.hr');
    expect(await outsider.refusal('GET', `/v1/lineage/columns?${ORDERS}`)).toBe('403 forbidden');
  });
});

describe('the lineage graph of what has changed', () => {
  it('keeps a dropped table that is still read, says what broke, and shows the past', async () => {
    const { name, C } = await admin.newCatalog();
    await admin.sql(`USE CATALOG ${name}; CREATE TABLE t (a INT); CREATE VIEW v AS SELECT a FROM t`);
    const { revision } = await admin.get(`${C}/revision`);
    await admin.sql(`DROP TABLE ${name}.sales.t`);
    const [now, then] = [await graphOf(`catalog=${name}`), await graphOf(`catalog=${name}&revision=${revision}`)];
    expect(now.nodes).toContainEqual(expect.objectContaining({ name: 't', missing: true }));
    expect(now.unknown).toMatchObject([{ name: 'v', cause: 'missing' }]);
    expect([edgesOf(then), then.unknown]).toEqual([edgesOf(now), undefined]);
    expect(then.nodes).toContainEqual(expect.objectContaining({ name: 't', columns: ['a'] }));
  });

  it('leads from a written table to its topic, and from there to a pattern that fits it', async () => {
    const { name } = await admin.newCatalog();
    await admin.sql(`USE CATALOG ${name}; CREATE TABLE single (a INT) ${kafka('log-1')};
      CREATE TABLE many (a INT) ${kafka('log-.*')}; CREATE TABLE unfilled (a INT) ${kafka('log-1', '${BROKERS}')}`);
    await push('fill', `INSERT INTO ${name}.sales.single VALUES (1)`);
    const graph = await graphOf('job=fill');
    expect(edgesOf(graph)).toEqual([
      `dataset:kafka://k1:9092/log-.* > ${name}.sales.many`,
      'dataset:kafka://k1:9092/log-1 > dataset:kafka://k1:9092/log-.*',
      `job:fill > ${name}.sales.single`,
      `${name}.sales.single > dataset:kafka://k1:9092/log-1`,
    ]);
    expect(graph.unknown).toMatchObject([{ name: 'unfilled', cause: 'dataset' }]);
  });
});
