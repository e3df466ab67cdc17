import { describe, expect, it, vi } from 'vitest';
import type { LineageColumn, LineageEdge } from '#domain';
import { ADMIN_TOKEN, type Api, startProtected } from '../support/access.js';
import { followGuide } from '../support/guide.js';

const { server, admin, holderOf } = await startProtected();

const end = ({ job, name, column, field = [] }: LineageColumn) =>
  `${job ? `${job}:` : ''}${[name, column, ...field].join('.')}`;
const line = ({ from, to, type }: LineageEdge) => `${end(from)} ${type === 'DIRECT' ? '>' : '~'} ${end(to)}`;

/** A catalog of its own, with a cluster of its own, so that no test meets another's jobs. */
async function shop(ddl: string) {
  const { name: catalog, D } = await admin.newCatalog();
  const fill = (text: string) => text.replaceAll('CATALOG_', catalog);
  const sql = async (text: string) => (await admin.sql(`USE ${catalog}.sales; ${fill(text)}`)).at(-1);
  const short = (text: string) => text.replaceAll(`${catalog}/`, '');
  const job = (name: string) => encodeURIComponent(`${catalog}/${name}`);
  const ask = (table: string, query: string, api: Api = admin) => api.get(`${D}/tables/${table}/${query}`);
  await sql(ddl);
  return {
    catalog,
    D,
    sql,
    ask,
    push: (name: string, text: string) => admin.write('PUT', `/v1/jobs/${job(name)}`, { sql: fill(text), catalog }),
    remove: (name: string) => admin.write('DELETE', `/v1/jobs/${job(name)}`),
    report: (name: string, fields: object) =>
      admin.write('POST', '/v1/runs', {
        reports: [{ id: 'a'.repeat(32), name: `${catalog}/${name}`, time: Date.now(), ...fields }],
      }),
    stored: (name: string) => ({ catalog, database: 'sales', name }),
    edges: async (table: string, query = '', api?: Api) =>
      (await ask(table, `lineage?${query}`, api)).items.map((edge: LineageEdge) => short(line(edge))).sort(),
    users: async (table: string, query = '', api?: Api) =>
      (await ask(table, `dependents?${query}`, api)).items.map(({ name }: { name: string }) => short(name)),
    unknown: async (table: string, query: string) =>
      ((await ask(table, query)).unknown ?? []).map(({ name, cause }: Record<string, string>) =>
        short(`${name} ${cause}`),
      ),
  };
}

async function aMomentAgo() {
  const then = Date.now();
  await vi.waitUntil(() => Date.now() > then, { interval: 1 });
  return then;
}

const topic = (name: string, servers = 'CATALOG_:9092', key = 'topic') =>
  `WITH ('connector' = 'kafka', '${key}' = '${name}', 'properties.bootstrap.servers' = '${servers}')`;
const ORDERS = `CREATE TABLE orders (id INT, price INT, coupon STRING, taxed AS price * 2) ${topic('orders')};`;
const BIG = 'CREATE VIEW big AS SELECT id, taxed AS amount FROM orders WHERE coupon IS NULL;';

