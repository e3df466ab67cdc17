import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { startServer } from '../support/server.js';
import { hold, named, photograph, startBrowser, textOf } from './browser.js';

const server = await startServer();
const open = await startBrowser(server.url);

/** A new catalog after a script, whose first statement is revision 2, and the address of its database. */
async function after(sql: string) {
  const catalog = await server.newCatalog();
  const run = (script: string) => server.sql(`USE CATALOG ${catalog.name}; ${script}`);
  await run(sql);
  return { ...catalog, run, sales: `?catalog=${catalog.name}&database=sales` };
}

const main = (page: Page) => textOf(page.getByRole('main'));
const title = (page: Page) => textOf(page.getByRole('heading', { level: 1 }));

describe("an object's page", () => {
  it('stays with it back through a swap of names, and marks its commits under each name', async () => {
    const { sales } = await after(`CREATE TABLE next_orders (own INT); CREATE TABLE orders (other INT);
      ALTER TABLE orders RENAME TO orders_old; ALTER TABLE next_orders RENAME TO orders`);
    const page = await open(`${sales}&table=orders`);
    await main(page).toMatch(/Formerly next_orders.*An earlier table had this name, and is called orders_old today/s);
    await expect
      .poll(() => page.locator('.mark').evaluateAll((marks) => marks.map((mark) => mark.dataset.here)))
      .toEqual(['false', 'true', 'false', 'false', 'true']);

    for (const revision of [5, 4, 3]) {
      await page.getByRole('slider').press('ArrowLeft');
      await textOf(named(page, 'region', 'The past')).toContain(`revision ${revision}`);
    }
    await title(page).toBe('next_orders');
    await main(page).toMatch(/It is called orders today.*\bown\b/s);
    await named(page, 'link', 'Back to now').click();
    await title(page).toBe('orders');
    await named(page, 'rowheader', 'own').waitFor();
  });

  it('follows a rename and a drop as they happen, and names the views that each breaks', async () => {
    const { sales, run, name } = await after('CREATE TABLE t (a INT); CREATE VIEW v AS SELECT a FROM t');
    const page = await open(`${sales}&table=t`);
    await expect.poll(() => page.url()).toContain('&id=');
    await run('ALTER TABLE t RENAME TO u; CREATE VIEW w AS SELECT a FROM u');
    await title(page).toBe('u');
    await main(page).toMatch(new RegExp(`the name t breaks what still uses it:\\s+view ${name}.sales.v`));
    await run('DROP TABLE u');
    await main(page).toMatch(/the name u breaks.*sales\.w.*does not exist\s+It was dropped by/s);
    await photograph(page, 'dropped-table');

    await run('CREATE TABLE u (b INT)');
    await named(page, 'link', 'Another table').click();
    await named(page, 'rowheader', 'b').waitFor();
    await named(page, 'link', 'An earlier table').click();
    await textOf(named(page, 'list', 'Versions')).toMatch(/Table dropped.*Renamed from t to u.*Table created/s);
  });
});

describe('what is loading, failed or out of date', () => {
  it("hides today's names and DDL while the past is read", async () => {
    const { sales } = await after('CREATE TABLE t (a INT); ALTER TABLE t ADD later INT; CREATE TABLE newer (a INT)');
    const page = await open(`${sales}&table=t&tab=ddl`);
    await textOf(named(page, 'group', 'DDL')).toContain('later');
    await named(page, 'treeitem', 'newer').waitFor();
    const release = await hold(page, ({ searchParams }) => searchParams.has('revision'));
    for (const revision of [4, 3, 2]) {
      await named(page, 'button', 'Previous commit').click();
      await textOf(named(page, 'region', 'The past')).toContain(`revision ${revision}`);
    }
    await named(page.getByRole('main'), 'status', 'Loading').first().waitFor();
    await textOf(page.locator('main, .sidebar')).not.toMatch(/later|newer/);
    expect(await named(page, 'button', /^Copy$|Restore/).count()).toBe(0);
    await photograph(page, 'loading');
    release();
    await textOf(named(page, 'group', 'DDL')).toMatch(/`a` INT\s+\)/);
  });

  it('says that a page has changed while it is read again, and lets nothing be copied', async () => {
    const { sales, run } = await after('CREATE TABLE t (a INT)');
    const page = await open(`?page=activity&${sales.slice(1)}`);
    await textOf(page.getByRole('status')).toContain('Live');
    await named(page, 'treeitem', 't').click();
    await named(page, 'link', 'DDL').click();
    await named(page, 'button', 'Copy').waitFor();
    const release = await hold(page, ({ pathname }) => pathname.endsWith('/ddl'));
    await run('ALTER TABLE t ADD later INT');
    await main(page).toContain('this page is out of date');
    expect(await named(page, 'button', 'Copy').isEnabled()).toBe(false);
    release();
    await main(page).toMatch(/^(?!.*out of date).*later/s);
  });

  it('does not show a list that failed as empty', async () => {
    const { sales } = await after("CREATE FUNCTION f AS 'F'");
    const page = await open('?page=dropped');
    await page.route('**/functions?*', (route) => route.abort());
    await page.route('**/functions', (route) => route.abort());
    await page.goto(`${server.url}/${sales}`);
    await main(page).toMatch(/Functions\s+This could not be loaded/);
    await named(page, 'treeitem', /The functions could not be loaded/).waitFor();
  });

  it('does not call a time to come the past', async () => {
    const { sales } = await after('CREATE TABLE t (a INT)');
    const page = await open(`${sales}&table=t&at=2999-01-01T00:00:00Z`);
    await named(page, 'rowheader', 'a').waitFor();
    await textOf(named(page, 'region', 'The past')).toContain('This time has not come');
    expect(await named(page, 'button', /Restore/).count()).toBe(0);
  });
});

