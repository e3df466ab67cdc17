import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { ADMIN_TOKEN, grants, startProtected } from '../support/access.js';
import { scratchFolder } from '../support/folders.js';
import { startOidcProvider } from '../support/oidc-provider.js';
import { ANNALOG, launch } from '../support/program.js';
import type { Server } from '../support/server.js';

const provider = await startOidcProvider();
provider.serve('http://127.0.0.1/');
const { settings } = provider;
const [{ server, admin }, opaque, withIdToken] = await Promise.all([
  startProtected(settings),
  startProtected({ ...settings, ANNALOG_OIDC_PARAMETERS: '' }),
  startProtected({
    ...settings,
    ANNALOG_OIDC_PARAMETERS: '',
    ANNALOG_OIDC_AUDIENCE: 'cli',
    ANNALOG_OIDC_SCOPES: 'openid',
  }),
]);
await admin.newCatalog('prod');
await admin.write('POST', '/v1/grants', { grantee: 'group:analysts', grants: grants('read:prod') });

let env: { XDG_CONFIG_HOME: string };
beforeEach(() => {
  env = { XDG_CONFIG_HOME: scratchFolder() };
  provider.events.length = 0;
});

const cli = (args: string[], at = server) => at.cli(args, { env });
const folder = () => join(env.XDG_CONFIG_HOME, 'annalog', 'logins');
const savedFile = () => join(folder(), readdirSync(folder())[0]!);
const saved = () => JSON.parse(readFileSync(savedFile(), 'utf8'));
const changeSaved = (change: object) =>
  writeFileSync(savedFile(), JSON.stringify({ signIn: { ...saved().signIn, ...change } }));
const expire = () => changeSaved({ renewAt: 0, expiresAt: 0 });

/** Does a browser's part: follows redirects with their cookies, and fills in the provider's form. Gives the last page. */
async function browse(start: string, form: string) {
  const cookies = new Map<string, string>();
  for (let url = start, body: string | undefined; ;) {
    const headers = { cookie: [...cookies.values()].join('; ') };
    const response = await fetch(url, { method: body ? 'POST' : 'GET', body, headers, redirect: 'manual' });
    for (const cookie of response.headers.getSetCookie()) cookies.set(cookie.split('=')[0]!, cookie.split(';')[0]!);
    const [next, page] = [response.headers.get('location'), await response.text()];
    if (!next && !page.includes('<form')) return page;
    [url, body] = next ? [new URL(next, url).href, undefined] : [url, form];
  }
}

async function startLogin(at: Server) {
  const { output, exited } = launch([...ANNALOG, 'login', '--no-browser', '--url', at.url], { env });
  await expect.poll(() => output.stderr, { timeout: 60_000 }).toMatch(/^http.*\n/m);
  return { address: /^http.*/m.exec(output.stderr)![0], exited };
}

async function login(form = 'account=analysts-1', at = server) {
  const { address, exited } = await startLogin(at);
  return { page: await browse(address, form), ...(await exited) };
}

describe('annalog login', () => {
  it("signs in with a group's rights, for this server and this user alone, and logs out", async () => {
    const { address, exited } = await startLogin(server);
    const query = new URL(address).searchParams;
    expect(query.get('code_challenge_method')).toBe('S256');
    expect((await fetch(`${query.get('redirect_uri')}?code=x&state=other`)).status).toBe(400);
    expect(await browse(address, 'account=analysts-1')).toContain('You are signed in');
    expect(await exited).toMatchObject({ status: 0, stdout: `Signed in to ${server.url} as oidc:analysts-1.\n` });
    expect([folder(), savedFile()].map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);

    const [self, write, elsewhere, given, empty] = await Promise.all([
      cli(['whoami', '--url', `${server.url}/`]),
      cli(['sql', '-e', 'CREATE DATABASE prod.hr']),
      // That server would take the token, since it has the same provider and audience.
      cli(['whoami'], opaque.server),
      cli(['whoami', '--token', ADMIN_TOKEN]),
      cli(['whoami', '--token', '']),
    ]);
    expect(self.stdout).toContain('principal: oidc:analysts-1\ngroups: analysts\nrights: read:prod\n');
    expect([write.status, write.stderr]).toEqual([1, expect.stringContaining('write')]);
    expect(given.stdout).toContain('principal: admin');
    for (const { stderr } of [elsewhere, empty]) expect(stderr).toMatch(/A token is needed.*annalog login/);

    expect(await cli(['logout'])).toEqual({ status: 0, stdout: `Signed out of ${server.url}.\n`, stderr: '' });
    expect(provider.events).toEqual(['authorization_code', 'revoked']);
    expect(readdirSync(folder())).toEqual([]);
  });

  it('renews once for several processes, outlasts an outage, and says when the sign-in has ended', async () => {
    await login();
    const { refreshToken } = saved().signIn;
    expire();
    const runs = await Promise.all([1, 2, 3].map(() => cli(['whoami'])));
    expect(runs.map(({ status, stderr }) => [status, stderr])).toEqual([1, 2, 3].map(() => [0, '']));
    expect(provider.events).toEqual(['authorization_code', 'refresh_token']);

    await provider.whileDown(async () => {
      changeSaved({ renewAt: 0 });
      expect((await cli(['whoami'])).status).toBe(0);
      expire();
      expect((await cli(['whoami'])).stderr).toContain(`The identity provider at ${provider.issuer} cannot be reached`);
    });
    expect((await cli(['export', scratchFolder(), '--catalog', 'prod'])).status).toBe(0);

    changeSaved({ refreshToken, renewAt: 0 });
    expect((await cli(['whoami'])).stderr).toMatch(/refused to renew your sign-in \(invalid_grant.*Run "annalog login/);
  });

  it('names a denied consent and an opaque token, and saves nothing', async () => {
    const denied = await login('deny=yes');
    expect(denied.status).toBe(1);
    for (const text of [denied.page, denied.stderr]) expect(text).toMatch(/Access was denied.*The user said no/);
    expect((await login(undefined, opaque.server)).stderr).toMatch(/access token is opaque.*'urn:annalog'.*to 'cli'/);
    expect(readdirSync(env.XDG_CONFIG_HOME)).toEqual([]);
  });

  it('uses the ID token where the audience is the client, until it expires if there is no refresh token', async () => {
    expect((await login(undefined, withIdToken.server)).stderr).toMatch(/any rights yet.*gave no refresh token/s);
    expect((await cli(['whoami'], withIdToken.server)).stdout).toContain('groups: analysts');
    expire();
    expect((await cli(['whoami'], withIdToken.server)).stderr).toMatch(/has expired.*Run "annalog login/);
  });
});

it('serves the way to sign in without a token, and finds the keys once the provider is back', async () => {
  await login();
  const late = await provider.whileDown(async () => {
    const { server: started } = await startProtected(settings);
    expect((await started.request('GET', '/sign-in.json')).body.cli).toMatchObject({ clientId: 'cli' });
    const policy = (await started.request('GET', '/')).headers.get('content-security-policy');
    expect(policy).toContain(`connect-src 'self' ${provider.issuer};`);
    expect((await cli(['whoami', '--token', saved().signIn.token], started)).stderr).toContain(
      'keys could not be read',
    );
    return started;
  });
  expect((await cli(['whoami', '--token', saved().signIn.token], late)).status).toBe(0);
});
