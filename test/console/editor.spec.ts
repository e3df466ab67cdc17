import { describe, expect, it } from 'vitest';
import { ADMIN_TOKEN, startProtected } from '../support/access.js';
import { named, pasteToken, photograph, seriousViolations, startBrowser, storageOf, textOf } from './browser.js';

const { server, admin, holderOf } = await startProtected({ ANNALOG_SENSITIVE_KEYS: 'acme.pin' });
const open = await startBrowser(server.url);

async function openEditor(sql: string, token = ADMIN_TOKEN) {
  const { name, C } = await admin.newCatalog();
  await admin.sql(`USE CATALOG ${name}; CREATE DATABASE staging; CREATE TABLE orders (id INT, \`value\` INT);
    CREATE VIEW totals_v AS SELECT id FROM orders; CREATE TABLE staging.orders (staged_at INT); CREATE TABLE staging.\`user\` (login INT)`);
  const page = await open(`?page=sql&catalog=${name}&database=sales`);
  await pasteToken(page, token);
  const editor = named(page, 'textbox', 'SQL');
  await editor.fill(sql);
  const results = named(page, 'region', 'Results');
  return {
    name,
    C,
    page,
    editor,
    results,
    main: page.getByRole('main'),
    why: page.getByLabel('Why, for the history'),
    press: (label: string) => named(page, 'button', label).click(),
    text: () => expect.poll(async () => (await page.locator('.cm-line').allTextContents()).join('\n')),
    outcomes: () => expect.poll(() => results.locator('.badge').allInnerTexts()),
  };
}

