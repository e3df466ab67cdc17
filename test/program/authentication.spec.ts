import { join } from 'node:path';
import { generateKeyPair, UnsecuredJWT } from 'jose';
import { describe, expect, it, vi } from 'vitest';
import { ADMIN_TOKEN, grants, outcomeOf, startProtected } from '../support/access.js';
import { allStoredBytes } from '../support/deployment.js';
import { ROOT } from '../support/folders.js';
import { followGuide } from '../support/guide.js';
import { startIdentityProvider } from '../support/identity-provider.js';
import { apiAt, startServer } from '../support/server.js';

const provider = await startIdentityProvider();
const { server, admin, holderOf } = await startProtected({ ...provider.settings, ANNALOG_LOG_LEVEL: 'debug' });
const as = (token?: string) => apiAt(server.url, token);

describe('every route of the OpenAPI document', async () => {
  const { paths } = await server.get('/openapi.json');
  const routes = Object.entries<object>(paths).flatMap(([path, item]) =>
    Object.entries(item).flatMap(([method, { security }]) =>
      (method === 'get' ? ['GET', 'HEAD'] : [method.toUpperCase()]).map((verb) => ({
        verb,
        path,
        url: path.replace('{revision}', '0').replace(/\{\w+\}/g, 'default_catalog'),
        isOpen: security.length === 0,
      })),
    ),
  );
  const guarded = routes.filter(({ isOpen }) => !isOpen);

  it('needs a token, but for health', () => {
    expect([...new Set(routes.filter(({ isOpen }) => isOpen).map(({ path }) => path))]).toEqual([
      '/health/live',
      '/health/ready',
    ]);
    expect(guarded.length).toBeGreaterThan(100);
  });

  it('refuses a token that is missing, wrong, revoked or forged', async () => {
    const revoked = await holderOf('admin');
    await admin.write('DELETE', `/v1/tokens/${revoked.name}`);
    const forged = await provider.sign({ sub: 'x' }, (await generateKeyPair('ES256')).privateKey);
    for (const token of [undefined, 'wrong', revoked.token, forged]) {
      const answers = guarded.map(async ({ verb, url }) => {
        const { status, headers } = await as(token).request(verb, url);
        return status === 401 && headers.get('www-authenticate') === 'Bearer' ? [] : [`${verb} ${url}: ${status}`];
      });
      expect((await Promise.all(answers)).flat()).toEqual([]);
    }
  });

  it('reads and deletes nothing for a token without rights', async () => {
    const nobody = await holderOf();
    const allowed = [];
    for (const { verb, path, url } of guarded.filter(({ verb }) => verb === 'GET' || verb === 'DELETE')) {
      const required: Record<string, string> = {
        '/v1/search': '?q=a',
        '/v1/lineage': '?tag=a',
        '/v1/lineage/columns': '?catalog=a&database=b&table=c',
      };
      const query = path.endsWith('/diff') ? '?fromRevision=0' : (required[path] ?? '');
      const { status, body } = await nobody.request(verb, url.replace(/(?<=partitions\/)\w+/, 'a%3D1') + query);
      if (status !== 403) allowed.push(`${verb} ${path} ${body.items ? JSON.stringify(body.items) : status}`);
    }
    expect(allowed.sort()).toEqual([
      'DELETE /v1/sessions/{session} 404',
      'GET /v1/catalogs []',
      'GET /v1/commits []',
      'GET /v1/descriptors []',
      'GET /v1/dropped []',
      'GET /v1/notices []',
      'GET /v1/notices/{revision}/data 404',
      'GET /v1/search []',
      'GET /v1/whoami 200',
    ]);
  });
});

