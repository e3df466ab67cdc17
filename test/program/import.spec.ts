import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { allStoredBytes } from '../support/deployment.js';
import { scratchFolder } from '../support/folders.js';
import { importInto, namesIn } from '../support/import.js';
import { type Server, startServer } from '../support/server.js';

/** A catalog with many tables, and with what no import can carry. */
const PLUGIN = `
const columns = [{ name: 'a', type: 'INT' }];
const table = (options) => ({ kind: 'TABLE', columns, partitionKeys: [], options });
const view = (query) => ({ kind: 'VIEW', columns, originalQuery: query, expandedQuery: query, options: {} });
const views = {
  hiveql: view('SELECT a FROM t0 LATERAL VIEW explode(b) c AS d'),
  by_old_name: view('SELECT a FROM myhive.legacy.t0'),
};
const tables = {
  ...Object.fromEntries(Array.from({ length: 40 }, (_, n) => ['t' + n, table({ note: 'x'.repeat(12_000) })])),
  t3x: table({ password: '******' }),
  logs: table({ connector: 'hive' }),
  locked: undefined,
  ...views,
};
export default {
  factoryIdentifier: 'legacy',
  createCatalog: () => ({
    getDefaultDatabase: () => 'legacy',
    listDatabases: () => ['legacy', 'other'],
    listTables: (database) => (database === 'legacy' ? Object.keys(tables) : []),
    listViews: (database) => (database === 'legacy' ? Object.keys(views) : []),
    getTable: ({ name }) => (name === 'locked' ? Promise.reject(new Error('Permission denied')) : tables[name]),
  }),
};`;

const SHOP = `
  ALTER DATABASE sales SET ('owner' = 'payments');
  CREATE DATABASE reports COMMENT 'For people';
  CREATE FUNCTION cents AS 'com.acme.Cents' WITH ('annalog.returns' = 'BIGINT');
  CREATE TABLE orders (
    id BIGINT, price DOUBLE, c AS @.sales.cents(price), ts TIMESTAMP(3), WATERMARK FOR ts AS ts, PRIMARY KEY (id) NOT ENFORCED
  ) COMMENT 'All' WITH ('connector' = 'jdbc', 'password' = 'hunter2', 'token' = '\${secret:api}');
  CREATE TABLE days (n INT, d STRING) PARTITIONED BY (d) WITH ('connector' = 'filesystem');
  ALTER TABLE days ADD PARTITION (d = 'b') WITH ('k' = 'v') PARTITION (d = 'a/1');
  CREATE VIEW reports.big AS SELECT id, '@.sales.orders' AS origin FROM @.sales.orders WHERE price > 100`;

const COLUMN_STATISTICS = { columns: { n: { type: 'long', min: 1, max: 9 } }, properties: {} };

let server: Server;
beforeAll(async () => {
  const plugin = join(scratchFolder(), 'legacy.mjs');
  writeFileSync(plugin, PLUGIN);
  server = await startServer({ ANNALOG_PLUGINS: plugin });
  await server.sql("CREATE CATALOG legacy WITH ('type' = 'legacy')");
});

const runImport = (...args: string[]) => importInto(server, ...args);

