import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createProxyServer } from 'httpxy';
import type { Page } from 'playwright-core';
import { beforeEach, describe, expect, it } from 'vitest';
import { ADMIN_TOKEN, grants, startProtected } from '../support/access.js';
import { finallyDo } from '../support/folders.js';
import { startOidcProvider, TOKEN_LIFE_MS } from '../support/oidc-provider.js';
import { named, pasteToken, photograph, seriousViolations, startBrowser, textOf } from './browser.js';

const provider = await startOidcProvider();
const { server, admin } = await startProtected(provider.settings);
await admin.newCatalog('prod');
await admin.sql('CREATE DATABASE prod.hr; CREATE TABLE prod.hr.pay (a INT); CREATE TABLE prod.sales.orders (a INT)');
await admin.write('POST', '/v1/grants', { grantee: 'group:analysts', grants: grants('read:prod.sales') });

// The console is behind a proxy that adds a prefix, which the redirects must keep.
const proxy = createProxyServer({ target: server.url });
const front = createServer((request, response) => {
  request.url = request.url!.replace(/^\/annalog/, '');
  proxy.web(request, response).catch(() => response.destroy());
}).listen(0, '127.0.0.1');
await once(front, 'listening');
finallyDo(() => front.close().closeAllConnections());
const base = `http://127.0.0.1:${(front.address() as AddressInfo).port}/annalog`;
const openAt = await startBrowser(base, provider.issuer);
const open = (query = '') => openAt(`${base}/${query}`);

const ORDERS = '?catalog=prod&database=sales&table=orders';

beforeEach(() => {
  provider.serve(`${base}/`);
  provider.events.length = 0;
});

const leave = (page: Page) => named(page, 'button', 'Continue with 127.0.0.1').click();

async function signIn(page: Page, account: string) {
  await leave(page);
  await page.getByLabel('Account').fill(account);
  await named(page, 'button', 'Allow').click();
  await page.getByText(`oidc:${account}`).waitFor();
}

/** Moves the browser's clock, so that its token is past its end. The server still takes that token. */
const outlive = (page: Page, tokens = 1) => page.context().clock.setFixedTime(Date.now() + tokens * 2 * TOKEN_LIFE_MS);

async function look(page: Page, name: string) {
  for (const [colorScheme, width] of [
    ['dark', 360],
    ['light', 1360],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 850 });
    expect(await seriousViolations(page)).toEqual([]);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width);
    await photograph(page, `${name}-${colorScheme}`);
  }
}