describe('lineage', () => {
  it('goes through computed columns, views, jobs and catalogs, both ways', async () => {
    const { catalog, ask, edges, push, stored } = await shop(`${ORDERS} ${BIG}`);
    const mart = await shop('CREATE TABLE totals (total INT)');
    await push('sum', `INSERT INTO ${mart.catalog}.sales.totals SELECT SUM(amount) FROM big`);

    const path = ['big.amount > totals.total', 'orders.price > orders.taxed', 'orders.taxed > big.amount'];
    expect(await edges('orders', 'column=price&direction=downstream')).toEqual(path);
    expect(await mart.edges('totals', 'direction=upstream')).toEqual([
      path[0],
      'orders.coupon ~ big.amount',
      ...path.slice(1),
    ]);
    expect(await ask('big', 'lineage?column=amount')).toEqual({
      items: [
        {
          from: { ...stored('big'), column: 'amount' },
          to: { ...mart.stored('totals'), column: 'total' },
          type: 'DIRECT',
          via: { kind: 'job', name: `${catalog}/sum` },
          depth: 1,
        },
      ],
    });
  });

  it('joins jobs that meet at a topic, a database table or a path, and no others', async () => {
    const { edges, push, remove, unknown } = await shop(
      `${ORDERS} CREATE TABLE lake (n INT) WITH ('connector' = 'filesystem', 'path' = 's3://CATALOG_/n')`,
    );
    const copy = (from: string, to: string) =>
      `CREATE TEMPORARY TABLE i (id INT) ${from}; CREATE TEMPORARY TABLE o (id INT) ${to}; INSERT INTO o SELECT id FROM i`;
    await push(
      'a',
      copy(
        topic('ord.*', 'other,CATALOG_', 'topic-pattern'),
        "WITH ('connector' = 'jdbc', 'url' = 'jdbc:mysql://CATALOG_/d?password=hunter22', 'table-name' = 't')",
      ),
    );
    await push(
      'b',
      `CREATE TEMPORARY TABLE i (ID INT) WITH ('connector' = 'mysql-cdc', 'hostname' = 'CATALOG_', 'database-name' = 'd', 'table-name' = 't');
       CREATE TEMPORARY TABLE o (n INT) WITH ('connector' = 'filesystem', 'path' = 's3a://CATALOG_/n/'); INSERT INTO o SELECT ID FROM i`,
    );
    await push('elsewhere', copy(topic('orders', 'elsewhere'), topic('x', 'elsewhere')));
    await push('open', copy(topic('orders', '${KAFKA}'), topic('y', 'elsewhere')));

    const path = ['a:i.id > a:o.id', 'a:o.id > b:i.ID', 'b:i.ID > b:o.n', 'b:o.n > lake.n', 'orders.id > a:i.id'];
    expect(await edges('orders', 'column=id')).toEqual(path);
    expect(await edges('lake', 'direction=upstream')).toEqual(path);
    expect(await unknown('orders', 'lineage?column=id')).toEqual(['open dataset']);
    await remove('open');
  });

  it('follows one field of a ROW, and each edge starts where another ends', async () => {
    const { edges } = await shop(`CREATE TABLE people (home ROW<city STRING, zip STRING>);
      CREATE VIEW whole AS SELECT home AS place FROM people;
      CREATE VIEW cities AS SELECT place.city AS city FROM whole; CREATE VIEW zips AS SELECT place.zip AS zip FROM whole`);
    const city = ['people.home.city > whole.place.city', 'whole.place.city > cities.city'];
    expect(await edges('cities', 'direction=upstream')).toEqual(city);
    expect(await edges('people', 'column=home.city')).toEqual(city);
    expect(await edges('people', 'column=home')).toEqual(
      [
        'people.home > whole.place',
        ...city,
        ...city.map((edge) => edge.replaceAll('city', 'zip').replace('cities', 'zips')),
      ].sort(),
    );
  });

  it('follows a CTAS through renames at both ends, wherever its session was', async () => {
    const { edges, sql } = await shop(`${ORDERS} CREATE DATABASE mart; CREATE TABLE mart.orders (price INT);
      CREATE TABLE mart.copy AS SELECT price AS p FROM orders; CREATE TABLE near AS SELECT p FROM mart.copy`);
    const before = await aMomentAgo();
    await sql(`ALTER TABLE orders RENAME id TO n; ALTER TABLE near RENAME p TO q; ALTER TABLE orders RENAME TO sold;
      ALTER TABLE mart.copy RENAME p TO cents; ALTER TABLE mart.copy ADD p INT; CREATE TABLE orders (price INT)`);
    const path = ['copy.cents > near.q', 'sold.price > copy.cents'];
    expect(await edges('near', 'direction=upstream')).toEqual(path);
    expect(await edges('sold', 'column=price')).toEqual([...path, 'sold.price > sold.taxed']);
    expect(await edges('orders')).toEqual([]);
    expect(await edges('near', `direction=upstream&asOf=${before}`)).toEqual([
      'copy.p > near.p',
      'orders.price > copy.p',
    ]);

    await sql('REPLACE TABLE near AS SELECT n FROM sold');
    expect(await edges('near', 'direction=upstream')).toEqual(['sold.n > near.n']);
  });

  it('keeps the edges of a view and a job that a rename has broken, and says that they are', async () => {
    const { edges, push, sql, unknown, users } = await shop(`${ORDERS} CREATE TABLE codes (code STRING);
      CREATE VIEW used AS SELECT coupon FROM orders`);
    await push('copy', 'INSERT INTO codes SELECT coupon FROM orders');
    await aMomentAgo();
    await sql('ALTER TABLE orders RENAME coupon TO voucher');
    expect(await edges('orders', 'column=voucher')).toEqual([
      'orders.voucher > codes.code',
      'orders.voucher > used.coupon',
    ]);
    expect(await unknown('orders', 'lineage?column=voucher')).toEqual(['used invalid', 'copy invalid']);
    expect([await users('orders', 'column=voucher'), await users('orders', 'column=id')]).toEqual([
      ['used', 'copy'],
      [],
    ]);
    await sql('ALTER TABLE orders RENAME TO sold');
    expect(await edges('codes', 'direction=upstream')).toContain('sold.voucher > codes.code');
    expect(await users('sold')).toEqual(['copy']);
  });

  it("keeps the edge to a job's own table through a column's rename, and says that they disagree", async () => {
    const { sql, push, edges, users, unknown } = await shop(`${ORDERS} CREATE TABLE copied (text STRING)`);
    await push(
      'own',
      `CREATE TEMPORARY TABLE src (coupon STRING) ${topic('orders')}; INSERT INTO copied SELECT * FROM src`,
    );
    await sql('ALTER TABLE orders RENAME coupon TO code; ALTER TABLE orders RENAME code TO voucher');
    const path = ['orders.voucher > own:src.coupon', 'own:src.coupon > copied.text'];
    expect([await edges('orders', 'column=voucher'), await edges('copied', 'direction=upstream')]).toEqual([
      path,
      path,
    ]);
    expect(await users('orders', 'column=voucher')).toEqual(['own']);
    for (const route of ['lineage', 'dependents'])
      expect(await unknown('orders', `${route}?column=voucher`)).toEqual(['own dataset']);

    await sql('ALTER TABLE orders ADD coupon STRING');
    expect([await users('orders', 'column=voucher'), await users('orders', 'column=coupon')]).toEqual([[], ['own']]);
  });

  it('is of the jobs and tables of its time, and follows a change at once', async () => {
    const { edges, push, remove, sql } = await shop('CREATE TABLE a (x INT, y INT); CREATE TABLE b (x INT, y INT)');
    await push('copy', 'INSERT INTO b SELECT * FROM a');
    expect(await edges('a', 'column=x')).toEqual(['a.x > b.x']);
    const then = await aMomentAgo();
    await sql('ALTER TABLE a MODIFY y INT FIRST');
    expect(await edges('a', 'column=x')).toEqual(['a.x > b.y']);
    await remove('copy');
    expect([await edges('a'), await edges('a', `column=x&asOf=${then}`)]).toEqual([[], ['a.x > b.x']]);
  });

  it('goes into a table that a job creates, once that is stored', async () => {
    const { edges, push, sql } = await shop(ORDERS);
    await push('fill', 'CREATE TABLE ids AS SELECT id FROM orders');
    expect(await edges('orders', 'column=id')).toEqual(['orders.id > fill:ids.id']);
    await sql('CREATE TABLE ids (id INT)');
    expect(await edges('ids', 'direction=upstream')).toEqual(['orders.id > ids.id']);
  });

  it('ends in a cycle', async () => {
    const { edges, push } = await shop('CREATE TABLE a (x INT); CREATE TABLE b (x INT)');
    await push('round', 'INSERT INTO b SELECT x FROM a; INSERT INTO a SELECT x + 1 FROM b');
    expect(await edges('a')).toEqual(['a.x > b.x', 'b.x > a.x']);
  });

  it('refuses a table, a column or a direction that does not exist', async () => {
    const { D } = await shop(ORDERS);
    const refusals = [
      'gone/lineage',
      'orders/lineage?column=prise',
      'orders/dependents?column=prise',
      'orders/lineage?column=id.x',
      'orders/lineage?direction=up',
    ];
    expect(await Promise.all(refusals.map((path) => admin.refusal('GET', `${D}/tables/${path}`)))).toEqual([
      '404 not_found TableNotExistException',
      ...Array(3).fill('404 not_found'),
      '400 invalid',
    ]);
  });

  it('starts from the columns that have a tag', async () => {
    const { catalog, sql, stored } = await shop(
      `${ORDERS} ${BIG} CREATE TABLE alone (mail STRING) WITH ('annalog.tags' = 'CATALOG_')`,
    );
    await sql(
      "ALTER TABLE orders SET ('annalog.column.id.tags' = 'key, CATALOG_', 'annalog.column.price.tags' = 'CATALOG_')",
    );
    await sql("ALTER TABLE orders RESET ('annalog.column.price.tags')");
    const { tagged, items } = await admin.get(`/v1/lineage?tag=${catalog}`);
    expect(tagged).toEqual([
      { ...stored('alone'), column: 'mail' },
      { ...stored('orders'), column: 'id' },
    ]);
    expect(items.map(line)).toEqual(['orders.id > big.id']);
    expect(await (await holderOf('read:elsewhere')).get(`/v1/lineage?tag=${catalog}`)).toEqual({
      tagged: [],
      items: [],
      hidden: 2,
    });
  });
});

