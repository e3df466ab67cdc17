import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { pipeline } from 'node:stream';
import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { finallyDo } from '../support/folders.js';
import { eventually, startReceiver } from '../support/receiver.js';
import { startServer } from '../support/server.js';
import { named, seriousViolations, startBrowser, textOf } from './browser.js';

// An alert's link must be set before the server has a port, so the console is reached through a proxy.
const proxy = createServer((client) => {
  pipeline(client, connect(Number(new URL(server.url).port), '127.0.0.1'), client, () => {});
}).listen(0, '127.0.0.1');
await once(proxy, 'listening');
finallyDo(() => void proxy.close());
const consoleUrl = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`;

const channel = await startReceiver();
const server = await startServer({
  ANNALOG_LISTENERS: 'webhook',
  ANNALOG_LISTENERS_WEBHOOK_URL: channel.url,
  ANNALOG_LISTENERS_WEBHOOK_FORMAT: 'slack',
  ANNALOG_LISTENERS_WEBHOOK_BREAKING_ONLY: 'true',
  ANNALOG_LISTENERS_WEBHOOK_CONSOLE_URL: consoleUrl,
  ANNALOG_RUN_TIMEOUT: '1h',
});
const open = await startBrowser(consoleUrl);

/** A catalog whose `orders` are read by two views, and by a job that is running. */
async function newShop() {
  const { name, C, D } = await server.newCatalog();
  await server.sql(`USE CATALOG ${name}; CREATE TABLE orders (id BIGINT, coupon STRING, note STRING);
    CREATE TABLE mails (code STRING); CREATE VIEW ids AS SELECT id FROM orders;
    CREATE VIEW coupons AS SELECT coupon AS code FROM orders; ALTER VIEW coupons SET ('annalog.owner' = 'team-data')`);
  const job = `${name}-rewards`;
  const sql = "SET 'annalog.owner' = 'team-growth';\nINSERT INTO mails SELECT coupon FROM orders";
  await server.write('PUT', `/v1/jobs/${job}`, { sql, catalog: name });
  const { revision } = await server.get(`${C}/revision`);
  const used = (table: string) => [{ catalog: name, database: 'sales', name: table, revision }];
  const run = { id: 'a3f1c09e5b7d4e0f8a6b2c1d9e8f7a6b', name: job, time: Date.now() };
  const plan = { startedBy: 'deployer', reads: used('orders'), writes: used('mails') };
  await server.write('POST', '/v1/runs', {
    reports: [
      { ...run, plan },
      { ...run, state: 'running' },
    ],
  });
  return { name, D, job, orders: `?catalog=${name}&database=sales&table=orders` };
}

const graphOf = (page: Page) => named(page, 'group', 'Graph');
const nodeOf = (page: Page, name: string) => named(graphOf(page), 'group', name);
const pathIn = (page: Page) =>
  expect.poll(() =>
    graphOf(page)
      .locator('[data-on-path=true] code')
      .evaluateAll((rows) => rows.map((row) => `${row.closest('.node').ariaLabel}.${row.textContent}`).sort()),
  );

describe('an alert', () => {
  it("leads to the change, the column's lineage, the running job and its owner, and the revert", async () => {
    const { name, D, job } = await newShop();
    await server.sql(`ALTER TABLE ${name}.sales.orders DROP coupon`);
    const alert = await eventually(() => {
      const { text } = channel.events('/').find((message) => message.text.includes(job));
      return text as string;
    });
    // As Slack shows it.
    const link = /^http\S+$/m.exec(alert)![0].replaceAll('&amp;', '&');

    const page = await open(link);
    await textOf(named(page, 'group', 'Statement')).toMatch(/DROP coupon/);
    await named(page, 'link', 'Lineage of sales.orders.coupon').click();
    await pathIn(page).toEqual([
      `table ${name}.sales.mails.code`,
      `table ${name}.sales.orders.coupon`,
      `view ${name}.sales.coupons.code`,
    ]);
    await textOf(nodeOf(page, `table ${name}.sales.orders`)).toMatch(/coupon\s+gone/);

    await nodeOf(page, `job ${job}`).getByRole('button').click();
    const chosen = named(page, 'group', 'Chosen');
    await textOf(chosen).toMatch(/Running\s+owned by team-growth.*no column `coupon`/is);
    await named(chosen, 'link', job).click();
    await textOf(page.getByRole('main')).toMatch(/Owner\s+team-growth.*since it was planned.*breaks.*by deployer/s);

    await named(page, 'link', 'See who changed it').click();
    await textOf(named(page, 'group', 'Statement')).toMatch(/DROP coupon/);
    await named(page, 'button', 'Revert…').click();
    await named(page.getByRole('dialog'), 'button', 'Revert').click();
    await textOf(page.getByRole('dialog')).toContain('Done');
    expect((await server.get(`${D}/tables/orders`)).columns).toMatchObject([{}, { name: 'coupon' }, {}]);

    await page.goto(`${consoleUrl}/?page=jobs&job=${job}`);
    await textOf(page.getByRole('main')).toContain('Nothing has changed in 2 tables');
  });
});

describe('the graph', () => {
  it('is loaded only on its page, opens into columns by keyboard, and has its path as a list too', async () => {
    const { name, job, orders } = await newShop();
    const page = await open(orders);
    await named(page, 'table', 'Columns').waitFor();
    const hasLibrary = "[...document.styleSheets].some(({ href }) => href.includes('lineage-view'))";
    expect(await page.evaluate(hasLibrary)).toBe(false);
    await named(page, 'link', 'Lineage').click();
    await named(page, 'button', `Columns of ${name}.sales.orders`).press('Enter');
    expect(await page.evaluate(hasLibrary)).toBe(true);
    await named(nodeOf(page, `table ${name}.sales.orders`), 'button', 'id').press('Space');
    await pathIn(page).toEqual([`table ${name}.sales.orders.id`, `view ${name}.sales.ids.id`]);

    await named(page, 'combobox', 'Column').selectOption('coupon');
    await page.reload();
    const list = named(page, 'table', 'The path of coupon');
    await textOf(named(list, 'row', new RegExp(`^${job}`))).toMatch(/Running.*team-growth.*orders · coupon/is);
    await textOf(named(list, 'row', /^\S+mails/)).toContain(`${job} → code`);
    await page.getByLabel('Hide the rest').check();
    await nodeOf(page, `view ${name}.sales.ids`).waitFor({ state: 'detached' });
  });

  it('moves with the timeline, and says what is broken or could not be analysed', async () => {
    const { name, job, orders } = await newShop();
    await server.sql(`USE CATALOG ${name}; CREATE VIEW later AS SELECT * FROM coupons; ALTER TABLE orders DROP coupon`);
    const page = await open(`${orders}&tab=lineage`);
    const broken = graphOf(page).locator('[data-trouble=broken] strong');
    await expect.poll(async () => (await broken.allInnerTexts()).sort()).toEqual(['coupons', job, 'later'].sort());
    await textOf(named(page, 'table', 'Not fully analysed')).toMatch(/Line 2: .*`coupon`/);

    const before = (await server.get(`/v1/catalogs/${name}/commits`)).items[2];
    await page.goto(`${consoleUrl}/${orders}&tab=lineage&at=${before.timestamp}&revision=${before.revision}`);
    await nodeOf(page, `view ${name}.sales.coupons`).waitFor();
    expect([await broken.count(), await nodeOf(page, `view ${name}.sales.later`).count()]).toEqual([0, 0]);
    await page.locator('[aria-busy=true]').first().waitFor({ state: 'detached' });
    await named(page, 'button', 'Next commit').click();
    await nodeOf(page, `view ${name}.sales.later`).waitFor();
  });

  it('keeps hundreds of nodes at a size that can be read, and narrows to what is found', async () => {
    const { name } = await server.newCatalog();
    const commands = Array.from({ length: 100 }, (_, n) => [
      `CREATE TABLE ods_ecommerce_orders_detail_${n} (a INT)`,
      `CREATE VIEW dwd_ecommerce_orders_detail_${n} AS SELECT a FROM ods_ecommerce_orders_detail_${n}`,
    ]);
    await server.write('POST', '/v1/sql', { sql: `USE CATALOG ${name}; ${commands.flat().join(';')}`, atomic: true });
    const page = await open(`?catalog=${name}&tab=lineage`);
    await textOf(page.getByRole('main')).toContain('100 tables, 100 views');
    const nodes = graphOf(page).locator('.node');
    await expect.poll(() => nodes.count()).toSatisfy((count: number) => count > 0 && count < 40);
    await expect.poll(async () => (await nodes.first().boundingBox())?.height).toBeGreaterThan(40);

    await page.getByLabel('Find in the graph').fill('dwd_ecommerce_orders_detail_77');
    await page.keyboard.press('Enter');
    await expect
      .poll(() => nodes.locator('strong').allTextContents())
      .toEqual(['ods_ecommerce_orders_detail_77', 'dwd_ecommerce_orders_detail_77']);
    expect(await seriousViolations(page)).toEqual([]);
  });
});

describe("a table's columns", () => {
  it('each say what would break without them, from one request', async () => {
    const { job, orders } = await newShop();
    const page = await open();
    const asked = new Set<string>();
    page.on('request', (request) => /lineage|dependents/.test(request.url()) && asked.add(request.url()));
    await page.goto(`${consoleUrl}/${orders}`);
    await textOf(named(page, 'row', /^note/)).toContain('No known view or job');
    await named(page, 'row', /^coupon/)
      .getByText('1 view, 1 job')
      .click();
    await textOf(named(page, 'list', 'Would break without coupon')).toMatch(
      new RegExp(`sales.coupons\\s+team-data\\s+${job}\\s+Running\\s+team-growth`, 'i'),
    );
    expect([...asked]).toEqual([expect.stringContaining('/v1/lineage/columns')]);
  });
});

describe('the jobs', () => {
  it('are filtered by owner and state, and a job shows what changed under the view that it reads', async () => {
    const { name } = await newShop();
    const sql = "SET 'annalog.owner' = 'team-audit'; SELECT id FROM ids";
    await server.write('PUT', `/v1/jobs/${encodeURIComponent('audit/daily')}`, { sql, catalog: name });
    const { pushedAt } = await server.get('/v1/jobs/audit%2Fdaily');
    await expect.poll(Date.now).toBeGreaterThan(Date.parse(pushedAt));
    await server.sql(`ALTER TABLE ${name}.sales.orders ADD channel STRING`);

    const page = await open('?page=jobs');
    await page.getByLabel('Filter jobs').fill('team-audit');
    await textOf(named(page, 'table', 'Jobs').getByRole('link')).toBe('audit/daily');
    await named(page, 'combobox', 'State').selectOption('running');
    await textOf(page.getByRole('main')).toContain('No job matches');
    await named(page, 'combobox', 'State').selectOption('registered');
    await named(page, 'link', 'audit/daily').click();
    await textOf(named(page, 'table', 'Changes')).toMatch(/added\s+column\s+sales\.orders\.channel/);
    await textOf(named(page, 'group', 'Script')).toBe(sql);
  });

  it('show a renamed input once, and say that a replaced one breaks the job', async () => {
    const { name, job } = await newShop();
    await server.sql(`USE CATALOG ${name}; ALTER TABLE orders RENAME TO orders_old`);
    const page = await open(`?page=jobs&job=${job}`);
    await textOf(named(page, 'table', 'Changes')).toMatch(/renamed/);
    expect(await named(page, 'table', 'Changes').count()).toBe(1);

    await server.sql(`USE CATALOG ${name}; DROP TABLE orders_old; CREATE TABLE orders (id BIGINT)`);
    await textOf(page.getByRole('main')).toMatch(/breaks.*no column `coupon`.*replaced/s);
    await named(page, 'link', 'See what became of it').click();
    await textOf(named(page, 'group', 'Statement')).toBe('DROP TABLE orders_old');
  });
});