describe('a named token', () => {
  it('is the principal of its events, and is in no store, log or answer', async () => {
    const { name, T } = await admin.newCatalog();
    const ci = await holderOf(`write:${name}.sales`);
    await ci.sql(`CREATE TABLE ${name}.sales.t (a INT)`);
    expect((await ci.get(`${T}/history`)).items).toMatchObject([{ principal: ci.name }]);
    expect(await ci.get('/v1/whoami')).toEqual({
      principal: ci.name,
      authenticated: true,
      groups: [],
      rights: [{ right: 'write', catalog: name, database: 'sales' }],
    });

    const shown = JSON.stringify([await admin.get('/v1/tokens'), await admin.get('/v1/grants/history')]);
    expect(shown).toContain(ci.name);
    expect(shown).not.toMatch(/[0-9a-f]{64}/);
    expect(server.logs() + (await allStoredBytes(server.env))).not.toContain(ci.token.slice(8));
  });

  it('expires, and its name can then be used again without its grants', async () => {
    const create = async (fields: object) =>
      (await admin.request('POST', '/v1/tokens', { name: 'brief', ...fields })).body;
    const { token } = await create({ expiresIn: '300ms', grants: grants('admin') });
    await vi.waitFor(async () => expect((await as(token).request('GET', '/v1/whoami')).text).toMatch(/has expired/), {
      timeout: 10_000,
    });
    expect((await admin.get('/v1/tokens')).items).toContainEqual(
      expect.objectContaining({ name: 'brief', expired: true }),
    );

    const next = await create({ expiresAt: '2999-01-01T00:00:00Z' });
    expect(await as(next.token).get('/v1/whoami')).toMatchObject({ rights: [], expiresAt: '2999-01-01T00:00:00.000Z' });
    expect(await create({})).toMatchObject({ code: 'already_exists' });
  });

  it.each([
    { name: 'admin' },
    { name: 'System' },
    { name: 'oidc:someone' },
    { name: '' },
    { name: 'x', expiresIn: 'soon' },
    { name: 'x', expiresAt: '2001-01-01T00:00:00Z' },
    { name: 'x', grants: [{ right: 'root' }] },
    { name: 'x', grants: [{ right: 'read', database: 'sales' }] },
    { name: 'x', grants: [{ right: 'read', catalog: '' }] },
  ])('cannot be %j', async (body) => expect(await admin.refusal('POST', '/v1/tokens', body)).toBe('400 invalid'));
});

describe('an OIDC token', () => {
  it('has the rights of its subject and of its groups', async () => {
    await admin.write('POST', '/v1/grants', { grantee: 'oidc:analyst-1', grants: grants('read:a') });
    await admin.write('POST', '/v1/grants', { grantee: 'group:analysts', grants: grants('write:b') });
    expect(
      await as(await provider.sign({ sub: 'analyst-1', groups: ['analysts', 7] })).get('/v1/whoami'),
    ).toMatchObject({ principal: 'oidc:analyst-1', groups: ['analysts'], rights: grants('read:a', 'write:b') });
  });

  it.each([{ _claim_names: { groups: 'src1' } }, { hasgroups: true }])(
    'says why no group counts, when %j stands in place of them',
    async (overage) => {
      const why = /left the caller's groups out of the token/;
      const unknown = await as(await provider.sign({ sub: 'busy', ...overage })).request('GET', '/v1/catalogs');
      expect([unknown.status, unknown.body.detail]).toEqual([403, expect.stringMatching(why)]);

      const { name, C } = await admin.newCatalog();
      await admin.write('POST', '/v1/grants', { grantee: `oidc:${name}`, grants: grants(`read:${name}`) });
      const granted = as(await provider.sign({ sub: name, ...overage }));
      expect(await granted.names('/v1/catalogs')).toEqual([name]);
      expect((await granted.request('POST', `${C}/databases`, { name: 'd' })).body.detail).toMatch(why);

      const listed = as(await provider.sign({ sub: 'busy', groups: [], ...overage }));
      expect(await listed.names('/v1/catalogs')).toEqual([]);
    },
  );

  it('cannot pass for the admin, a named token or a group', async () => {
    const { name } = await holderOf('admin');
    for (const sub of ['admin', 'anonymous', name, 'group:analysts']) {
      const self = await as(await provider.sign({ sub, groups: [name, 'admin'] })).get('/v1/whoami');
      expect(self).toMatchObject({ principal: `oidc:${sub}`, rights: [] });
    }
  });

  it.each([
    [{ iss: 'https://other.invalid' }, /claim 'iss'/],
    [{ aud: 'another-app' }, /claim 'aud'/],
    [{ exp: undefined }, /claim 'exp'/],
    [{ exp: Date.now() / 1000 - 1 }, /has expired/],
    [{ nbf: Date.now() / 1000 + 3600 }, /claim 'nbf'/],
    [{ sub: undefined }, /no name/],
    [{ sub: 'a\0b' }, /no name/],
  ])('is refused with %j', async (claims, reason) => {
    const { status, body } = await as(await provider.sign({ sub: 'x', ...claims })).request('GET', '/v1/whoami');
    expect([status, body.detail]).toEqual([401, expect.stringMatching(reason)]);
  });

  it('is refused unsigned, or signed with a shared key', async () => {
    const claims = { sub: 'x', iss: provider.settings.ANNALOG_OIDC_ISSUER, aud: 'annalog', exp: 4e9 };
    for (const token of [new UnsecuredJWT(claims).encode(), await provider.sign(claims, Buffer.alloc(32), 'HS256')]) {
      expect(await as(token).refusal('GET', '/v1/whoami')).toBe('401 unauthorized');
    }
  });
});

