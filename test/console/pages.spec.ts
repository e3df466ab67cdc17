import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { startReceiver } from '../support/receiver.js';
import { startServer } from '../support/server.js';
import { named, overflowing, photograph, seriousViolations, startBrowser, textOf } from './browser.js';

const receiver = await startReceiver(() => 503);
const server = await startServer({
  ANNALOG_LISTENERS: 'log,webhook',
  ANNALOG_LISTENERS_WEBHOOK_URL: receiver.url,
});
const open = await startBrowser(server.url);
expect((await server.cli(['demo'])).status).toBe(0);
await server.sql(`CREATE TABLE shop.crm.ods_ecommerce_orders_detail_cn_0_before_the_migration (a INT);
  DROP TABLE shop.crm.ods_ecommerce_orders_detail_cn_0_before_the_migration`);

const ORDERS = '?catalog=shop&database=sales&table=orders';
const PARTITIONED = '?catalog=shop&database=analytics&table=order_archive';
const { items: history } = await server.get('/v1/catalogs/shop/databases/sales/tables/orders/history');
const drop = history.find(({ statement = '' }) => /DROP .*coupon/.test(statement));
const beforeDrop = history[history.indexOf(drop) - 1];

const shows = (text: string | RegExp) => (page: Page) => textOf(page.getByRole('main')).toMatch(text);

/** Each page's address, and what brings it to the state that is checked. */
const PAGES: Record<string, [string, (page: Page) => Promise<unknown>]> = {
  home: ['', shows(/Latest changes.*shop r\d/s)],
  database: ['?catalog=shop&database=sales', shows('orders')],
  table: [
    ORDERS,
    (page) =>
      named(page, 'button', /^Members of/)
        .first()
        .click(),
  ],
  past: [`${ORDERS}&at=${beforeDrop.timestamp}&revision=${beforeDrop.revision}`, shows('coupon')],
  history: [`${ORDERS}&tab=history&to=${drop.revision}`, shows('At revision')],
  revert: [
    `${ORDERS}&tab=history&to=${drop.revision}`,
    async (page) => {
      await named(page, 'button', 'Revert…').click();
      await named(page, 'button', 'Revert').waitFor();
    },
  ],
  dependencies: [`${ORDERS}&tab=dependencies`, shows('shop-rewards')],
  lineage: [`${ORDERS}&tab=lineage&column=coupon`, shows('The path of coupon')],
  map: ['?page=map', (page) => page.locator('.edge').nth(1).waitFor({ state: 'attached' })],
  jobs: ['?page=jobs', shows('team-growth')],
  job: ['?page=jobs&job=shop-rewards', shows('sales.orders.coupon')],
  partitions: [`${PARTITIONED}&tab=partitions`, shows('Details')],
  statistics: ['?catalog=shop&database=crm&table=customers&tab=statistics', shows(/Rows\s+\d/)],
  ddl: [`${ORDERS}&tab=ddl`, shows('CREATE TABLE')],
  search: ['?page=search&q=orders', shows('topic: ')],
  activity: ['?page=activity', shows(/webhook\s+Failing\s+\d+ events.*503/s)],
  sql: [
    '?page=sql',
    async (page) => {
      await named(page, 'textbox', 'SQL').fill(
        "SHOW TABLES;\nALTER TABLE orders SET ('topic' = 'orders-v2');\nALTER TABLE ordres DROP id;",
      );
      await named(page, 'button', 'Dry run').click();
      await page.locator('.cm-lintRange-error').first().waitFor();
    },
  ],
  dropped: ['?page=dropped', shows('before_the_migration')],
  missing: ['?catalog=shop&database=sales&table=nothing', shows('does not exist')],
};

describe('each page', () => {
  it.each(Object.entries(PAGES))('%s passes axe in both themes, and fits a phone', async (name, [address, prepare]) => {
    const page = await open(address);
    await prepare(page);
    for (const colorScheme of ['dark', 'light'] as const) {
      await page.emulateMedia({ colorScheme });
      const violations = await seriousViolations(page);
      await photograph(page, `${name}-${colorScheme}`);
      expect.soft(violations).toEqual([]);
    }
    await page.setViewportSize({ width: 390, height: 850 });
    await photograph(page, `${name}-narrow`);
    await expect.poll(() => overflowing(page)).toEqual([]);
  });

  it('keeps the theme that is chosen over that of the system', async () => {
    const page = await open('', { colorScheme: 'dark' });
    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
    const dark = await background();
    await named(page, 'button', /Switch to light/).click();
    await page.reload();
    await named(page, 'button', /Switch to dark/).waitFor();
    expect(await background()).not.toBe(dark);
  });

  it('opens the tree over a narrow page, until something is chosen', async () => {
    const page = await open(ORDERS, { viewport: { width: 390, height: 850 } });
    await named(page, 'button', 'Catalogs').click();
    await named(page, 'treeitem', 'orders').waitFor();
    await photograph(page, 'tree-narrow');
    await named(page, 'treeitem', 'sales').click();
    await named(page, 'heading', 'sales').waitFor();
  });
});
