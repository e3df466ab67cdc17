import { AnnalogCatalog } from 'annalog';
import { describe, expect, it } from 'vitest';
import { describeTopicUse, printPath, type SearchHit, writePageToken } from '#domain';
import { ADMIN_TOKEN, type Api, startProtected } from '../support/access.js';
import { table } from '../support/server.js';

const { server, admin, holderOf } = await startProtected();

await admin.sql(`
  CREATE CATALOG prod WITH ('type' = 'annalog'); USE CATALOG prod;
  CREATE DATABASE sales COMMENT 'Orders and refunds'; CREATE DATABASE hr; USE sales;
  CREATE TABLE orders (
    id BIGINT COMMENT 'Straße 5',
    buyer ROW<address ROW<postcode STRING>>,
    items MAP<STRING, ARRAY<ROW<sku STRING>>>
  ) WITH ('connector' = 'kafka', 'topic' = 'orders-v2');
  CREATE TABLE a_feed (orders_seen INT) COMMENT '100% of ΟΔΟΣ' WITH ('topic' = 'ORDERS');
  CREATE TABLE back_orders (a INT) WITH ('url' = 'jdbc:x://ledger/db?password=hunter2', 'password' = 'hunter2');
  CREATE VIEW recent AS SELECT id AS order_id FROM orders;
  CREATE FUNCTION to_cents AS 'F'; CREATE MODEL churn INPUT (tenure INT) OUTPUT (risk DOUBLE) WITH ('provider' = 'x');
  CREATE TABLE hr.orders (salary INT);
  CREATE CATALOG stage WITH ('type' = 'annalog', 'default-database' = 'sales'); CREATE TABLE stage.sales.orders (a INT)`);
// Flink's DDL drops a field's comment, and its Table API does not.
const commented = { columns: [{ name: 'form', type: "ROW<`town` STRING 'As typed'>" }] };
await admin.write('POST', '/v1/catalogs/prod/databases/hr/tables', table('forms', commented));

const route = (q: string, rest: Record<string, string> = {}) => `/v1/search?${new URLSearchParams({ q, ...rest })}`;
const pathOf = ({ catalog, database, name }: SearchHit) => printPath(catalog, database, name);

/** Page by page, one hit at a time. */
async function found(q: string, rest: Record<string, string> = {}, api: Api = admin) {
  const paths: string[] = [];
  for (let page = {}; ;) {
    const { items, nextPageToken } = await api.get(route(q, { ...rest, ...page, pageSize: '1' }));
    if (paths.length > 0 || nextPageToken) expect(items).toHaveLength(1);
    paths.push(...items.map(pathOf));
    if (!nextPageToken) return paths;
    page = { pageToken: nextPageToken };
  }
}

const matches = async (q: string) => (await admin.get(route(q))).items.flatMap((hit: SearchHit) => hit.matches);