describe('the editor', () => {
  it('keeps its text, options and results over another page, a reload and an ended token, for one user', async () => {
    const user = await holderOf('write');
    const sql = 'SHOW TABLES;\nDESCRIBE orders';
    const { name, page, main, why, press, text, outcomes } = await openEditor(sql, user.token);
    await page.getByLabel('As one commit').check();
    await why.fill('a look');
    await press('Run');
    const isAsLeft = async () => {
      await text().toBe(sql);
      await outcomes().toEqual(['2 rows', '2 rows']);
      const options = [await why.inputValue(), await page.getByLabel('As one commit').isChecked()];
      expect([...options, await main.getByRole('combobox').first().inputValue()]).toEqual(['a look', true, name]);
    };
    await isAsLeft();
    await named(page, 'link', 'Activity').click();
    await named(page, 'link', 'SQL').click();
    await isAsLeft();
    await page.reload();
    await isAsLeft();

    // The server answers a token that it does not know as it does one that has expired.
    await page.route('**/v1/whoami', (route) => route.continue({ headers: { authorization: 'Bearer expired' } }));
    await page.reload();
    await page.getByLabel('Token').waitFor();
    await page.unrouteAll();
    await pasteToken(page, user.token);
    await isAsLeft();

    await admin.request('DELETE', `/v1/tokens/${user.name}`);
    await pasteToken(page, ADMIN_TOKEN);
    await named(page, 'heading', 'Catalogs').waitFor();
    await named(page, 'link', 'SQL').click();
    await textOf(main).toContain('runs the selection or else all');
    expect([await why.inputValue(), await storageOf(page)]).toEqual(['', expect.not.stringContaining('DESCRIBE')]);
  });

  it('stores no secret, and takes one out of the text and its undo history once the server has it', async () => {
    const create = (name: string, pin: string) => `CREATE TABLE ${name} (a INT) WITH ('acme.pin' = '${pin}');`;
    const { page, editor, why, press, text, outcomes } = await openEditor(
      "ALTER TABLE orders SET ('password' = 'hunter2",
    );
    expect(await storageOf(page)).toMatch(/^(?!.*hunter).*ALTER TABLE orders/s);

    await editor.fill(`${create('new1', 'hunter2')} ${create('orders', 'hunter3')}`);
    await why.fill('the pin is hunter2');
    await press('Dry run');
    await outcomes().toEqual(['Not applied', 'Failed']);
    await text().toContain('hunter2');
    await press('Run');
    await outcomes().toEqual(['OK', 'Failed']);
    await text().toBe(`${create('new1', '******')} ${create('orders', 'hunter3')}`);
    await textOf(page.locator('.cm-lintRange-error')).toBe('CREATE');
    await editor.press('Control+z');
    await text().toBe(`${create('new1', '******')} ${create('orders', 'hunter3')}`);
    expect([await why.inputValue(), await storageOf(page)]).toEqual([
      'the pin is ******',
      expect.not.stringContaining('hunter'),
    ]);

    // The selection parts the secret from its key.
    await editor.press('End');
    for (const key of [...Array(3).fill('ArrowLeft'), ...Array(7).fill('Shift+ArrowLeft')]) await editor.press(key);
    await press('Dry run');
    await outcomes().toEqual(['Failed']);
    expect(await storageOf(page)).not.toContain('hunter');
  });

  it('leaves the secret of a statement that has not run, though one that has reads the same', async () => {
    const set = (password: string) => `ALTER TABLE orders SET ('password' = '${password}');`;
    const { press, text } = await openEditor(`${set('hunter2')} USE stagin; ${set('hunter2')}`);
    await press('Run');
    await text().toBe(`${set('******')} USE stagin; ${set('hunter2')}`);
  });

  it('drops a verdict and a reason with the text that they were about', async () => {
    const { page, editor, main, why, press, outcomes } = await openEditor('DROP VIEW totals_v');
    await why.fill('unused');
    await press('Dry run');
    await textOf(main).toContain('The dry run passed');
    await main.getByRole('combobox').last().selectOption('staging');
    await textOf(main).not.toContain('passed');
    await main.getByRole('combobox').last().selectOption('sales');
    await textOf(main).toContain('The dry run passed');
    await editor.pressSequentially('x');
    await textOf(main).not.toContain('passed');
    expect(await why.inputValue()).toBe('unused');

    await editor.fill('DROP VIEW nothing');
    expect(await why.inputValue()).toBe('');
    await press('Run');
    await page.getByRole('alert').waitFor();
    await editor.fill('DROP VIEW totals_v');
    await page.getByRole('alert').waitFor({ state: 'detached' });
    await why.fill('unused');
    await press('Run');
    await outcomes().toEqual(['OK']);
    expect(await why.inputValue()).toBe('');
  });

  it('takes a time as the console prints it', async () => {
    const { name, page, editor, press, outcomes } = await openEditor('');
    await page.goto(`${server.url}/?catalog=${name}&tab=history`);
    const time = /\d{4}-\d\d-\d\d \d\d:\d\d:\d\d UTC/;
    await textOf(page.getByRole('main')).toMatch(time);
    const [printed] = time.exec(await page.getByRole('main').innerText())!;
    await named(page, 'link', 'SQL').click();
    await editor.fill(`SHOW CATALOGS FOR SYSTEM_TIME AS OF TIMESTAMP '${printed}'`);
    await press('Run');
    await outcomes().toEqual([expect.stringMatching(/^\d+ rows?$/)]);
  });
});