describe('a history', () => {
  it('opens any version of a long one, where the timeline does not end in "Now"', async () => {
    const alters = Array.from({ length: 520 }, (_, n) => `ALTER TABLE t SET ('n' = '${n}')`);
    const { sales } = await after(`CREATE TABLE t (a INT); ${alters.join(';')}`);
    const page = await open(`${sales}&table=t&tab=history&from=3&to=10`);
    await textOf(named(page, 'table', 'Side by side').locator('del, ins')).toMatch(/'n' = '0'.*'n' = '7'/s);
    await named(page, 'link', 'View at this time').click();
    await textOf(page.locator('.marks')).toContain('Later commits follow');
    await page.getByRole('slider').press('End');
    await textOf(named(page, 'region', 'The past')).toContain('revision 50');

    const track = (await page.locator('.track').boundingBox())!;
    await page.mouse.move(track.x + track.width - 1, track.y + 20);
    const tip = (await page.locator('.tip').boundingBox())!;
    expect(tip.x + tip.width).toBeLessThanOrEqual(track.x + track.width + 1);
    expect(await page.locator('.tip strong').evaluate((text) => text.scrollWidth <= text.clientWidth)).toBe(true);
  });

  it('shows every statement of a commit, and its drop first', async () => {
    const { name } = await after('CREATE DATABASE hr');
    const creates = Array.from({ length: 11 }, (_, n) => `CREATE DATABASE scratch${n}`).join(';');
    await server.write('POST', '/v1/sql', { sql: `USE CATALOG ${name}; ${creates}; DROP DATABASE hr`, atomic: true });
    const page = await open(`?catalog=${name}&tab=history`);
    await named(page, 'link', /Database dropped: hr; Database created: scratch0/).waitFor();
    await textOf(named(page, 'group', 'Statement')).toMatch(/scratch0;.*scratch10;\s+DROP DATABASE hr/s);
  });

  it('keeps Revert on the commit that is shown when another comes, and calls views and reverts so', async () => {
    const { sales, run, name } = await after('CREATE VIEW v AS SELECT 1 AS a; CREATE VIEW w AS SELECT 1 AS a');
    const page = await open(`?catalog=${name}&tab=history`);
    await named(page, 'heading', 'Revision 3').waitFor();
    await run('ALTER VIEW v AS SELECT 2 AS a');
    await named(page, 'link', /View altered: sales\.v/).waitFor();
    await named(page, 'button', 'Revert…').click();
    await textOf(page.getByRole('dialog')).toContain(`Revert revision 3 of ${name}`);
    await named(page, 'button', 'Revert').click();
    await textOf(page.getByRole('dialog')).toContain('Done');
    await page.goto(`${server.url}/${sales}&table=w&tab=history`);
    await textOf(named(page, 'list', 'Versions')).toMatch(/Reverted r3.*View created/s);
  });
});

describe('all catalogs', () => {
  it('have one feed, which gains a new catalog, and takes no filter from the last page', async () => {
    const { sales, name } = await after('CREATE TABLE t (a INT)');
    const page = await open(`${sales}&table=t`);
    await named(page, 'link', 'Activity').click();
    await textOf(named(page, 'list', 'Commits')).toContain(name);
    await server.newCatalog('a_newcomer');
    await textOf(page.locator('[data-new=true]')).toMatch(/Catalog created.*a_newcomer/s);
    await named(page, 'treeitem', 'a_newcomer').waitFor();
    await named(page, 'button', 'Previous commit').click();
    await main(page).toMatch(new RegExp(`always shows the present.*a_newcomer.*${name}`, 's'));
    await named(page, 'link', 'Browse').click();
    await title(page).toBe('t');
  });

  it('have one list of what was dropped, from which a catalog is restored', async () => {
    const { name, D } = await after('CREATE TABLE lost_with_it (a INT)');
    await server.sql(`DROP CATALOG ${name}`);
    const page = await open();
    await named(page, 'link', 'Dropped').click();
    await page.getByLabel('Filter what was dropped').fill('lost_with');
    await textOf(named(page, 'list', 'Dropped').locator('.named')).toMatch(/^\S+sales\.lost_with_it\s+table$/);
    await page.getByLabel('Filter what was dropped').fill(name);
    await textOf(named(page, 'list', 'Dropped').locator('.named')).toMatch(/^\w+\s+catalog$/);
    await named(named(page, 'list', 'Dropped'), 'link', name).click();
    await named(page, 'button', 'Restore it…').click();
    await named(page, 'button', 'Restore').click();
    await textOf(page.getByRole('dialog')).toContain('Done');
    expect(await server.names(`${D}/tables`)).toEqual(['lost_with_it']);
  });

  it('offer to restore the database or the catalog that a table went with', async () => {
    const { name, C } = await after('CREATE DATABASE d; CREATE TABLE d.t (a INT); DROP DATABASE d CASCADE');
    await server.sql(`DROP CATALOG ${name}`);
    const page = await open();
    for (const kind of ['catalog', 'database']) {
      await page.goto(`${server.url}/?catalog=${name}&database=d&table=t`);
      await named(page, 'button', `Restore its ${kind}…`).click();
      await named(page, 'button', 'Restore').click();
      await textOf(page.getByRole('dialog')).toContain('Done');
    }
    expect(await server.names(`${C}/databases/d/tables`)).toEqual(['t']);
  });
});