describe('dependents', () => {
  it('are the jobs too, and with a column only what uses it', async () => {
    const { ask, catalog, push, stored, users } = await shop(`${ORDERS} ${BIG} CREATE TABLE ids (id INT)`);
    await push('ids', "SET 'annalog.owner' = 'ada'; INSERT INTO ids SELECT id FROM orders");
    await push('of-view', 'INSERT INTO ids SELECT id FROM big');
    await push('own', `CREATE TEMPORARY TABLE t (id INT, coupon STRING) ${topic('orders;more')}; SELECT coupon FROM t`);
    await push('like', 'CREATE TEMPORARY TABLE t LIKE orders; SELECT taxed FROM t');

    expect(await users('orders')).toEqual(['big', 'ids', 'like', 'own', 'of-view']);
    expect(await users('orders', 'column=coupon')).toEqual(['big', 'own', 'of-view']);
    expect(await users('orders', 'column=price')).toEqual(['big', 'like', 'of-view']);
    expect((await ask('ids', 'dependents?column=id')).items[0]).toEqual({
      kind: 'job',
      name: `${catalog}/ids`,
      state: 'registered',
      owner: 'ada',
      depth: 1,
      dependsOn: ['orders', 'ids'].map((name) => ({ kind: 'table', ...stored(name) })),
    });
  });

  it('of a column go on from a materialized table only by the columns that it fills', async () => {
    const { push, users } = await shop(`${ORDERS}
      CREATE MATERIALIZED TABLE kept FRESHNESS = INTERVAL '1' MINUTE AS SELECT id, coupon FROM orders`);
    await push('ids', 'SELECT id FROM kept');
    expect([await users('orders', 'column=id'), await users('orders', 'column=coupon')]).toEqual([
      ['kept', 'ids'],
      ['kept'],
    ]);
  });

  it('of a function are the jobs that call it', async () => {
    const { D, push } = await shop(`${ORDERS} CREATE FUNCTION Clean AS 'com.example.Clean'`);
    await push('calls', 'SELECT CLEAN(coupon) FROM orders');
    await push('reads', 'SELECT coupon FROM orders');
    expect(await admin.names(`${D}/functions/clean/dependents`)).toEqual([expect.stringMatching(/calls$/)]);
  });

  it('count a run with no script as using every column, through a rename, until it ends', async () => {
    const { ask, edges, report, sql, stored, unknown, users } = await shop(`${ORDERS} CREATE TABLE ids (id INT)`);
    await report('jar', { state: 'running', plan: { reads: [stored('orders')], writes: [stored('ids')] } });
    await aMomentAgo();
    await sql('ALTER TABLE orders RENAME TO sold');
    expect((await ask('sold', 'dependents?column=coupon')).items).toMatchObject([{ kind: 'job', state: 'running' }]);
    expect((await ask('sold', 'lineage?column=coupon')).items).toMatchObject([{ to: { column: 'id' }, assumed: true }]);
    expect(await unknown('ids', 'lineage?direction=upstream')).toEqual(['jar no_script']);
    await report('jar', { state: 'canceled' });
    expect([await users('sold'), await edges('sold', 'column=id')]).toEqual([[], ['sold.id > ids.id']]);
  });

  it("take a script's word for the columns of its run, but not for a table that it lacks", async () => {
    const { push, report, stored, users } = await shop(`${ORDERS} CREATE VIEW v AS SELECT id FROM orders;
      CREATE TABLE ids (id INT); CREATE TABLE extra (x INT)`);
    await push('true', 'INSERT INTO ids SELECT id FROM v');
    await report('true', { state: 'running', plan: { reads: [stored('orders')], writes: [stored('ids')] } });
    await push('stale', 'SELECT 1');
    await report('stale', { state: 'running', plan: { reads: [stored('extra')], writes: [stored('ids')] } });
    expect([await users('orders', 'column=coupon'), await users('extra', 'column=x')]).toEqual([[], ['stale']]);
  });

  it('hold a live run to the script that it started with', async () => {
    const { push, report, stored, users } = await shop(ORDERS);
    await push('job', 'SELECT coupon FROM orders');
    await report('job', { state: 'running', plan: { reads: [stored('orders')], writes: [] } });
    await aMomentAgo();
    await push('job', 'SELECT id FROM orders');
    expect([await users('orders', 'column=coupon'), await users('orders', 'column=price')]).toEqual([['job'], []]);
    await report('job', { state: 'finished' });
    expect(await users('orders', 'column=coupon')).toEqual([]);
  });

  it('list what cannot be analysed', async () => {
    const { push, remove, unknown, users } = await shop(ORDERS);
    await push('garbled', 'INSERT INTO x SELECT * FROM orders WHERE WHERE');
    await push('open', 'SELECT id FROM orde${rest}');
    await push('own', `CREATE TEMPORARY TABLE t (id INT INT) ${topic('orders')}; SELECT id FROM t`);
    expect(await users('orders', 'column=coupon')).toEqual(['garbled']);
    for (const route of ['dependents', 'lineage']) {
      expect(await unknown('orders', `${route}?column=coupon`)).toEqual(
        expect.arrayContaining(['garbled syntax', 'open placeholder', 'own dataset']),
      );
    }
    await remove('open');
    await remove('own');
  });
});

