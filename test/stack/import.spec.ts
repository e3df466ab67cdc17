import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { printDescriptorFile } from '../../libs/catalogs/src/file-store/descriptor-file.js';
import { fromStack } from '../support/deployment.js';
import { allBytesIn, scratchFolder } from '../support/folders.js';
import { importInto, namesIn } from '../support/import.js';
import { type Server, startServer } from '../support/server.js';
import { createCatalog, postgres } from './databases.js';
import { hivesOwnClient, newDatabaseName, PATIENT } from './hive-support.js';

let server: Server;
beforeAll(async () => void (server = await startServer()));

describe('annalog import', () => {
  it('copies a Postgres database, by name or from a file of options', async () => {
    const database = await postgres.newDatabase([
      "CREATE TABLE orders (id uuid PRIMARY KEY, price numeric(9, 2)); COMMENT ON COLUMN orders.price IS 'Net'",
      'CREATE TABLE places (at point)',
    ]);
    const options = { type: 'jdbc', ...postgres.options(database) };
    await server.sql(createCatalog('pg', options));
    const first = await importInto(server, 'pg', 'shop', '--database', database);
    expect(first).toMatchObject({ status: 1, notCarried: [{ reason: expect.stringContaining('`at`') }] });

    const orders = (catalog: string) =>
      server.get(`/v1/catalogs/${catalog}/databases/${database}/tables/public.orders?secrets=reveal`);
    const { columns, primaryKey } = await orders('pg');
    expect(await orders('shop')).toMatchObject({ columns, primaryKey, options: { password: options.password } });
    expect(allBytesIn(server.dataDir)).not.toContain(options.password);

    await postgres.run(database, 'DROP TABLE places; CREATE TABLE people (id int)');
    const file = join(scratchFolder(), 'pg.yaml');
    writeFileSync(file, printDescriptorFile({ options }));
    const second = await importInto(server, 'unknown', 'shop', '--database', database, '--with-file', file);
    expect(second).toMatchObject({
      status: 0,
      commits: 1,
      counts: { table: { created: 1, changed: 0, unchanged: 1 } },
    });
  });

  it('copies what Hive and Flink keep in a metastore', async () => {
    const database = newDatabaseName();
    await server.sql(`${createCatalog('hms', { type: 'hive', uri: fromStack('HIVE_METASTORE_URI'), ...PATIENT })};
      CREATE DATABASE hms.${database}; USE hms.${database};
      CREATE TABLE clicks (ts TIMESTAMP(3), d STRING, WATERMARK FOR ts AS ts) PARTITIONED BY (d)
        WITH ('connector' = 'kafka', 'properties.sasl.jaas.config' = 'hunter2');
      CREATE VIEW days AS SELECT d FROM clicks`);
    await hivesOwnClient('write', database);

    const first = await importInto(server, 'hms', 'lake', '--database', database);
    expect(namesIn(first.notCarried)).toEqual([`${database}.odd`]);
    expect(namesIn(first.needMetastore).sort()).toEqual(
      ['prices', 'quotes', 'sales'].map((name) => `${database}.${name}`),
    );
    const sameOnBoth = [
      'tables/clicks',
      'tables/sales',
      'tables/sales/partitions/dt%3Da%252Fb%2Fhr%3D9',
      'tables/sales/partitions/dt%3Da%252Fb%2Fhr%3D9/statistics',
      'tables/prices/column-statistics',
      'functions/mask',
    ];
    for (const path of sameOnBoth) {
      const read = async (catalog: string) => {
        const found = await server.get(`/v1/catalogs/${catalog}/databases/${database}/${path}?secrets=reveal`);
        return { ...found, id: undefined, revision: undefined };
      };
      expect(await read('lake'), path).toEqual(await read('hms'));
    }
    expect(await importInto(server, 'hms', 'lake', '--database', database)).toMatchObject({ commits: 0, changed: [] });

    // Both views resolve with the metastore gone.
    await server.sql(`DROP DATABASE hms.${database} CASCADE; DROP CATALOG hms`);
    const dependents = (table: string) =>
      server.get(`/v1/catalogs/lake/databases/${database}/tables/${table}/dependents`);
    expect(JSON.stringify(await dependents('clicks'))).toContain('days');
    expect(JSON.stringify(await dependents('sales'))).toContain('recent');
  });
});
