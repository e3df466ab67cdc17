import { describe, expect, it } from 'vitest';
import { type Api, grants, openFeed, outcomeOf, startProtected } from '../support/access.js';
import { setOption, table } from '../support/server.js';

const { server, admin, holderOf } = await startProtected();

const C = '/v1/catalogs/prod';
const D = `${C}/databases/payments`;
const T = `${D}/tables/orders`;

await admin.sql(`
  CREATE CATALOG classified WITH ('type' = 'annalog');
  CREATE CATALOG prod WITH ('type' = 'annalog'); USE CATALOG prod;
  CREATE DATABASE hr; CREATE TABLE hr.salaries (hidden_column INT);
  CREATE DATABASE payments; USE payments;
  CREATE TABLE orders (a INT, b INT) PARTITIONED BY (a) WITH ('connector' = 'x');
  CREATE TABLE locked (a INT) WITH ('url' = 'jdbc:x://db', 'password' = 'hunter2');
  CREATE FUNCTION f AS 'F'; CREATE MODEL m WITH ('provider' = 'x');
  CREATE VIEW hr.hidden_view AS SELECT b FROM payments.orders`);
const { revision } = await admin.get(`${C}/databases/hr/tables/hidden_view`);

let names = 0;
const fresh = () => `n${++names}`;
type Call = Parameters<Api['request']>;
const get = (path: string) => (): Call => ['GET', path];
const sql =
  (script: string, options = {}) =>
  (): Call => ['POST', '/v1/sql', { sql: script.replaceAll('NEW', fresh()), ...options }];

/** By the least grant that allows them. */
const OPERATIONS: Record<string, Record<string, () => Call>> = {
  'read:prod.payments': {
    'a table': get(T),
    'a list': get(`${D}/tables`),
    'a database': get(D),
    partitions: get(`${T}/partitions`),
    statistics: get(`${T}/statistics`),
    'a function': get(`${D}/functions/f`),
    'a model': get(`${D}/models/m`),
    history: get(`${T}/history`),
    'the past': get(`${T}?revision=${revision}`),
    dependents: get(`${T}/dependents`),
    blame: get(`${T}/blame`),
    DDL: get(`${T}/ddl`),
    search: get('/v1/search?q=orders&catalog=prod&database=payments'),
    'a reveal of no secret': get(`${T}?secrets=reveal`),
    DESCRIBE: sql('DESCRIBE prod.payments.orders'),
    'SHOW HISTORY': sql('SHOW HISTORY FOR TABLE prod.payments.orders'),
    'FOR SYSTEM_TIME': sql('SHOW CREATE TABLE prod.payments.orders FOR SYSTEM_TIME AS OF CURRENT_TIMESTAMP'),
    LIKE: sql('CREATE TEMPORARY TABLE NEW LIKE prod.payments.orders'),
    'a view': sql('CREATE TEMPORARY VIEW NEW AS SELECT * FROM prod.payments.orders'),
  },
  'write:prod.payments': {
    create: () => ['POST', `${D}/tables`, table(fresh())],
    alter: () => ['PATCH', T, setOption('k', fresh())],
    drop: () => ['DELETE', `${D}/tables/gone?ignoreIfNotExists=true`],
    'a partition': () => ['POST', `${T}/partitions`, { spec: { a: `${++names}` } }],
    statistics: () => ['PUT', `${T}/statistics`, { rowCount: ++names }],
    'a function': () => ['POST', `${D}/functions`, { name: fresh(), className: 'F' }],
    'its database': () => ['PATCH', D, setOption('k', fresh())],
    'a batch': () => [
      'POST',
      `${C}/batch`,
      { commands: [{ type: 'AlterDatabase', name: 'payments', alteration: {} }] },
    ],
    restore: () => ['POST', `${C}/restore`, { database: 'payments', name: 'orders', revision }],
    'a notice': () => [
      'POST',
      '/v1/notices',
      { catalog: 'prod', temporary: false, event: { type: 'DatabaseDropped', name: 'payments' } },
    ],
    CTAS: sql('CREATE TABLE prod.payments.NEW AS SELECT * FROM prod.payments.orders'),
    'an atomic script': sql('CREATE TABLE prod.payments.NEW (a INT); DROP TABLE prod.payments.NEW', { atomic: true }),
    'a dry run': sql('DROP MODEL prod.payments.m', { dryRun: true }),
    RESTORE: sql(`RESTORE TABLE prod.payments.orders TO REVISION ${revision}`),
  },
  'write:prod': {
    'another database': () => ['POST', `${C}/databases`, { name: fresh() }],
    'the descriptor': () => ['PATCH', C, { changes: [{ type: 'setComment', comment: fresh() }] }],
    'a restore of all': () => ['POST', `${C}/restore`, { revision, dryRun: true }],
    'a revert anywhere': () => ['POST', `${C}/revert`, { revision, dryRun: true }],
  },
  'write:*': { 'another catalog': sql("CREATE CATALOG NEW WITH ('type' = 'annalog')") },
  'secrets:prod.payments': {
    reveal: get(`${D}/tables/locked?secrets=reveal`),
    copy: get(`${D}/tables/locked?secrets=copy`),
    'the past': get(`${D}/tables/locked?secrets=reveal&revision=${revision}`),
    history: get(`${D}/tables/locked/history?secrets=reveal`),
    LIKE: sql('CREATE TEMPORARY TABLE NEW LIKE prod.payments.locked'),
  },
  'admin:prod.payments': {
    grant: () => ['POST', '/v1/grants', { grantee: 'group:g', grants: grants('admin:prod.payments') }],
  },
  'admin:prod': { grant: () => ['POST', '/v1/grants', { grantee: 'group:g', grants: grants('read:prod') }] },
  'read:*': { metrics: get('/metrics') },
  'admin:*': {
    'a token': () => ['POST', '/v1/tokens', { name: fresh() }],
    tokens: get('/v1/tokens'),
    listeners: get('/v1/listeners'),
    backup: get('/v1/backup'),
    'a secret for all': () => ['PUT', `/v1/secrets/${fresh()}`, { value: 'v' }],
  },
};

