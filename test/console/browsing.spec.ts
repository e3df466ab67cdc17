import { describe, expect, it } from 'vitest';
import { quoteName, quoteString } from '#domain';
import { startServer, table } from '../support/server.js';
import { hold, named, startBrowser, textOf } from './browser.js';

const server = await startServer();
const open = await startBrowser(server.url);

describe('browsing', () => {
  it("shows a table's columns, nested types, key, watermark, masked options and DDL", async () => {
    const { name } = await server.newCatalog();
    await server.sql(`CREATE TABLE ${name}.sales.t (id INT PRIMARY KEY NOT ENFORCED, ts TIMESTAMP(3),
      lines ARRAY<ROW<sku STRING>>, WATERMARK FOR ts AS ts - INTERVAL '5' SECOND) WITH ('password' = 'hunter2')`);
    const page = await open(`?catalog=${name}&database=sales&table=t`, {
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    await named(page, 'button', 'Members of lines').click();
    await named(page, 'button', 'Members of [element]').click();
    await textOf(named(page, 'row', /^sku/)).toMatch(/STRING/);
    await textOf(page.getByRole('main')).toMatch(
      /Primary key\s+id\s+Watermark\s+ts AS `ts` - INTERVAL '5' SECOND.*password\s+\*{6}/s,
    );

    await named(page, 'link', 'DDL').click();
    await named(page, 'button', 'Copy').click();
    await expect
      .poll(() => page.evaluate('navigator.clipboard.readText()'))
      .toMatch(/^CREATE TABLE .*'password' = '\*{6}'/s);
  });

  it('shows names and comments that hold HTML as text, and keeps them whole in the address', async () => {
    const html = '<img src=x onerror=alert(1)>';
    const odd = `${html}/?&#%2F+ .\`é`;
    const [name, text] = [quoteName(odd), quoteString(`<script>alert(2)</script>${html}`)];
    const sql = `CREATE CATALOG ${name} WITH ('type' = 'annalog', 'default-database' = ${quoteString(odd)}); USE CATALOG ${name};
      CREATE TABLE ${name} (${quoteName(html)} INT COMMENT ${text}) COMMENT ${text} WITH (${text} = ${text}); CREATE VIEW v AS SELECT * FROM ${name}`;
    expect((await server.request('POST', '/v1/sql', { sql, message: html })).body.detail).toBeUndefined();

    const page = await open(`?page=search&q=${encodeURIComponent('<script>')}`);
    await page.locator('.hits a').first().click();
    await page.reload();
    await textOf(page.getByRole('heading', { level: 1 })).toBe(odd);
    for (const [link, part] of Object.entries({
      Overview: '.columns',
      History: '.diff',
      Lineage: '.lineage',
      DDL: '.code',
      Activity: '.commits',
    })) {
      await named(page, 'link', link).click();
      await textOf(page.locator(part)).toContain(html);
      expect(await page.locator('#root :is(script, img[src=x])').count()).toBe(0);
    }
  });

  it("lists a table's jobs among its dependents", async () => {
    const { name, D } = await server.newCatalog();
    await server.write('POST', `${D}/tables`, table('read_by_a_job'));
    await server.write('PUT', '/v1/jobs/nightly', { sql: 'SELECT a FROM read_by_a_job', catalog: name });
    const page = await open('?page=search&q=read_by_a_job');
    await page.locator('.hits a').first().click();
    await named(page, 'link', 'Dependencies').click();
    await textOf(page.getByRole('row').filter({ hasText: 'nightly' })).toContain('Registered');
  });

  it('pages a long tree, keeps few of its rows in the document, and is used by keyboard', async () => {
    const { name, C } = await server.newCatalog();
    const names = Array.from({ length: 2500 }, (_, n) => `t${String(n).padStart(4, '0')}`);
    const commands = names.map((each) => ({
      type: 'CreateTable',
      path: { database: 'sales', name: each },
      table: { columns: table(each).columns },
    }));
    await server.write('POST', `${C}/batch`, { commands });
    const page = await open(`?catalog=${name}`);
    await named(page, 'treeitem', 'sales').waitFor();
    await page.getByRole('tree').focus();
    for (const key of ['ArrowDown', 'ArrowRight']) await page.keyboard.press(key);
    await named(page, 'treeitem', 't0000').waitFor();
    for (const key of ['ArrowDown', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
    await named(page, 'heading', 't0001').waitFor();

    await expect
      .poll(async () => {
        await page.getByRole('tree').evaluate((tree) => (tree.scrollTop = tree.scrollHeight));
        return named(page, 'treeitem', 't2499').count();
      })
      .toBe(1);
    expect(await page.getByRole('treeitem').count()).toBeLessThan(80);
  });

  it('shows a part of 9,000 columns, and finds any of them', async () => {
    const { name, D } = await server.newCatalog();
    const columns = Array.from({ length: 9000 }, (_, n) => ({ name: `c${n}`, type: 'INT' }));
    await server.write('POST', `${D}/tables`, { name: 't', columns });
    const page = await open(`?catalog=${name}&database=sales&table=t`);
    await page.getByText('Show more (8,800 left)').waitFor();
    await page.getByLabel('Filter columns').fill('c8999');
    await textOf(page.locator('.columns tbody th')).toBe('c8999');
  });

  it('explains what a catalog of another type lacks', async () => {
    await server.sql("CREATE CATALOG scratch WITH ('type' = 'generic_in_memory')");
    const page = await open('?catalog=scratch&tab=history');
    await textOf(page.getByRole('main')).toContain('This catalog is not in the log');
    await textOf(named(page, 'region', 'Timeline')).toContain('keeps no history');
    await named(page, 'link', 'Overview').click();
    await textOf(page.getByRole('main')).toContain('each session has contents of its own');
    await named(page, 'link', 'DDL').click();
    await textOf(named(page, 'group', 'DDL')).toMatch(/^CREATE CATALOG `scratch`/);
  });

  it('says when the server cannot be reached, and tries again', async () => {
    const page = await open();
    // The page would otherwise read again by itself, and take the button away before it is pressed.
    await hold(page, ({ pathname }) => pathname.endsWith('/commits'));
    await page.goto(`${server.url}/?catalog=default_catalog`);
    await named(page, 'treeitem', 'default_database').waitFor();
    await page.context().setOffline(true);
    await named(page, 'treeitem', 'default_database').click();
    await textOf(page.getByRole('alert')).toContain('The server cannot be reached');
    await page.context().setOffline(false);
    await named(page, 'button', 'Try again').click();
    await textOf(page.getByRole('main')).toContain('No tables and views here');
  });
});

describe('the SQL editor', () => {
  it('completes names, makes a dry run, marks an error in place, and runs', async () => {
    const { name, T } = await server.newCatalog();
    await server.sql(`CREATE TABLE ${name}.sales.t (a INT); CREATE TABLE ${name}.sales.\`order lines\` (quantity INT)`);
    const page = await open(`?page=sql&catalog=${name}&database=sales`);
    const editor = named(page, 'textbox', 'SQL');
    const replaceText = async (text: string) => {
      await editor.press('Control+a');
      await page.keyboard.insertText(text);
    };
    await editor.pressSequentially('CREATE VIEW v AS SELECT 1 AS a FROM sales.ord');
    await editor.press('Control+Space');
    await page.getByRole('option', { name: 'order lines' }).click();
    await editor.pressSequentially(' WHERE quan');
    await editor.press('Control+Space');
    await page.getByRole('option', { name: 'quantity' }).click();
    await textOf(editor).toBe('CREATE VIEW v AS SELECT 1 AS a FROM sales.`order lines` WHERE quantity');

    await replaceText('SHOW TABLES;\nALTER TABLE t ADDD b INT');
    await named(page, 'button', 'Dry run').click();
    await textOf(page.getByRole('alert')).toContain('Line 2, column 15');
    await textOf(page.locator('.cm-lintRange-error')).toBe('ADDD');

    await replaceText('ALTER TABLE t ADD b INT; DESCRIBE t');
    await editor.press('Control+Shift+Enter');
    await textOf(named(page, 'region', 'Results')).toMatch(/The dry run passed.*\bb\s+INT/s);
    expect((await server.get(T)).columns).toHaveLength(1);
    await editor.press('Control+Enter');
    await named(page, 'link', /Committed as revision/).waitFor();
    expect((await server.get(T)).columns).toHaveLength(2);
  });
});
