import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { type BrowserContextOptions, chromium, type Locator, type Page } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { finallyDo } from '../support/folders.js';

/** With these, and no name that resolves, Chromium reaches nothing but the test's server. */
const OFFLINE = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

function findChromium() {
  const onPath = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, 'chromium'));
  const found = process.env.ANNALOG_TEST_CHROMIUM ?? onPath.find((file) => existsSync(file));
  if (!found) throw new Error('These tests need chromium on the PATH, or its path in ANNALOG_TEST_CHROMIUM.');
  return found;
}

/** Gives a way to open the console. A test fails if its page throws, breaks the security policy or calls elsewhere. */
export async function startBrowser(url: string, ...otherUrls: string[]) {
  const browser = await chromium.launch({ executablePath: findChromium(), args: OFFLINE });
  finallyDo(() => browser.close());

  return async (address = '', options: BrowserContextOptions = {}) => {
    const context = await browser.newContext({
      viewport: { width: 1360, height: 850 },
      reducedMotion: 'reduce',
      ...options,
    });
    const page = await context.newPage();
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('dialog', (dialog) => faults.push(`A script opened a dialog: ${dialog.message()}`));
    page.on(
      'request',
      (request) =>
        [url, ...otherUrls].some((known) => request.url().startsWith(`${known}/`)) ||
        faults.push(`It called ${request.url()}`),
    );
    page.on('console', (message) => {
      // Chromium logs each refusal by the API as an error too.
      if (message.type() === 'error' && !/status of 4\d\d|net::ERR_/.test(message.text())) faults.push(message.text());
    });
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(new URL(address, url).href);
    return page;
  };
}

/** As in `await textOf(locator).toContain('orders')`, which waits. */
export const textOf = (locator: Locator) => expect.poll(async () => (await locator.allInnerTexts()).join('\n'));

export const named = (page: Page | Locator, role: Parameters<Page['getByRole']>[0], name: string | RegExp) =>
  page.getByRole(role, { name, exact: true });

export async function seriousViolations(page: Page) {
  await page.locator('[aria-busy=true]').first().waitFor({ state: 'detached' });
  // The debugger's evaluation is not subject to the page's security policy.
  if (await page.evaluate('typeof axe === "undefined"')) await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>('axe.run({ resultTypes: ["violations"] })');
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html.slice(0, 150)} ${failureSummary}`),
    );
}

/** The boxes that cut their content or scroll sideways, though they should not. */
export const overflowing = (page: Page) =>
  page
    .locator('html, main, .card, dialog, dialog > .stack')
    .evaluateAll((boxes) =>
      boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.outerHTML.slice(0, 100)),
    );

export async function photograph(page: Page, name: string) {
  const folder = process.env.ANNALOG_TEST_SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `${name}.png`) });
}

export async function pasteToken(page: Page, token: string) {
  await page.getByLabel('Token').fill(token);
  await page.getByLabel('Token').press('Enter');
}

/** Keeps the page's requests that match from the server, until the function that it returns is called. */
export async function hold(page: Page, matches: (url: URL) => boolean) {
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  // The page may give up a request while it is held.
  await page.route(matches, (route) => released.then(() => route.continue()).catch(() => undefined));
  return release;
}

/** All that the page keeps beyond its memory, as text. */
export const storageOf = (page: Page) =>
  page.evaluate<string>(
    'JSON.stringify([sessionStorage, localStorage, history.state, location.href, document.cookie])',
  );

/** A list that gains the `Idempotency-Key` of each script or undo that the page sends for real. */
export function writesOf(page: Page) {
  const keys: (string | undefined)[] = [];
  page.on('request', (request) => {
    const isWrite = /\/(statements|restore|revert)$/.test(request.url()) && !request.postDataJSON().dryRun;
    if (isWrite) keys.push(request.headers()['idempotency-key']);
  });
  return keys;
}