describe('a session', () => {
  it("belongs to its principal, and has each request's rights", async () => {
    const { name } = await admin.newCatalog();
    await admin.write('POST', '/v1/grants', { grantee: 'group:writers', grants: grants(`write:${name}`) });
    const inGroup = as(await provider.sign({ sub: 'dev', groups: ['writers'] }));
    const outside = as(await provider.sign({ sub: 'dev' }));
    const path = `/v1/sessions/${(await inGroup.request('POST', '/v1/sessions', {})).body.id}/statements`;
    const create = (api: typeof admin, table: string) =>
      api.refusal('POST', path, { sql: `CREATE TABLE ${name}.sales.${table} (a INT)` });

    const racing = [create(inGroup, 'a'), create(outside, 'b'), create(inGroup, 'c'), create(admin, 'd')];
    expect(await Promise.all(racing)).toEqual(['200', '403 forbidden', '200', '404 not_found']);
    await admin.write('POST', '/v1/grants/revoke', { grantee: 'group:writers', grants: grants(`write:${name}`) });
    expect(await create(inGroup, 'e')).toBe('403 forbidden');
    expect(await outcomeOf(outside, 'CREATE TEMPORARY TABLE t (a INT); DESCRIBE t')).toBe('accepted');
  });
});

describe('the guide to security', () => {
  it('does what it shows', () => followGuide('docs/security.md', server, { env: { ANNALOG_TOKEN: ADMIN_TOKEN } }));
});

describe('HTTPS', () => {
  it('serves those who trust its certificate, and tells others how to', async () => {
    const [cert, key] = ['crt', 'key'].map((part) => join(ROOT, `test/fixtures/tls/test-only.${part}`));
    const { url, cli } = await startServer({ ANNALOG_TLS_CERT_FILE: cert, ANNALOG_TLS_KEY_FILE: key });
    const [trusting, other] = await Promise.all(
      [cert, undefined].map((ca) => cli(['whoami'], { env: { NODE_EXTRA_CA_CERTS: ca } })),
    );
    expect(url).toMatch(/^https:/);
    expect(trusting).toMatchObject({ status: 0, stdout: 'principal: anonymous\nrights: admin:*\n' });
    expect(other).toMatchObject({ status: 1, stderr: expect.stringContaining('NODE_EXTRA_CA_CERTS') });
  });
});