describe('signing in through the provider', () => {
  it("keeps a deep link, applies a group's rights, renews, and signs out there too", async () => {
    const page = await open(ORDERS);
    await signIn(page, 'analysts-1');
    await named(page, 'heading', 'orders').waitFor();
    const { id } = await admin.get('/v1/catalogs/prod/databases/sales/tables/orders');
    await expect.poll(() => page.url()).toBe(`${base}/${ORDERS}&id=${id}`);
    await named(page, 'treeitem', 'sales').waitFor();
    expect(await named(page, 'treeitem', 'hr').count()).toBe(0);
    expect(await page.evaluate('JSON.stringify(localStorage)')).not.toContain('refreshToken');

    await outlive(page);
    await named(page, 'link', 'History').click();
    await named(page, 'table', 'Side by side').waitFor();
    expect(provider.events).toEqual(['authorization_code', 'refresh_token']);

    await named(page, 'button', 'Sign out').click();
    await named(page, 'button', 'End the session').click();
    await page.getByLabel('Token').waitFor();
    expect(provider.events).toContain('revoked');
    expect([page.url(), await page.evaluate('sessionStorage.length')]).toEqual([`${base}/`, 0]);
  });

  it("lets the page call only the provider's three addresses", async () => {
    const sources = ['.well-known/openid-configuration', 'token', 'token/revocation'].map(
      (path) => `${provider.issuer}/${path}`,
    );
    await expect
      .poll(async () => (await server.request('GET', '/')).headers.get('content-security-policy'))
      .toContain(`; connect-src 'self' ${sources.join(' ')}; base-uri 'none'; form-action 'none';`);
  });

  it.each([
    ['that stay signed in', true],
    ['of which one is a duplicate', false],
  ])('renews once for two tabs %s', async (_, stays) => {
    const page = await open(ORDERS);
    await page.getByRole('checkbox').setChecked(stays);
    await signIn(page, 'analysts-1');
    const other = await page.context().newPage();
    await other.goto(`${base}/sign-in.json`);
    await other.evaluate(`Object.assign(sessionStorage, ${await page.evaluate('JSON.stringify(sessionStorage)')}), 0`);
    await other.goto(page.url());
    await named(other, 'heading', 'orders').waitFor();

    await outlive(page);
    await Promise.all([page, other].map((tab) => named(tab, 'link', 'History').click()));
    for (const tab of [page, other]) await named(tab, 'table', 'Side by side').waitFor();
    expect(provider.events).toEqual(['authorization_code', 'refresh_token']);
  });

  it('gives the same user the page back after a sign-in has ended, and the next user nothing of it', async () => {
    const page = await open('?page=search&q=orders');
    async function endSignIn(tokens: number) {
      await page.route(`${provider.issuer}/token`, (route) =>
        route.continue({ postData: 'grant_type=refresh_token&client_id=console&refresh_token=ended' }),
      );
      await page.context().clearCookies();
      await outlive(page, tokens);
      await page.reload();
      await textOf(page.getByRole('main')).toMatch(/Sign in again.*refused to renew your sign-in \(invalid_grant/);
      await page.unroute(`${provider.issuer}/token`);
    }
    await signIn(page, 'analysts-1');
    await endSignIn(1);
    await signIn(page, 'analysts-1');
    expect(page.url()).toBe(`${base}/?page=search&q=orders`);
    await endSignIn(2);
    await signIn(page, 'analysts-2');
    expect(page.url()).toBe(`${base}/`);
  });

  it('names a denied consent, an answer that nobody asked for, and a lack of rights', async () => {
    const page = await open('?code=stolen&state=other');
    await textOf(page.getByRole('main')).toContain('not started in this tab');
    await page.goto(`${base}/${ORDERS}`);
    await leave(page);
    await named(page, 'button', 'Deny').click();
    await textOf(page.getByRole('main')).toMatch(/Access was denied.*The user said no/);
    await look(page, 'sign-in');

    await signIn(page, 'visitors-1');
    await textOf(page.getByRole('main')).toMatch(/no rights yet.*in the groups visitors/s);
    await look(page, 'no-rights');
    await admin.write('POST', '/v1/grants', { grantee: 'oidc:visitors-1', grants: grants('read:prod') });
    await named(page, 'button', 'Check again').click();
    await named(page, 'heading', 'orders').waitFor();
  });

  it('says that the provider is down, and takes a pasted token meanwhile', async () => {
    const page = await open();
    await signIn(page, 'analysts-1');
    await provider.whileDown(async () => {
      await outlive(page);
      await page.reload();
      await textOf(page.getByRole('alert')).toContain(`The identity provider at ${provider.issuer} cannot be reached`);
      await look(page, 'provider-down');
      await named(page, 'button', 'Sign in another way').click();
      await leave(page);
      await textOf(page.getByRole('alert')).toContain('cannot be reached');
      await pasteToken(page, ADMIN_TOKEN);
      await textOf(page.getByRole('banner')).toContain('admin');
    });
  });

  it('has a provider with no sign-out page ask who the next user is', async () => {
    provider.serve(`${base}/`, { hasSignOut: false });
    const page = await open();
    await signIn(page, 'analysts-1');
    await named(page, 'button', 'Sign out').click();
    await textOf(page.getByRole('main')).toContain('signed out of Annalog, but not of the identity provider');
    expect(provider.events).toContain('revoked');
    await leave(page);
    await page.getByLabel('Account').waitFor();
  });
});