describe('a script that fails', () => {
  it('goes on from that statement, with its USE and SET, and after a reload too', async () => {
    const script = (third: string, fourth: string) =>
      `USE staging; SET 'table.local-time-zone' = 'Asia/Tokyo';\nDROP TABLE orders;\n${third};\n${fourth};\nSET`;
    const { C, page, editor, main, results, press, outcomes } = await openEditor(
      script('CREATE TABLE made (a NOPE)', 'DROP TABLE nothing'),
    );
    await press('Run');
    await outcomes().toEqual(['OK', 'OK', 'OK', 'Failed', 'Not run', 'Not run']);
    await textOf(results.getByRole('listitem').nth(2)).toMatch(/^3\s+DROP TABLE orders\s+Committed/);
    await photograph(page, 'sql-stopped');
    expect(await seriousViolations(page)).toEqual([]);

    await editor.fill(`-- moved\n${script('CREATE TABLE made (a INT)', 'DROP TABLE nothing')}`);
    await textOf(main).not.toContain('Go on from');
    await editor.fill(script('CREATE TABLE made (a INT)', 'DROP TABLE nothing'));
    await press('Dry run');
    await outcomes().toContain('Failed');
    await press('Go on from statement 4');
    await outcomes().toEqual(['OK', 'OK', 'OK', 'OK', 'Failed', 'Not run']);
    await textOf(page.getByRole('alert')).toContain('Line 4, column 1');

    await page.reload();
    await editor.fill(script('CREATE TABLE made (a INT)', 'DROP TABLE `user`'));
    await press('Go on from statement 5');
    await outcomes().toEqual(['OK', 'OK', 'OK', 'OK', 'OK', '1 row']);
    await textOf(results).toContain('Asia/Tokyo');
    await textOf(main).not.toContain('Go on from');
    expect(await admin.names(`${C}/databases/staging/tables`)).toEqual(['made']);
  });

  it('goes on with its temporary objects, and no further than its selection', async () => {
    const { C, editor, main, press, outcomes } = await openEditor(
      'USE staging;\nCREATE TEMPORARY TABLE orders (temp INT); CREATE TABLE made LIKE order\nDROP TABLE orders',
    );
    for (const key of ['Home', 'ArrowLeft', 'Shift+Home']) await editor.press(key);
    await textOf(main).toContain('since the USE above it is not selected');
    await press('Run');
    await outcomes().toEqual(['OK', 'Failed']);
    await editor.press('ArrowRight');
    await editor.pressSequentially('s');
    await press('Go on from statement 2');
    await outcomes().toEqual(['OK', 'OK']);
    expect(await admin.names(`${C}/databases/sales/tables`)).toEqual(['made', 'orders', 'totals_v']);
    expect((await admin.get(`${C}/databases/sales/tables/made`)).columns).toMatchObject([{ name: 'temp' }]);
  });
});

describe('completion', () => {
  it('waits to be asked, takes Tab, and knows the script', async () => {
    const { name, page, editor, text } = await openEditor('');
    await editor.pressSequentially('SELECT 1 AS total\nFROM');
    await text().toBe('SELECT 1 AS total\nFROM');

    for (const [before, after, completed] of [
      ['USE staging; SELECT stag', ' FROM orders', 'staged_at'],
      [`USE CATALOG default_catalog; USE ${name}.staging; DESCRIBE use`, '', '`user`'],
      [`USE CATALOG default_catalog; USE CATALOG ${name}; DESCRIBE tota`, '', 'totals_v'],
      ['SELECT o.va', ' FROM staging.orders AS s, orders o', '`value`'],
      ['SELECT orders.', ' FROM sales.orders x JOIN staging.`user` orders ON TRUE', 'login'],
      ['CREATE TABLE fresh_one (a INT); DROP TABLE fresh_', '', 'fresh_one'],
      [
        'CREATE DATABASE d; CREATE TABLE d.t (`order id` INT); ALTER TABLE d.t RENAME TO u; SELECT u.',
        ' FROM d.u',
        '`order id`',
      ],
      ['ALTER TABLE orders ADD coupon INT; CREATE TABLE c LIKE orders; ALTER TABLE c DROP coup', '', 'coupon'],
      ['CREATE VIEW v AS SELECT id AS serial_no FROM orders; SELECT seria', ' FROM v', 'serial_no'],
    ] as const) {
      await editor.fill(before + after);
      for (let left = after.length; left > 0; left--) await page.keyboard.press('ArrowLeft');
      await editor.press('Control+Space');
      await textOf(page.getByRole('option', { selected: true }).locator('.cm-completionLabel')).toBe(
        completed.replaceAll('`', ''),
      );
      await editor.press('Tab');
      await text().toBe(before.replace(/\w*$/, '') + completed + after);
    }
  });
});
