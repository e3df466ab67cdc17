import { describe, expect, it } from 'vitest';
import { startServer, table } from '../support/server.js';
import { named, photograph, startBrowser, textOf } from './browser.js';

const server = await startServer();
const open = await startBrowser(server.url);

describe('the first page', () => {
  it('names a command that a clone has, and shows a new catalog without a reload', async () => {
    const page = await open();
    await textOf(page.getByRole('main')).toContain('npx annalog demo');
    await server.newCatalog('shop');
    await named(page.getByRole('main'), 'link', 'shop').waitFor();
    await named(page, 'treeitem', 'shop').waitFor();
  });
});

describe('the tree', () => {
  const nameOf = (n: number) => `ods_ecommerce_orders_detail_cn_${String(n).padStart(4, '0')}`;

  it('reveals a table past its first page, keeps the ends of names, and can be filtered and widened', async () => {
    const { name, C } = await server.newCatalog();
    const commands = Array.from({ length: 2100 }, (_, n) => ({
      type: 'CreateTable',
      path: { database: 'sales', name: nameOf(n) },
      table: { columns: table('t').columns },
    }));
    await server.write('POST', `${C}/batch`, { commands });
    const page = await open(`?catalog=${name}&database=sales&table=${nameOf(1500)}`);
    const selected = page.getByRole('treeitem', { selected: true });
    await expect.poll(async () => (await selected.boundingBox())?.y).toBeLessThan(850);
    const isCut = () => selected.locator('.clipped').evaluate((text) => text.scrollWidth > text.clientWidth);
    expect([await isCut(), await selected.locator('.kept').innerText()]).toEqual([true, 'l_cn_1500']);
    await photograph(page, 'tree-long');

    for (let step = 0; step < 5; step++) await named(page, 'separator', 'Width of the tree').press('ArrowRight');
    await expect.poll(isCut).toBe(false);

    await page.getByLabel('Filter the tree').fill('CN_2099');
    await named(page, 'treeitem', nameOf(2099)).waitFor();
    expect(await page.locator('[role=treeitem][aria-level="3"]').count()).toBe(1);
  });

  it('stays open on a phone while branches are opened', async () => {
    const { name, D } = await server.newCatalog();
    await server.write('POST', `${D}/tables`, table('t'));
    const page = await open(`?catalog=${name}`, { viewport: { width: 390, height: 850 } });
    await named(page, 'button', 'Catalogs').click();
    await named(page, 'treeitem', 'sales').click();
    await named(page, 'treeitem', 't').click();
    await named(page, 'heading', 't').waitFor();
  });
});

describe('partitions', () => {
  it('gain rows with each press, are counted, and show their options', async () => {
    const { name } = await server.newCatalog();
    const partitions = Array.from({ length: 450 }, (_, n) => `PARTITION (p = ${n}) WITH ('tier' = 'cold${n}')`);
    await server.sql(`USE CATALOG ${name}; CREATE TABLE t (a INT, p INT) PARTITIONED BY (p);
      ALTER TABLE t ADD ${partitions.join(' ')}`);
    const page = await open(`?catalog=${name}&database=sales&table=t&tab=partitions`);
    const rows = () => page.locator('.grid tbody tr').count();
    for (const count of [200, 400]) {
      await textOf(page.locator('.card > header')).toContain(`The first ${count}`);
      expect(await rows()).toBe(count);
      await page.locator('.more', { hasText: /^Show more$/ }).click();
    }
    await expect.poll(rows).toBe(450);
    await page.getByLabel('Options and statistics of p=449').click();
    await textOf(page.getByRole('dialog')).toMatch(/tier\s+cold449/);
  });
});
