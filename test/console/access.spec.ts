import { describe, expect, it } from 'vitest';
import { ADMIN_TOKEN, grants, startProtected } from '../support/access.js';
import { named, pasteToken, seriousViolations, startBrowser, textOf } from './browser.js';

const { server, admin, holderOf } = await startProtected();
const open = await startBrowser(server.url);
await admin.newCatalog('prod');
await admin.sql('CREATE DATABASE prod.hr; CREATE TABLE prod.hr.pay (a INT); CREATE TABLE prod.sales.t (a INT)');

describe("the console's files", () => {
  it('need no token, and come with a strict policy and the right caching', async () => {
    const page = await server.request('GET', '/');
    expect([page.status, page.headers.get('cache-control')]).toEqual([200, 'no-cache']);
    expect(page.headers.get('content-security-policy')).toMatch(
      /^default-src 'none'; script-src 'self'; style-src 'self';/,
    );
    expect(page.headers.get('content-security-policy')).not.toMatch(/unsafe|\*|data:/);

    const { status, headers } = await server.request('GET', /\/assets\/[\w-]+\.js/.exec(page.text)![0]);
    expect([status, headers.get('content-encoding')]).toEqual([200, 'gzip']);
    expect(headers.get('cache-control')).toContain('immutable');
  });

  it('are all that is open', async () => {
    for (const name of ['gone.js', '..%2Findex.html', '%00.js'])
      expect(await server.refusal('GET', `/assets/${name}`)).toBe('404 not_found');
    expect(await server.refusal('GET', '/v1/catalogs')).toBe('401 unauthorized');
  });
});

describe('signing in', () => {
  it('refuses a wrong token, keeps the link, follows the feed, and forgets the token on signing out', async () => {
    const page = await open('?catalog=prod&database=hr&table=pay');
    await pasteToken(page, 'wrong');
    await textOf(page.getByRole('alert')).toBe('The token is not valid, or has been revoked.');
    for (const colorScheme of ['light', 'dark'] as const) {
      await page.emulateMedia({ colorScheme });
      expect(await seriousViolations(page)).toEqual([]);
    }
    await pasteToken(page, ADMIN_TOKEN);
    await named(page, 'heading', 'pay').waitFor();
    const sql = 'ALTER TABLE prod.hr.pay ADD bonus INT';
    await admin.write('POST', '/v1/sql', { sql }, { 'annalog-on-behalf-of': 'ada' });
    await named(page, 'rowheader', 'bonus').waitFor();
    await named(page, 'link', 'History').click();
    await textOf(page.getByRole('main')).toContain('admin for ada (unverified)');
    expect(await page.evaluate('JSON.stringify(localStorage) + location.href')).not.toContain(ADMIN_TOKEN);

    await named(page, 'button', 'Sign out').click();
    await page.getByLabel('Token').waitFor();
    expect(await page.evaluate('sessionStorage.length')).toBe(0);
  });

  it('follows another tab that signs out, rather than go on under a name that it no longer has', async () => {
    const page = await open();
    await page.getByRole('checkbox').check();
    await pasteToken(page, ADMIN_TOKEN);
    await named(page, 'button', 'Sign out').waitFor();
    const other = await page.context().newPage();
    await other.goto(server.url);
    await named(other, 'button', 'Sign out').click();
    const reader = await holderOf('read:prod.sales');
    await other.getByRole('checkbox').check();
    await pasteToken(other, reader.token);
    await textOf(page.getByRole('banner')).toContain(reader.name);
  });

  it('keeps all for a user whose token has ended, and gives the next user none of it', async () => {
    const first = await holderOf('read:prod');
    const page = await open('?page=search&q=pay');
    await pasteToken(page, first.token);
    await textOf(page.getByRole('main')).toContain('hr');
    await named(page, 'link', 'SQL').click();
    await page.getByLabel('As one commit').check();
    await expect.poll(() => page.url()).toContain('database=');
    const address = page.url();

    await admin.request('DELETE', `/v1/tokens/${first.name}`);
    await page.reload();
    await page.getByText('Your token is no longer accepted').waitFor();
    await pasteToken(
      page,
      (await admin.request('POST', '/v1/tokens', { name: first.name, grants: grants('read:prod') })).body.token,
    );
    expect(await page.getByLabel('As one commit').isChecked()).toBe(true);
    expect(page.url()).toBe(address);

    // This time the page stays, with all that it has read.
    await named(page, 'link', 'Activity').click();
    await textOf(page.getByRole('main')).toContain('hr.pay');
    await admin.request('DELETE', `/v1/tokens/${first.name}`);
    const next = await holderOf('read:prod.sales');
    await pasteToken(page, next.token);
    await textOf(page.getByRole('banner')).toContain(next.name);
    expect(page.url()).toBe(`${server.url}/`);
    expect(await page.evaluate('JSON.stringify(sessionStorage)')).not.toContain(first.name);
    await page.goBack();
    await textOf(page.getByRole('banner')).toContain(next.name);
    await expect.poll(() => page.url()).toBe(`${server.url}/`);
    expect(await page.locator('body').innerText()).not.toMatch(/\bhr\b/);
  });

  it("lets one database's writer find its change behind those of others, and revert it", async () => {
    const { name, D } = await admin.newCatalog();
    const others = Array.from({ length: 9 }, (_, n) => `CREATE TABLE hr.t${n} (a INT)`).join(';');
    await admin.sql(`USE CATALOG ${name}; CREATE TABLE mine (a INT); CREATE DATABASE hr; ${others}`);
    const page = await open();
    await pasteToken(page, (await holderOf(`write:${name}.sales`)).token);
    await named(page, 'link', 'Table created: sales.mine').click();
    await named(page, 'button', 'Revert…').click();
    await named(page.getByRole('dialog'), 'button', 'Revert').click();
    await textOf(page.getByRole('dialog')).toContain('Done');
    expect(await admin.names(`${D}/tables`)).toEqual([]);
  });

  it('shows a reader only what may be read, offers no write, and notices a revoked token', async () => {
    const reader = await holderOf('read:prod.sales');
    const page = await open('?catalog=prod&database=hr&table=pay');
    await pasteToken(page, reader.token);
    await textOf(page.getByRole('main')).toContain('You may not see this');
    await textOf(page.getByRole('treeitem')).toBe('prod\nsales');

    await named(page, 'treeitem', 'sales').click();
    await named(page, 'treeitem', 't').click();
    await named(page, 'link', 'History').click();
    await named(page, 'table', 'Side by side').waitFor();
    expect(await named(page, 'button', /Revert|Restore/).count()).toBe(0);

    await named(page, 'link', 'Activity').click();
    await textOf(page.getByRole('main')).toMatch(/Only the server's admins may see listeners.*sales\.t/s);
    expect(await page.getByRole('main').innerText()).not.toContain('hr.pay');

    await admin.request('DELETE', `/v1/tokens/${reader.name}`);
    await page.getByText('Your token is no longer accepted').waitFor();
  });
});
