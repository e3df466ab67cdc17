import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/folders.js';
import { openSession } from './gateway.js';
import { annalog, newCatalog, unique } from './stack.js';

it("records a Paimon catalog's DDL with what it breaks, and on request what no listener is told", async () => {
  const [shop, lake, job] = [await newCatalog('shop'), unique('lake'), unique('promos')];
  const C = `/v1/catalogs/${lake}`;
  const typesIn = async (table: string) =>
    (await annalog.get(`${C}/databases/d/tables/${table}/history`)).items.map(({ type }: { type: string }) => type);
  const flink = await openSession({ 'table.catalog-modification.listeners': 'annalog' });
  await flink.run(
    `CREATE CATALOG ${lake} WITH ('type' = 'paimon', 'warehouse' = '${pathToFileURL(scratchFolder()).href}')`,
    `CREATE DATABASE ${lake}.d`,
    `CREATE TABLE ${lake}.d.orders (id BIGINT, coupon STRING, at_time TIMESTAMP(3), twice AS id * 2,
      WATERMARK FOR at_time AS at_time - INTERVAL '5' SECOND, PRIMARY KEY (id) NOT ENFORCED)`,
    `CREATE TABLE ${lake}.d.spare (n INT)`,
    `CREATE VIEW ${shop.name}.sales.coupons AS SELECT coupon FROM ${lake}.d.orders`,
  );
  await annalog.write('PUT', `/v1/jobs/${job}`, { sql: `SELECT coupon FROM ${lake}.d.orders` });

  await flink.run(`ALTER TABLE ${lake}.d.orders DROP coupon`, `DROP TABLE ${lake}.d.spare`);
  expect(await typesIn('orders')).toEqual(['TableCreated', 'TableAltered']);
  expect(await typesIn('spare')).toEqual(['TableCreated', 'TableDropped']);
  expect((await annalog.get(`${C}/events`)).items.at(-2).data).toMatchObject({
    principal: 'flink',
    breaks: {
      reasons: ['Column `coupon` of table d.orders is dropped.'],
      objects: [{ catalog: shop.name, name: 'coupons' }],
      jobs: [{ name: job }],
    },
  });

  await flink.run(`ALTER TABLE ${lake}.d.orders RENAME TO ${lake}.d.sales`);
  const report = `CALL ${shop.name}.sys.report_catalog('${lake}')`;
  await flink.run(report);
  expect(await annalog.names(`${C}/databases/d/tables`)).toEqual(['sales']);
  expect(await typesIn('sales')).toContain('TableRenamed');
  expect((await flink.run(report)).flat()).toEqual([
    'd: 0 created, 0 changed, 0 dropped.',
    'default: 0 created, 0 changed, 0 dropped.',
  ]);
  expect(await flink.outcome(`CALL ${shop.name}.sys.report_catalog('${shop.name}')`)).toContain('takes no report');

  await flink.run(`DROP DATABASE ${lake}.d CASCADE`);
  expect(await annalog.names(`${C}/databases`)).toEqual(['default']);
});
