import type { Route } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { startServer } from '../support/server.js';
import { hold, named, startBrowser, textOf } from './browser.js';

const server = await startServer();
const open = await startBrowser(server.url);
expect((await server.cli(['demo'])).status).toBe(0);

const ORDERS = '/v1/catalogs/shop/databases/sales/tables/orders';
const columnsOf = async (path: string) => (await server.get(path)).columns.map(({ name }: { name: string }) => name);

describe('an incident', () => {
  it('compares a table with its later self, though another has taken its name', async () => {
    const { name } = await server.newCatalog();
    await server.sql(`USE CATALOG ${name}; CREATE TABLE t (a INT); CREATE TABLE u (b INT);
      ALTER TABLE t RENAME TO t_old; ALTER TABLE u RENAME TO t; ALTER TABLE t ADD others INT; ALTER TABLE t_old ADD own INT`);
    const page = await open(`?catalog=${name}&database=sales&table=t_old&tab=history&from=7&to=2`);
    await textOf(named(page, 'table', 'Changes')).toMatch(/^(?!.*others).*sales\.t\.own/s);
  });

  it('goes from a search to the change that dropped a column, its diff, its revert, and the live event', async () => {
    const watcher = await open('?page=activity&catalog=shop');
    await textOf(watcher.getByRole('status')).toContain('Live');

    const page = await open();
    await named(page, 'heading', 'Catalogs').waitFor();
    await page.keyboard.press('/');
    await page.keyboard.type('orders');
    await named(page, 'link', 'shop.sales.orders').click();
    await named(page, 'table', 'Columns').waitFor();
    expect(await named(page, 'rowheader', 'coupon').count()).toBe(0);

    await named(page, 'link', 'History').click();
    await named(page, 'link', /Drop column coupon/).click();
    await textOf(named(page, 'group', 'Statement')).toMatch(/ALTER TABLE .* DROP .*coupon/);
    await textOf(named(page, 'table', 'Changes')).toMatch(/Breaking\. Column `coupon` .* is dropped/);
    await textOf(named(page, 'table', 'Side by side').locator('.del')).toMatch(/breaking\s+`coupon`/);

    await named(page, 'button', 'Revert…').click();
    const dialog = page.getByRole('dialog');
    await textOf(named(dialog, 'table', 'Changes')).toMatch(/added\s+column\s+sales\.orders\.coupon/);
    expect(await columnsOf(ORDERS)).not.toContain('coupon');
    await dialog.getByLabel('Why, for the history').fill('billing still reads it');
    await named(dialog, 'button', 'Revert').click();
    await textOf(dialog).toContain('Done, as revision');
    expect(await columnsOf(ORDERS)).toContain('coupon');

    await textOf(watcher.locator('[data-new=true]')).toMatch(/Reverted r\d+: sales\.orders.*billing still reads it/s);

    await page.keyboard.press('Escape');
    await named(page, 'link', 'Overview').click();
    const { revision } = await server.get(ORDERS);
    await textOf(named(page, 'row', /^coupon/)).toContain(`r${revision}`);
  });

  it('restores a dropped table, and refuses a preview that has gone stale', async () => {
    const { name, T } = await server.newCatalog();
    await server.sql(`CREATE TABLE ${name}.sales.t (a INT, b INT); DROP TABLE ${name}.sales.t`);
    const page = await open(`?catalog=${name}&database=sales&table=t`);
    await textOf(page.getByRole('main')).toContain('does not exist');
    await named(page, 'link', 'See its history').click();
    await named(page, 'link', /Table created/).click();
    await named(page, 'button', 'Restore…').click();
    await named(page, 'button', 'Restore').click();
    await textOf(page.getByRole('dialog')).toContain('Done');
    expect(await columnsOf(T)).toEqual(['a', 'b']);
    await named(page, 'button', 'Close').click();

    await server.sql(`ALTER TABLE ${name}.sales.t ADD c INT`);
    await textOf(named(page, 'list', 'Versions')).toContain('Add column c');
    await named(page, 'link', /Table created/)
      .last()
      .click();
    await named(page, 'button', 'Restore…').click();
    await textOf(page.getByRole('dialog')).toContain('Nothing has changed yet');
    await server.sql(`ALTER TABLE ${name}.sales.t ADD d INT`);
    await named(page, 'button', 'Restore').click();
    await textOf(page.getByRole('dialog')).toContain('sales.t.d');
    expect(await columnsOf(T)).toEqual(['a', 'b', 'c', 'd']);
  });

  it('restores a view, and cannot be cancelled once it commits', async () => {
    const { name, D } = await server.newCatalog();
    await server.sql(`USE CATALOG ${name}; CREATE VIEW v AS SELECT 1 AS a; ALTER VIEW v AS SELECT 2 AS b`);
    const page = await open(`?catalog=${name}&database=sales&table=v&tab=history&to=2`);
    await named(page, 'button', 'Restore…').click();
    await textOf(page.getByRole('dialog')).toContain('Nothing has changed yet');
    const held = new Promise<Route>((resolve) => void page.route('**/restore', resolve));
    await named(page, 'button', 'Restore').click();
    const request = await held;
    await textOf(page.getByRole('dialog')).toContain('can no longer be cancelled');
    expect(await named(page, 'button', 'Cancel').isEnabled()).toBe(false);
    await request.continue();
    await textOf(page.getByRole('dialog')).toContain('Done');
    expect(await columnsOf(`${D}/tables/v`)).toEqual(['a']);
  });

  it('opens the table that a link to a change is about, though its name has passed to another', async () => {
    const { name } = await server.newCatalog();
    await server.sql(`USE CATALOG ${name}; CREATE TABLE u (a INT); CREATE TABLE t (b INT);
      ALTER TABLE t RENAME TO old_t; ALTER TABLE u RENAME TO t`);
    const page = await open(`?catalog=${name}&database=sales&table=t&tab=history&to=3`);
    await named(page, 'heading', 'old_t').waitFor();
    await textOf(named(page, 'group', 'Statement')).toContain('(b INT)');

    await page.goto(page.url().replace('to=3', 'to=2'));
    await textOf(page.getByRole('main')).toContain('Revision 2 is not in this list');
    await named(page, 'link', "Look in the catalog's history.").click();
    await textOf(named(page, 'group', 'Statement')).toContain('(a INT)');
  });

  it('keeps the target of the SQL page when a catalog comes that sorts first', async () => {
    const page = await open('?page=sql');
    await expect.poll(() => page.url()).toContain('database=');
    const [address, picker] = [page.url(), page.getByRole('combobox').first()];
    const target = await picker.inputValue();
    await named(page, 'textbox', 'SQL').fill("CREATE CATALOG aaa WITH ('type' = 'annalog')");
    await named(page, 'button', 'Run').click();
    await named(page, 'treeitem', 'aaa').waitFor();
    expect([page.url(), await picker.inputValue()]).toEqual([address, target]);
  });

  it('says when the server is out of reach, and reads again what failed meanwhile', async () => {
    const page = await open('?catalog=shop&database=sales&table=orders');
    await page.route('**/v1/catalogs/shop/{commits,databases/sales/tables/orders}?*', (route) => route.abort());
    const { revision } = await server.get(ORDERS);
    await page.goto(`${page.url()}&at=2020-01-01T00:00:00Z&revision=${revision}`);
    await textOf(page.getByRole('main')).toMatch(/out of reach.*could not be loaded/s);
    await page.unrouteAll();
    await named(page, 'table', 'Columns').waitFor();
    await textOf(page.getByRole('main')).not.toContain('out of reach');
  });

  it('says so too when the server takes requests and answers none', async () => {
    const page = await open('?catalog=shop&database=sales&table=orders');
    await named(page, 'table', 'Columns').waitFor();
    const release = await hold(page, ({ pathname }) => pathname.startsWith('/v1/'));
    await textOf(page.getByRole('main')).toContain('out of reach');
    release();
    await textOf(page.getByRole('main')).not.toContain('out of reach');
  });

  it('compares any two versions, across a rename', async () => {
    const { name } = await server.newCatalog();
    await server.sql(
      `USE CATALOG ${name}; CREATE TABLE t (a INT); ALTER TABLE t RENAME TO u; ALTER TABLE u MODIFY a BIGINT`,
    );
    const page = await open(`?catalog=${name}&database=sales&table=u&tab=history`);
    await page.getByLabel('Compared with').selectOption({ label: 'r2: Table created' });
    const diff = named(page, 'table', 'Side by side');
    await textOf(diff.locator('del')).toMatch(/`t` \(\s+`a` INT/);
    await textOf(diff.locator('ins')).toMatch(/`u` \(\s+`a` BIGINT/);
    expect(page.url()).toContain('from=2&to=4');

    await page.goto(`${server.url}/?catalog=${name}&tab=history&to=1`);
    await textOf(named(page, 'table', 'Changes')).toMatch(/added\s+catalog/);
  });
});

describe('the timeline', () => {
  it('shows the whole catalog as it was, says so, and makes a link that opens the same view', async () => {
    const { name } = await server.newCatalog();
    await server.sql(
      `USE CATALOG ${name}; CREATE TABLE t (a INT, b INT); CREATE TABLE gone (a INT); DROP TABLE gone; ALTER TABLE t DROP b`,
    );
    const page = await open(`?catalog=${name}&database=sales&table=t`);
    await page.locator('.mark').nth(4).waitFor();
    await page.getByRole('slider').focus();
    for (const revision of [5, 4, 3]) {
      await page.keyboard.press('ArrowLeft');
      await textOf(named(page, 'region', 'The past')).toMatch(new RegExp(`looking at the past.*revision ${revision}`));
    }

    const shared = await open(page.url());
    for (const each of [page, shared]) {
      await named(each, 'treeitem', 'gone').waitFor();
      await named(each, 'rowheader', 'b').waitFor();
    }

    await named(shared, 'link', 'History').click();
    await named(shared, 'link', 'View at this time').waitFor();
    expect(await named(shared, 'button', 'Revert…').count()).toBe(0);
    await named(shared, 'link', 'SQL').click();
    await named(shared, 'textbox', 'SQL').fill('DROP TABLE t');
    await expect.poll(() => named(shared, 'button', 'Dry run').isEnabled()).toBe(true);
    expect(await named(shared, 'button', 'Run').isEnabled()).toBe(false);

    await named(page, 'link', 'Back to now').click();
    await named(page, 'rowheader', 'b').waitFor({ state: 'detached' });
    await named(page, 'treeitem', 'gone').waitFor({ state: 'detached' });
    await page.goBack();
    await named(page, 'button', 'Restore to this time…').click();
    await textOf(page.getByRole('dialog')).toMatch(/added\s+column\s+sales\.t\.b/);
  });

  it('goes to a time that is typed, and steps through commits older than those it marks at first', async () => {
    const { name, D } = await server.newCatalog();
    await server.sql(Array.from({ length: 150 }, (_, n) => `CREATE TABLE ${name}.sales.t${n} (a INT)`).join(';'));
    const page = await open(`?catalog=${name}&database=sales`);
    await named(page, 'button', 'Go to a time').click();
    await page.getByLabel('Time, in UTC').fill('2020-01-02T03:04:05');
    await named(page, 'button', 'Go').click();
    await textOf(page.getByRole('main')).toContain('did not exist at this time');
    await textOf(named(page, 'region', 'The past')).toContain('2020-01-02 03:04:05 UTC');

    for (const revision of [1, 2, 3]) {
      await page.locator('[aria-busy=true]').first().waitFor({ state: 'detached' });
      await named(page, 'button', 'Next commit').click();
      await textOf(named(page, 'region', 'The past')).toContain(`revision ${revision}\n`);
    }
    await textOf(page.locator('.names a')).toBe((await server.names(`${D}/tables?revision=3`)).join('\n'));
  });
});
