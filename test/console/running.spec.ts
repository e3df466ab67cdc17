import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { startServer } from '../support/server.js';
import { proxyTo } from '../support/tcp-proxy.js';
import { hold, named, photograph, seriousViolations, startBrowser, storageOf, textOf, writesOf } from './browser.js';

let server = await startServer();
const proxy = await proxyTo(new URL(server.url));
const open = await startBrowser(`http://127.0.0.1:${proxy.port}`);

const SWAP = 'ALTER TABLE a RENAME TO c; ALTER TABLE b RENAME TO a; ALTER TABLE c RENAME TO b';

let catalogs = 0;

async function openEditor(sql: string) {
  const { name, C, D } = await server.newCatalog(`lake${++catalogs}`);
  await server.sql(`USE CATALOG ${name}; CREATE TABLE a (in_a INT); CREATE TABLE b (in_b INT)`);
  const page = await open(`?page=sql&catalog=${name}&database=sales`);
  const editor = named(page, 'textbox', 'SQL');
  await editor.fill(sql);
  return {
    name,
    C,
    page,
    editor,
    runs: writesOf(page),
    run: named(page, 'button', 'Run'),
    results: named(page, 'region', 'Results'),
    tables: () => server.names(`${D}/tables`),
    isSwapped: async () => (await server.get(`${D}/tables/a`)).columns[0].name === 'in_b',
  };
}

const loseNextAnswer = (page: Page) =>
  page.route('**/statements', (route) => route.fetch().then(() => route.abort()), { times: 1 });

describe('a run of SQL', () => {
  it('is made once when the browser resends it, and again when the user does', async () => {
    const { run, results, isSwapped } = await openEditor(SWAP);
    const caught = proxy.intercept(/RENAME TO c/, { reachesTarget: true });
    await run.click();
    await expect.poll(() => isSwapped().catch(() => false)).toBe(true);
    caught()!.cut();
    await textOf(results).toContain('revision 6');
    expect(await isSwapped()).toBe(true);

    await run.click();
    await textOf(results).toContain('revision 9');
    expect(await isSwapped()).toBe(false);
  });

  it('is made once for a double click, and for keys that are held down', async () => {
    const { page, editor, run, runs, results } = await openEditor(SWAP);
    await run.click();
    await textOf(results).toContain('revision 6');
    await page.mouse.down({ clickCount: 2 });
    await page.mouse.up({ clickCount: 2 });

    await editor.focus();
    await page.keyboard.down('Control');
    await page.keyboard.down('Enter');
    await textOf(results).toContain('revision 9');
    await page.keyboard.down('Enter');
    await page.keyboard.up('Control');
    expect([await run.isEnabled(), runs.length, await editor.innerText()]).toEqual([true, 2, SWAP]);
    await textOf(results).toContain('revision 9');
  });

  it('is finished after a lost answer, whatever the user does in between', async () => {
    const { page, editor, run, results, isSwapped } = await openEditor(SWAP);
    await loseNextAnswer(page);
    await run.click();
    await textOf(page.getByRole('main')).toContain('has not finished');
    await photograph(page, 'sql-unfinished');
    expect(await seriousViolations(page)).toEqual([]);

    await page.reload();
    await editor.fill('SHOW TABLES');
    await run.click();
    await textOf(results).toContain('2 rows');
    await editor.fill(` ${SWAP} `);
    await page.getByLabel('Why, for the history').fill('once more');
    await page.getByLabel('As one commit').check();
    await run.click();
    await textOf(results).toMatch(/finished the earlier run.*revision 6/s);
    expect(await isSwapped()).toBe(true);
  });

  it('is finished after a reload though it was a selection, which the reload has lost', async () => {
    const { page, editor, run, runs, results, isSwapped, tables } = await openEditor(`DROP TABLE b;\n${SWAP}`);
    await editor.press('Shift+Home');
    await loseNextAnswer(page);
    await run.click();
    await textOf(page.getByRole('alert')).toBe(
      'The server cannot be reached. It is unknown whether the request was carried out.',
    );
    await page.reload();
    await named(page, 'button', 'Finish that run').click();
    await textOf(results).toContain('finished the earlier run');
    expect([await isSwapped(), await tables(), runs]).toEqual([true, ['a', 'b'], [runs[0], runs[0]]]);
  });

  it('is finished after a reload only with its secrets typed again as they were', async () => {
    const script = (password: string) => `${SWAP}; ALTER TABLE a SET ('password' = '${password}')`;
    const { page, editor, run, runs, results, isSwapped } = await openEditor(script('hunter2'));
    await loseNextAnswer(page);
    await run.click();
    await textOf(page.getByRole('main')).toContain('has not finished');
    expect(await storageOf(page)).not.toContain('hunter2');
    await page.reload();
    await run.click();
    await textOf(page.getByRole('alert')).toContain('type its secrets again');
    expect(runs).toHaveLength(1);

    await editor.fill(script('hunter3'));
    await run.click();
    await textOf(page.getByRole('alert')).toContain('differ');
    await editor.fill(script('hunter2'));
    await run.click();
    await textOf(results).toContain('finished the earlier run');
    expect([await isSwapped(), await editor.innerText()]).toEqual([true, script('******')]);
  });

  it('can be given up before it was sent, and then leaves nothing to finish', async () => {
    const { page, run, runs } = await openEditor(SWAP);
    const release = await hold(page, ({ pathname }) => pathname === '/v1/sessions');
    await run.click();
    await named(page, 'button', 'Stop waiting').click();
    await textOf(page.getByRole('alert')).toBe('You stopped waiting.');
    release();
    expect([runs, await named(page, 'button', 'Finish that run').count()]).toEqual([[], 0]);
  });

  it('is a new one once the user has forgotten the unfinished one', async () => {
    const { page, run, results, isSwapped } = await openEditor(SWAP);
    proxy.intercept(/RENAME TO c/, { reachesTarget: true });
    await run.click();
    await expect.poll(() => isSwapped().catch(() => false)).toBe(true);
    await named(page, 'button', 'Stop waiting').click();
    await named(page, 'button', 'Forget that run').click();
    await run.click();
    await textOf(results).toContain('revision 9');
  });

  it('is not resent once the server may have forgotten its key', async () => {
    const { page, run, runs } = await openEditor(SWAP);
    await loseNextAnswer(page);
    await run.click();
    await textOf(page.getByRole('main')).toContain('has not finished');
    await page.clock.setFixedTime(Date.now() + 25 * 3_600_000);
    await run.click();
    await textOf(page.getByRole('alert')).toContain('over a day old');
    expect(runs).toHaveLength(1);
  });

  it('goes on after the server was killed in its middle, and repeats no DROP', async () => {
    const creates = Array.from({ length: 300 }, (_, n) => `CREATE TABLE t${n} (a INT);`).join(' ');
    const { name, page, run, results, tables } = await openEditor(`DROP TABLE IF EXISTS a; ${creates}`);
    const caught = proxy.intercept(/IF EXISTS a/, { reachesTarget: true });
    await run.click();
    await expect.poll(tables, { interval: 1 }).toContain('t0');
    await server.stop('SIGKILL');
    caught()!.cut();
    await textOf(page.getByRole('main')).toContain('has not finished');

    server = await startServer({ ...server.env, ANNALOG_PORT: new URL(server.url).port });
    await server.sql(`CREATE TABLE ${name}.sales.a (made_since INT)`);
    await run.click();
    await textOf(results).toContain('finished the earlier run');
    expect(await tables()).toHaveLength(302);
  });

  it('shows no OK for what was not applied', async () => {
    const { page, run, results, tables } = await openEditor('DROP TABLE a;\nDROP TABLE nothing_here');
    await named(page, 'button', 'Dry run').click();
    await textOf(results).toMatch(
      /This was a dry run.*DROP TABLE a\s+Not applied\s+2\s+DROP TABLE nothing_here\s+Failed$/s,
    );
    await page.getByLabel('As one commit').check();
    await run.click();
    await textOf(results).toMatch(/nothing has changed.*DROP TABLE a\s+Not applied/s);
    await photograph(page, 'sql-not-applied');
    expect(await tables()).toEqual(['a', 'b']);

    await page.getByLabel('As one commit').uncheck();
    await run.click();
    await textOf(results).toMatch(/DROP TABLE a\s+Committed.*\s+OK/);
    expect(await tables()).toEqual(['b']);
  });

  it('takes only the selection, and places its errors in the whole text', async () => {
    const { page, editor, run, results, tables } = await openEditor(
      'DROP TABLE a;\nSHOW VIEWS; ALTER TABLE a ADDD x INT;\nDROP TABLE b;',
    );
    await editor.press('Shift+Home');
    await editor.press('Control+Enter');
    await textOf(results).toContain('Committed');
    expect(await tables()).toEqual(['a']);

    for (const key of ['ArrowLeft', 'ArrowLeft', ...Array(26).fill('Shift+ArrowLeft')]) await editor.press(key);
    await textOf(page.getByRole('main')).toContain('Only the selection runs (line 2)');
    await run.click();
    await textOf(page.getByRole('alert')).toContain('Line 2, column 27');
    await textOf(page.locator('.cm-lintRange-error')).toBe('ADDD');
    await photograph(page, 'sql-selection');
    expect(await tables()).toEqual(['a']);
  });
});