describe('a search', () => {
  it('gives whole names first, then parts of names, then the rest', async () => {
    const expected = [
      ...['prod.hr.orders', 'prod.sales.orders', 'stage.sales.orders', 'prod.sales.back_orders'],
      ...['prod.sales', 'prod.sales.a_feed'],
    ];
    expect(await found('Orders')).toEqual(expected);
    expect((await admin.get(route('orders'))).items.map(pathOf)).toEqual(expected);
  });

  it('says what matched', async () => {
    expect((await admin.get(route('orders', { field: 'option,column' }))).items).toEqual([
      {
        ...{ catalog: 'prod', database: 'sales', name: 'a_feed', kind: 'table' },
        matches: [
          { field: 'column', part: 'orders_seen', text: 'orders_seen' },
          { field: 'option', part: 'topic', text: 'ORDERS' },
        ],
      },
      expect.objectContaining({ name: 'orders', matches: [{ field: 'option', part: 'topic', text: 'orders-v2' }] }),
    ]);
    expect(await matches('postc')).toEqual([{ field: 'column', part: 'buyer.address.postcode', text: 'postcode' }]);
    expect(await matches('sku')).toEqual([{ field: 'column', part: 'items.sku', text: 'sku' }]);
    expect(await matches('typed')).toEqual([{ field: 'comment', part: 'form.town', text: 'As typed' }]);
  });

  it.each([
    ['order_id', 'view'],
    ['cents', 'function'],
    ['risk', 'model'],
    ['refunds', 'database'],
    ['stage', 'catalog'],
  ])('finds %s in a %s', async (q, kind) => {
    expect((await admin.get(route(q))).items).toMatchObject([{ kind }]);
  });

  it.each([
    ['STRASSE', ['prod.sales.orders']],
    ['δοσ', ['prod.sales.a_feed']],
    ['%', ['prod.sales.a_feed']],
    ['k_o', ['prod.sales.back_orders']],
    ...['o_ders', 'or%rs', '!', '\\', "'", 'kafka\norders', 'connector', 'BIGINT'].map((q) => [q, []] as const),
  ])('takes %j as plain text, in any case', async (q, expected) => {
    expect(await found(q)).toEqual(expected);
  });

  it.each([
    ['sales.orders', ['prod.sales.orders', 'stage.sales.orders', 'prod.sales.back_orders']],
    ['PROD.Sales.Orders', ['prod.sales.orders', 'prod.sales.back_orders']],
    ['`stage`.`sales`.`ord`', ['stage.sales.orders']],
    ['prod.hr', ['prod.hr']],
    ['prod.hr.', ['prod.hr.forms', 'prod.hr.orders']],
    ['default_catalog.default_database', ['default_catalog.default_database']],
    ...['ales.orders', 'hr.sales.orders', 'a.prod.sales.orders', 'sales.%', '..'].map((q) => [q, []] as const),
  ])('takes %j as a qualified name', async (q, expected) => {
    expect(await found(q)).toEqual(expected);
  });

  it('finds a qualified name as text too, and as a name only among the names that may be read', async () => {
    const { name } = await admin.newCatalog();
    await admin.sql(`CREATE TABLE ${name}.sales.copy (a INT) WITH ('table-name' = 'hr.forms')`);
    expect(await found('hr.forms')).toEqual(['prod.hr.forms', `${name}.sales.copy`]);
    expect(await found('hr.forms', { field: 'option' })).toEqual([`${name}.sales.copy`]);
    expect(await found('hr.forms', {}, await holderOf('read:prod.sales'))).toEqual([]);
    expect((await matches('hr.forms'))[0]).toEqual({ field: 'name', text: 'prod.hr.forms' });
  });

  it('sees only the masked text of a secret', async () => {
    expect(await found('hunter')).toEqual([]);
    expect(await matches('ledger')).toEqual([
      { field: 'option', part: 'url', text: 'jdbc:x://ledger/db?password=******' },
    ]);
  });

  it('is narrowed by catalog, database and field', async () => {
    expect(await found('orders', { catalog: 'stage' })).toEqual(['stage.sales.orders']);
    expect(await found('orders', { catalog: 'prod', database: 'hr' })).toEqual(['prod.hr.orders']);
    expect(await found('orders', { field: 'comment', database: 'sales' })).toEqual(['prod.sales']);
  });

  it('is narrowed by rights, before paging', async () => {
    const team = await holderOf('read:prod.hr', 'write:stage');
    expect(await found('orders', {}, team)).toEqual(['prod.hr.orders', 'stage.sales.orders']);
    expect(await found('orders', { database: 'sales' }, team)).toEqual(['stage.sales.orders']);
    expect(await found('orders', { catalog: 'prod' }, team)).toEqual(['prod.hr.orders']);
    expect(await team.refusal('GET', route('a', { catalog: 'prod', database: 'sales' }))).toBe('403 forbidden');
  });

  it('follows each change at once', async () => {
    const { name, C } = await admin.newCatalog();
    const after = async (sql: string) => {
      await admin.sql(`USE CATALOG ${name}; ${sql}`);
      return [...(await found('zebra')), ...(await found('yak'))].map((path) => path.slice(name.length + 1));
    };
    expect(await after('CREATE DATABASE d; CREATE TABLE d.zebra (a INT)')).toEqual(['d.zebra']);
    expect(await after('ALTER TABLE d.zebra RENAME TO t')).toEqual([]);
    expect(await after('ALTER TABLE d.t ADD yak INT')).toEqual(['d.t']);
    expect(await after('ALTER TABLE d.t DROP yak')).toEqual([]);
    expect(await after('ALTER TABLE d.t RENAME TO yaks')).toEqual(['d.yaks']);
    const { revision } = await admin.get(`${C}/revision`);
    expect(await after('DROP TABLE d.yaks; CREATE TABLE d.zebra (a INT)')).toEqual(['d.zebra']);
    expect(await after('DROP DATABASE d CASCADE')).toEqual([]);
    expect(await after(`RESTORE DATABASE d TO REVISION ${revision}`)).toEqual(['d.yaks']);
    await admin.write('DELETE', C);
    expect(await found('yak')).toEqual([]);
  });

  it('keeps a hit small, however much matches', async () => {
    const { name, D } = await admin.newCatalog();
    const columns = Array.from({ length: 50 }, (_, i) => ({ name: `gnu${i}`, type: 'INT' }));
    const comment = `${'ß'.repeat(5000)} a gnu ${'x'.repeat(5000)}`;
    await admin.write('POST', `${D}/tables`, table('wide', { columns, comment }));
    const all = await matches('gnu');
    expect(all).toHaveLength(20);
    expect(all[0].text).toMatch(/^…ß{1,200} a gnu x{1,200}…$/);
    expect((await admin.get(route('gnu'))).items[0].moreMatches).toBe(31);

    await admin.write('POST', `${D}/tables`, table('gnu'));
    const { items } = await admin.get(route('gnu', { object: `${name}.sales.wide` }));
    expect(items.map((hit: SearchHit) => [hit.name, hit.matches.length, hit.moreMatches])).toEqual([
      ['wide', 51, undefined],
    ]);
  });

  it('refuses what it cannot answer', async () => {
    await admin.sql("CREATE CATALOG scratch WITH ('type' = 'generic_in_memory')");
    const refusal = async (path: string) => (await admin.refusal('GET', path)).split(' ').slice(0, 2).join(' ');
    const tokens = ['x', writePageToken({ after: 'a' }), writePageToken({ after: '["0","\\u0000","","",""]' })];
    for (const path of [
      '/v1/search',
      '/v1/search?q=a&q=b',
      ...['', ' ', '\0', 'a'.repeat(1001)].map((q) => route(q)),
      ...['field=type', 'field=', 'asOf=1000', 'catalog=', 'database=', 'object=', 'object=a.b.c.d'].map(
        (rest) => `${route('a')}&${rest}`,
      ),
      ...tokens.map((pageToken) => route('a', { pageToken })),
    ]) {
      expect(await refusal(path), path).toBe('400 invalid');
    }
    expect(await refusal(route('a', { catalog: 'none' }))).toBe('404 not_found');
    expect(await refusal(route('a', { catalog: 'prod', database: 'none' }))).toBe('404 not_found');
    expect(await refusal(route('a', { catalog: 'scratch' }))).toBe('400 unsupported');
  });
});