describe('a caller who may read a part', () => {
  it('is told how much else there is, and none of its names', async () => {
    const { ask, catalog, edges, push, users } =
      await shop(`${ORDERS} CREATE TABLE ids (id INT); CREATE DATABASE covert;
      CREATE VIEW covert.covert_view AS SELECT id AS covert_id FROM orders; CREATE TABLE covert.covert_ids (id INT)`);
    await push(
      'covert',
      `CREATE TEMPORARY TABLE covert_own (id INT) ${topic('orders')}; INSERT INTO covert.covert_ids SELECT id FROM covert_own`,
    );
    await push(
      'mixed',
      'INSERT INTO ids SELECT id FROM orders; INSERT INTO covert.covert_ids SELECT covert_typo FROM covert.covert_view',
    );
    const reader = await holderOf(`read:${catalog}.sales`);

    expect([await edges('orders', 'column=id', reader), await users('orders', 'column=id', reader)]).toEqual([
      ['orders.id > ids.id'],
      ['mixed'],
    ]);
    for (const query of ['lineage', 'dependents', 'dependents?column=id']) {
      const answer = await ask('orders', query, reader);
      expect(answer.hidden).toBeGreaterThanOrEqual(2);
      expect(JSON.stringify(answer)).not.toContain('covert');
    }
    expect(await reader.refusal('GET', `/v1/catalogs/${catalog}/databases/covert/tables/covert_view/lineage`)).toBe(
      '403 forbidden',
    );
  });
});