const SCOPES = ['prod.payments', 'prod', '*'];
const INCLUDED = { read: ['read'], write: ['read', 'write'], secrets: ['read', 'secrets'] };

describe.each(['read', 'write', 'secrets', 'admin'] as const)('the right %s', (right) => {
  it.each([...SCOPES, 'prod.hr', 'classified'])('on %s allows just what it should', async (scope) => {
    const holder = await holderOf(`${right}:${scope}`);
    const actual: Record<string, number> = {};
    const expected: Record<string, number> = {};
    for (const [need, operations] of Object.entries(OPERATIONS)) {
      const [neededRight = '', neededScope = ''] = need.split(':');
      const allowed =
        (right === 'admin' || INCLUDED[right].includes(neededRight)) &&
        SCOPES.indexOf(scope) >= SCOPES.indexOf(neededScope);
      for (const [name, call] of Object.entries(operations)) {
        actual[`${need} ${name}`] = (await holder.request(...call())).status;
        expected[`${need} ${name}`] = allowed ? 200 : 403;
      }
    }
    expect(actual).toEqual(expected);
  });
});

describe('a team with rights on one database', async () => {
  const team = await holderOf('write:prod.payments');
  const HIDDEN = /classified|salaries|hidden_|\bhr\b/;

  async function allOf(api: Api, path: string) {
    const items = [];
    for (let token = ''; ;) {
      const page = await api.get(`${path}?pageSize=1${token}`);
      expect(page.items.length).toBeLessThanOrEqual(1);
      items.push(...page.items);
      if (!page.nextPageToken) return items;
      token = `&pageToken=${page.nextPageToken}`;
    }
  }

  it('is shown lists of its own, though the same list was just given to another', async () => {
    const two = await holderOf('read:prod.payments', 'read:prod.default');
    await allOf(admin, `${C}/databases`);
    expect(await allOf(two, `${C}/databases`)).toMatchObject([{ name: 'default' }, { name: 'payments' }]);
    expect(await allOf(team, `${C}/databases`)).toMatchObject([{ name: 'payments' }]);
    expect(await allOf(team, '/v1/catalogs')).toMatchObject([{ name: 'prod' }]);
    const [catalogs, , databases] = await team.sql('SHOW CATALOGS; USE CATALOG prod; SHOW DATABASES; USE payments');
    expect([catalogs.rows, databases.rows]).toEqual([[['prod']], [['payments']]]);
  });

  it('learns no other names from feeds, diffs, dependents, hints or notices of its changes', async () => {
    await admin.sql('CREATE TEMPORARY TABLE prod.hr.hidden_temporary (a INT)');
    const diff = `${C}/diff?fromRevision=0`;
    expect(JSON.stringify([await admin.get(diff), await admin.get(`${T}/dependents`)])).toMatch(HIDDEN);
    const log = await server.cli(['log', 'prod'], { env: { ANNALOG_TOKEN: team.token } });
    expect(log).toMatchObject({ status: 0, stdout: expect.stringContaining('orders') });
    const seen = [
      await team.get(`${C}/events`),
      await team.get('/v1/notices'),
      await team.get(diff),
      await team.get(`${C}/commits`),
      await team.get('/v1/commits'),
      await team.get('/v1/search?q=i'),
      await team.get(`${T}/dependents`),
      await team.sql('SHOW DEPENDENTS OF TABLE prod.payments.orders'),
      await outcomeOf(team, 'USE CATALOG classifie'),
      await outcomeOf(team, 'USE prod.h'),
      await outcomeOf(team, 'DESCRIBE prod.payments.salarie'),
      await team.sql('ALTER TABLE prod.payments.orders DROP b'),
      await team.sql('ALTER TABLE prod.payments.orders ADD b INT'),
      (await team.request('POST', `${C}/restore`, { database: 'payments', revision: revision - 6, dryRun: true })).body,
      log,
    ];
    expect(JSON.stringify(seen[0])).toContain('orders');
    expect(JSON.stringify(seen[2])).toContain('orders');
    expect(seen.map((answer) => JSON.stringify(answer)).filter((text) => HIDDEN.test(text))).toEqual([]);
  });

  it("is not told of another database's columns by a view of its own that breaks", async () => {
    const [, { commit }] = await admin.sql(`CREATE TABLE prod.\`default\`.pay (hidden INT);
      CREATE VIEW prod.payments.paid AS SELECT hidden AS h FROM prod.\`default\`.pay`);
    await admin.sql('ALTER TABLE prod.`default`.pay RENAME hidden TO hidden2');
    const diff = `${D}/diff?fromRevision=${commit.revision}`;
    expect(JSON.stringify(await admin.get(diff))).toContain('Did you mean `hidden2`?"');
    const seen = await team.get(diff);
    expect(seen.items).toMatchObject([{ change: 'broken', path: 'payments.paid' }]);
    expect(JSON.stringify([seen, await team.get(`${D}/diff?fromRevision=0`)])).not.toContain('hidden2');
    await admin.sql('DROP VIEW prod.payments.paid');
  });

  it('gets every event of its own, page by page', async () => {
    const reader = await holderOf('read:prod.hr');
    const types = (await allOf(reader, `${C}/events`)).map(({ type }) => type).filter((type) => !/Catalog/.test(type));
    expect(types).toEqual(['annalog.DatabaseCreated', 'annalog.TableCreated', 'annalog.TableCreated']);
  });

  it('cannot tell what exists elsewhere, nor draw on it', async () => {
    const refusal = await outcomeOf(team, 'DESCRIBE prod.hr.salaries');
    expect(refusal).toMatch(/^forbidden: .*'read' on database `prod`.`hr`/);
    for (const statement of [
      'DESCRIBE prod.hr.missing',
      'CREATE TABLE prod.payments.copy LIKE prod.hr.salaries',
      'CREATE VIEW prod.payments.v AS SELECT * FROM prod.hr.salaries',
      'CREATE TABLE prod.payments.copy AS SELECT * FROM prod.hr.salaries',
    ]) {
      expect([await outcomeOf(team, statement), await outcomeOf(team, statement, { dryRun: true })]).toEqual([
        refusal,
        refusal,
      ]);
    }
    const expected = [{ kind: 'table', names: ['hr', 'salaries'] }];
    expect(await team.refusal('POST', `${C}/batch`, { commands: [], expected })).toBe('403 forbidden');
  });

  it('follows its own events live, until its right or its token goes', async () => {
    const [reader, other] = [await holderOf('read:prod.payments'), await holderOf('read:prod.payments')];
    const [feed, otherFeed] = await Promise.all(
      [reader, other].map(({ token }) => openFeed(`${server.url}${C}/events`, token)),
    );
    await admin.sql('CREATE TABLE prod.hr.hidden_too (a INT); CREATE TABLE prod.payments.shown (a INT)');
    expect(await feed!.readUntil('shown')).not.toMatch(HIDDEN);

    await admin.write('POST', '/v1/grants/revoke', { grantee: reader.name, grants: grants('read:prod.payments') });
    await admin.write('DELETE', `/v1/tokens/${other.name}`);
    await admin.sql('CREATE TABLE prod.payments.too_late (a INT)');
    expect((await feed!.readUntil()) + (await otherFeed!.readUntil())).not.toContain('too_late');
    expect((await openFeed(`${server.url}${C}/events`, reader.token)).status).toBe(403);
    expect(await reader.refusal('GET', `${T}?revision=${revision}`)).toBe('403 forbidden');
  });
});

describe('grants', () => {
  it("have a history, which a scope's admin sees its part of", async () => {
    const owner = await holderOf('admin:lake');
    const change = { grantee: 'group:analysts', grants: grants('read:lake.sales') };
    for (const path of ['', '', '/revoke']) await owner.write('POST', `/v1/grants${path}`, change);
    expect((await owner.get('/v1/grants/history')).items).toMatchObject([
      { type: 'RightGranted', principal: 'admin', grantee: owner.name },
      { type: 'RightGranted', principal: owner.name, grantee: 'group:analysts', right: 'read', database: 'sales' },
      { type: 'RightRevoked', principal: owner.name },
    ]);
    expect((await owner.get('/v1/grants')).items).toEqual([{ grantee: owner.name, right: 'admin', catalog: 'lake' }]);
    expect(await owner.refusal('POST', '/v1/grants/revoke', change)).toBe('404 not_found');
    expect(await owner.refusal('POST', '/v1/grants', { ...change, grantee: 'analysts' })).toBe('400 invalid');
  });
});
