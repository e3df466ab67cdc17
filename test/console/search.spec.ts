import { describe, expect, it } from 'vitest';
import { newStores } from '../support/deployment.js';
import { startServer } from '../support/server.js';
import { named, overflowing, photograph, seriousViolations, startBrowser, textOf } from './browser.js';

const server = await startServer(await newStores('postgres'));
const open = await startBrowser(server.url);

const LONG = 'ods_ecommerce_orders_detail_cn_north_realtime_snapshot_0';
const kafka = (option: string) =>
  `'connector' = 'kafka', ${option}, 'properties.bootstrap.servers' = 'kafka-0.prod.internal:9092'`;
await server.sql(`
  CREATE CATALOG shop WITH ('type' = 'annalog', 'default-database' = 'sales'); USE CATALOG shop;
  CREATE TABLE orders (id INT) WITH (${kafka("'topic' = 'orders'")}, 'annalog.owner' = 'team-orders');
  CREATE TABLE ${LONG} (id INT) WITH (${kafka("'topic-pattern' = 'order.*'")}, 'annalog.tags' = 'pii');
  CREATE TABLE wide (${Array.from({ length: 30 }, (_, n) => `orders_${n} INT`).join()}) WITH ('note' = 'orders');
  CREATE CATALOG lake WITH ('type' = 'annalog', 'default-database' = 'Sales');
  CREATE TABLE lake.Sales.Orders (id INT) WITH (${kafka("'topic' = 'refunds;orders'")});
  CREATE TABLE lake.Sales.other (id INT) WITH (${kafka("'topic' = 'orders-v2'")})`);
await server.write('PUT', '/v1/jobs/mirror', {
  sql: `SET 'annalog.owner' = 'team-orders'; INSERT INTO lake.Sales.Orders SELECT id FROM shop.sales.${LONG}`,
});

async function openSearch(q: string) {
  const page = await open();
  await named(page, 'searchbox', 'Search').fill(q);
  const results = named(page, 'list', 'Results');
  return {
    page,
    results,
    field: page.getByRole('main').getByRole('combobox').first(),
    hits: () => expect.poll(() => results.getByRole('link').allInnerTexts()),
  };
}

describe('search, on Postgres', () => {
  it('finds a qualified name in every catalog, wherever the timeline is', async () => {
    const { page, hits } = await openSearch('sales.orders');
    const all = ['lake.Sales.Orders', 'shop.sales.orders', `shop.sales.${LONG}`];
    await hits().toEqual(all);
    await named(page, 'button', 'Previous commit').click();
    await textOf(page.getByRole('main')).toContain('Search looks at the present');
    await hits().toEqual(all);
    expect(await page.getByRole('main').getByRole('combobox').last().inputValue()).toBe('');
  });

  it('narrows to a field, an owner or a tag, and opens every match', async () => {
    const { page, results, field, hits } = await openSearch('orders');
    await field.selectOption('column');
    await hits().toEqual(['shop.sales.wide']);
    await field.selectOption('');
    await named(page, 'button', 'Show 27 more').click();
    await textOf(results).toMatch(/orders_29\s+option\s+note: orders/);

    await named(page, 'searchbox', 'Search').fill('owner:team-orders');
    await hits().toEqual(['mirror', 'shop.sales.orders']);
    await field.selectOption('tag');
    await named(page, 'searchbox', 'Search').fill('pii');
    await hits().toEqual([`shop.sales.${LONG}`]);
  });

  it('says who reads and writes a topic, and leads to the job', async () => {
    const { page, results, hits } = await openSearch('orders');
    await named(page, 'link', 'Who reads or writes a topic named orders?').click();
    await hits().toEqual(['mirror', 'lake.Sales.Orders', `shop.sales.${LONG}`, 'shop.sales.orders']);
    await textOf(results.getByRole('listitem').first()).toMatch(
      /owned by team-orders.*reads it through shop.sales.ods_.*topic-pattern: order\.\*.*writes it through lake.Sales.Orders/s,
    );
    expect(await seriousViolations(page)).toEqual([]);
    await photograph(page, 'search-topic');
    await page.emulateMedia({ colorScheme: 'dark' });
    await page.setViewportSize({ width: 390, height: 850 });
    await photograph(page, 'search-topic-narrow');
    expect(await overflowing(page)).toEqual([]);
    await named(page, 'link', 'mirror').click();
    await named(page, 'heading', 'mirror').waitFor();
  });
});