describe('annalog import', () => {
  it('copies a catalog, and then only what differs', async () => {
    const { name, D } = await server.newCatalog();
    await server.cli(['secret', 'set', 'api'], { input: 'hunter1' });
    await server.sql(`USE CATALOG ${name}; ${SHOP.replaceAll('@', name)}`);
    await server.write('PUT', `${D}/tables/orders/statistics`, { rowCount: 7 });
    await server.write('PUT', `${D}/tables/days/partitions/d%3Db/column-statistics`, COLUMN_STATISTICS);

    const dry = await runImport(name, 'copy', '--dry-run');
    expect(await server.names('/v1/catalogs')).not.toContain('copy');
    const first = await runImport(name, 'copy');
    expect(first).toMatchObject({ status: 0, createdTarget: true, commits: 2, notCarried: [], counts: dry.counts });
    expect(first.counts).toMatchObject({
      table: { created: 2 },
      partition: { created: 2 },
      statistics: { created: 2 },
    });

    const [S, R] = ['/v1/catalogs/copy/databases/sales', '/v1/catalogs/copy/databases/reports'];
    expect((await server.get(S)).options).toEqual({ owner: 'payments' });
    expect(await server.names(`${S}/functions`)).toEqual(['cents']);
    const { columns, watermark, primaryKey, comment, options } = await server.get(`${D}/tables/orders?secrets=reveal`);
    columns[2].expression = '`copy`.`sales`.`cents`(`price`)';
    expect(await server.get(`${S}/tables/orders?secrets=reveal`)).toMatchObject({
      columns,
      watermark,
      primaryKey,
      comment,
      options,
    });
    expect((await server.get(`${S}/tables/orders`)).options).toMatchObject({
      password: '******',
      token: '${secret:api}',
    });
    expect(await allStoredBytes(server.env)).not.toContain('hunter2');
    expect(await server.names(`${S}/tables/days/partitions`)).toEqual(['d=b', 'd=a%2F1']);
    expect(await server.get(`${S}/tables/orders/statistics`)).toMatchObject({ rowCount: 7 });
    expect(await server.get(`${S}/tables/days/partitions/d%3Db/column-statistics`)).toEqual(COLUMN_STATISTICS);
    const view = await server.get(`${R}/tables/big`);
    for (const query of [view.originalQuery, view.expandedQuery]) {
      expect(query).toMatch(new RegExp(`'${name}.sales.orders'.*FROM \`copy\`.\`sales\`.\`orders\``, 's'));
    }
    expect(view.dependencies).toMatchObject([{ catalog: 'copy', name: 'orders' }]);

    expect(await runImport(name, 'copy')).toMatchObject({ status: 0, commits: 0, changed: [] });

    await server.sql(`USE CATALOG ${name}; ALTER TABLE orders SET ('password' = 'hunter3');
      ALTER TABLE days ADD PARTITION (d = 'c'); DROP VIEW reports.big`);
    const after = (await server.get('/v1/catalogs/copy/events')).items.at(-1).data.revision;
    const third = await runImport(name, 'copy');
    expect([namesIn(third.changed), namesIn(third.onlyInTarget)]).toEqual([['sales.orders'], ['reports.big']]);
    const { items } = await server.get(`/v1/catalogs/copy/events?after=${after}`);
    expect(items.map(({ type }: { type: string }) => type)).toEqual([
      'annalog.TableAltered',
      'annalog.PartitionCreated',
    ]);
    expect((await server.get(`${S}/tables/orders?secrets=reveal`)).options.password).toBe('hunter3');
  });

  it('carries what it can in a few commits, and lists the rest', async () => {
    await server.sql(`CREATE CATALOG modern WITH ('type' = 'annalog', 'default-database' = 'legacy');
      CREATE VIEW modern.legacy.t7 AS SELECT 1 AS a`);
    const { status, stdout, stderr } = await server.cli(['import', 'legacy', 'modern']);
    expect({ status, stderr }).toEqual({
      status: 1,
      stderr: expect.stringMatching(/^\[1\/2\] database legacy\n.*\[2\/2\]/s),
    });
    expect(stdout).toMatch(/Still need the metastore:\n {2}table legacy.logs: /);
    expect(stdout).toMatch(/--old-name\):\n {2}view legacy.by_old_name: `myhive`/);
    const refused = stdout.slice(stdout.indexOf('Not carried:')).match(/(?<=^ {2}\w+ legacy\.)\w+/gm);
    expect(refused?.sort()).toEqual(['hiveql', 'locked', 't3x', 't7']);
    expect(stdout).toMatch(/Imported legacy into modern in \d commits\.\n$/);
    expect(await server.names('/v1/catalogs/modern/databases/legacy/tables')).toHaveLength(42);

    const again = await runImport('legacy', 'modern', '--old-name', 'myhive', '--database', 'legacy', '--dry-run');
    expect(again).toMatchObject({ changed: [{ name: 'legacy.by_old_name' }], unknownCatalogs: [], commits: 0 });
    expect(namesIn(again.notCarried).sort()).toEqual(['legacy.hiveql', 'legacy.locked', 'legacy.t3x', 'legacy.t7']);
  });

  it.concurrent.each([
    [['nowhere', 'unmade'], 'Catalog `nowhere` does not exist'],
    [['legacy', 'unmade', '--database', 'nowhere'], 'Database `nowhere` does not exist'],
    [['default_catalog', 'legacy'], "not one of Annalog's own"],
    [['pg', 'unmade', '--with', 'type=jdbc'], "needs the options 'base-url'"],
  ])('refuses %j before it writes', async (args, message) => {
    expect(await server.cli(['import', ...args])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
    expect(await server.names('/v1/catalogs')).not.toContain('unmade');
  });
});