describe('the editor', () => {
  it('replaces a selection that it has not yet heard of, within the security policy', async () => {
    const { page, editor } = await openEditor('SHOW TABLES');
    await page.evaluate(
      "addEventListener('selectionchange', (e) => e.isTrusted && e.stopImmediatePropagation(), true)",
    );
    await editor.fill('DROP VIEW v');
    await textOf(editor).toBe('DROP VIEW v');
  });
});

describe("the editor's settings", () => {
  it('change only when the user changes them', async () => {
    const { name, C, page, run, results } = await openEditor('CREATE TABLE made (a INT)');
    await server.sql(`CREATE DATABASE ${name}.staging`);
    const [catalog, database] = [page.getByRole('combobox').first(), page.getByRole('combobox').last()];
    await database.selectOption('staging');
    await page.getByLabel('As one commit').check();
    const settings = async () => [
      await catalog.inputValue(),
      await database.inputValue(),
      await page.getByLabel('As one commit').isChecked(),
    ];
    const backToEditor = async () => {
      await named(page, 'link', 'SQL').click();
      await named(page, 'heading', 'SQL').waitFor();
      expect(await settings()).toEqual([name, 'staging', true]);
    };

    await named(page, 'searchbox', 'Search').fill('in_a');
    await backToEditor();
    await named(page, 'searchbox', 'Search').fill('in_a');
    await named(page, 'link', `${name}.sales.a`).click();
    await backToEditor();
    await run.click();
    await textOf(results).toContain('Committed');
    expect(await server.names(`${C}/databases/staging/tables`)).toEqual(['made']);

    await named(page, 'link', 'Annalog').click();
    await page.reload();
    await backToEditor();
  });
});