describe('a search for a topic', async () => {
  const on = (key: string, value: string, server = 'k1') =>
    `(id INT) WITH ('connector' = 'kafka', '${key}' = '${value}', 'properties.bootstrap.servers' = '${server}')`;
  await admin.sql(`
    CREATE CATALOG bus WITH ('type' = 'annalog'); USE CATALOG bus; CREATE DATABASE closed; CREATE DATABASE ods; USE ods;
    CREATE TABLE plain ${on('topic', 'clicks')}; CREATE TABLE listed ${on('topic', 'views;clicks', 'k2')};
    CREATE TABLE patterned ${on('topic-pattern', 'cli.*')}; CREATE TABLE closed.hidden ${on('topic', 'clicks')};
    CREATE TABLE longer ${on('topic', 'clicks-v2')}; CREATE TABLE unfit ${on('topic-pattern', 'click')};
    CREATE TABLE moved ${on('topic', 'clicks')}; ALTER TABLE moved SET ('topic' = 'taps');
    CREATE TABLE sink (id INT) COMMENT 'Fed by topic:clicks'; ALTER TABLE plain SET ('note' = 'topic:clicks');
    CREATE VIEW near AS SELECT id FROM plain; CREATE VIEW far AS SELECT id FROM near;
    CREATE VIEW over_hidden AS SELECT id FROM closed.hidden`);
  const jobs = {
    by_view: "SET 'annalog.owner' = 'web'; INSERT INTO sink SELECT id FROM far",
    by_like:
      "CREATE TEMPORARY TABLE twin WITH ('format' = 'json') LIKE patterned; INSERT INTO sink SELECT id FROM twin",
    by_hint: "INSERT INTO sink SELECT id FROM longer /*+ OPTIONS('topic' = 'clicks') */",
    declaring: `CREATE TEMPORARY TABLE own ${on('topic', 'clicks')}; INSERT INTO own SELECT id FROM closed.hidden`,
    from_hidden: 'INSERT INTO sink SELECT id FROM over_hidden',
    templated: `CREATE TEMPORARY TABLE own ${on('topic', 'cl${REST}')}; INSERT INTO sink SELECT id FROM own`,
    unrelated: 'INSERT INTO sink SELECT id FROM longer',
    writing: 'INSERT INTO plain SELECT id FROM sink',
  };
  for (const [name, sql] of Object.entries(jobs))
    await admin.write('PUT', `/v1/jobs/${name}`, { sql, catalog: 'bus', database: 'ods' });

  const uses = async (api: Api) =>
    (await api.get(route('topic:clicks'))).items.flatMap(({ name, matches: all }: SearchHit) =>
      all.map(({ topic, field }) => `${name} ${topic ? describeTopicUse(topic) : field}`),
    );

  it('gives the jobs, tables and views on it, then those that may be, then what holds the text', async () => {
    expect(await uses(admin)).toEqual([
      'by_hint reads it through bus.ods.longer',
      'by_like reads it through twin',
      'by_view reads it through bus.ods.far',
      'declaring reads it through bus.closed.hidden',
      'declaring writes it through own',
      'from_hidden reads it through bus.ods.over_hidden',
      'writing writes it through bus.ods.plain',
      'hidden is on it',
      'far reads it through bus.ods.near',
      'listed is on it',
      'near reads it through bus.ods.plain',
      'over_hidden reads it through bus.closed.hidden',
      'patterned is on it',
      'plain is on it',
      'templated may read it through own',
      'sink comment',
    ]);
    expect(await found('topic:clicks')).toEqual((await admin.get(route('topic:clicks'))).items.map(pathOf));
  });

  it('says which option names it, on which cluster, and who owns a job', async () => {
    const { items } = await admin.get(route('topic:clicks'));
    const hit = (name: string) => items.find((item: SearchHit) => item.name === name);
    expect(hit('listed').matches).toEqual([
      { field: 'option', part: 'topic', text: 'clicks;views', topic: { cluster: 'kafka://k2:9092' } },
    ]);
    expect(hit('patterned').matches).toMatchObject([{ part: 'topic-pattern', text: 'cli.*' }]);
    expect(hit('by_view')).toMatchObject({ kind: 'job', state: 'registered', owner: 'web' });
  });

  it('goes through nothing that the caller may not read', async () => {
    const names = (await uses(await holderOf('read:bus.ods'))).map((use: string) => use.split(' ')[0]);
    expect(names.join(' ')).toBe('by_hint by_like by_view writing far listed near patterned plain templated sink');
    expect(await uses(await holderOf('read:prod'))).toEqual([]);
  });

  it('is narrowed to a database, and is plain text with a field', async () => {
    expect(await found('topic:clicks', { catalog: 'bus', database: 'closed' })).toEqual([
      'declaring',
      'bus.closed.hidden',
    ]);
    expect(await found('topic:clicks', { field: 'option' })).toEqual(['bus.ods.plain']);
  });

  it('is printed by the program', async () => {
    const { stdout } = await server.cli(['search', 'topic:clicks'], { env: { ANNALOG_TOKEN: ADMIN_TOKEN } });
    expect(stdout).toMatch(/by_view .*reads it through bus\.ods\.far .*kafka:\/\/k1:9092 .*registered .*web/);
  });
});

describe('its clients', () => {
  it('include the program, which says when there is more', async () => {
    const search = (...args: string[]) => server.cli(['search', ...args], { env: { ANNALOG_TOKEN: ADMIN_TOKEN } });
    const { stdout, stderr } = await search('orders', '--in', 'prod.sales', '--field', 'name', '-n', '1', '--json');
    expect(JSON.parse(stdout).items.map(pathOf)).toEqual(['prod.sales.orders']);
    expect(stderr).toContain('More objects match');
    expect((await search('orders', '--field', 'type')).status).toBe(2);
  });

  it('include the SDK, which keeps to its catalog and to the present', async () => {
    const settings = { url: server.url, token: ADMIN_TOKEN };
    const prod = new AnnalogCatalog('prod', settings);
    expect((await prod.search('orders', { database: 'hr' })).map(pathOf)).toEqual(['prod.hr.orders']);
    await expect(prod.search('orders', { field: 'name' } as object)).rejects.toThrow('options.field is unknown');
    const pinned = new AnnalogCatalog('prod', { ...settings, asOf: Date.now() });
    await expect(pinned.search('orders')).rejects.toThrow('of the present');
  });
});