describe('SQL', () => {
  it('shows lineage, and the jobs among the dependents', async () => {
    const { catalog, push, sql } = await shop(`${ORDERS} ${BIG}`);
    await push('count', 'SELECT COUNT(price) FROM orders');
    const [orders, job] = [`${catalog}.sales.orders`, `${catalog}/count`];
    expect(await sql('SHOW LINEAGE OF VIEW big COLUMN id UPSTREAM')).toMatchObject({
      columns: ['from', 'to', 'type', 'via', 'via kind', 'depth'],
      rows: expect.arrayContaining([[`${orders}.id`, `${catalog}.sales.big.id`, 'DIRECT', 'big', 'view', 1]]),
    });
    expect(await sql('SHOW DEPENDENTS OF TABLE orders COLUMN price')).toMatchObject({
      rows: [
        ['big', 'view', catalog, 'sales', 1, orders],
        [job, 'job', null, null, 1, orders],
      ],
      notices: [`The state of job ${job} is registered.`],
    });
    expect((await sql('SHOW DEPENDENTS OF TABLE orders COLUMN id')).rows).toHaveLength(1);
  });
});

it('does what docs/lineage.md says', () =>
  followGuide('docs/lineage.md', server, { env: { ANNALOG_TOKEN: ADMIN_TOKEN } }));
