import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { outcomeOf, startProtected } from '../support/access.js';
import { ROOT, scratchFolder } from '../support/folders.js';
import { eventually, startReceiver } from '../support/receiver.js';

const receiver = await startReceiver();
const { server, admin, holderOf } = await startProtected({
  ANNALOG_PLUGINS: join(ROOT, 'test/fixtures/plugins/binder.js'),
  ANNALOG_LISTENERS: 'chat',
  ANNALOG_LISTENERS_CHAT_FACTORY: 'webhook',
  ANNALOG_LISTENERS_CHAT_URL: receiver.url,
  ANNALOG_LISTENERS_CHAT_FORMAT: 'slack',
  ANNALOG_LISTENERS_CHAT_BREAKING_ONLY: 'true',
});

const tableOf = (columns: string, rest: object = {}) => ({
  columns: columns.split(' ').map((name) => ({ name, type: 'STRING' })),
  ...rest,
});
const namesOf = (items: { name: string }[]) => items.map(({ name }) => name);
const alertsOn = (catalog: string) =>
  receiver.events('/').flatMap(({ text }) => (text.includes(` ${catalog}.`) ? text : []));
const cli = (...args: string[]) => server.cli(args, { env: { ANNALOG_TOKEN: server.env.ANNALOG_ADMIN_TOKEN } });

let catalogs = 0;

/** A tracked catalog whose database `d` has these tables, once the server has synced it unasked. */
async function tracked(tables: object, { interval = '1 h', definition = {} } = {}) {
  const [name, folder] = [`up${++catalogs}`, scratchFolder()];
  const C = `/v1/catalogs/${name}`;
  function put(contents: object, database = 'd') {
    writeFileSync(join(folder, 'draft'), JSON.stringify({ definition, functions: {}, tables: {}, ...contents }));
    renameSync(join(folder, 'draft'), join(folder, `${database}.json`));
  }
  put({ tables });
  await admin.sql(
    `CREATE CATALOG ${name} WITH ('type' = 'binder', 'folder' = '${folder}', 'annalog.track' = '${interval}')`,
  );
  const status = () => admin.get(`${C}/sync`);
  await eventually(async () => expect((await status()).state).not.toBe('pending'));
  return {
    ...{ name, folder, C, put, status },
    D: `${C}/databases/d`,
    sync: async () => (await admin.request('POST', `${C}/sync`)).body,
    head: async () => (await admin.get(`${C}/commits?pageSize=1`)).items[0].revision as number,
  };
}

describe('a tracked catalog', () => {
  it('gets a history, a past, a diff, search, dependents, lineage and an alert that names the jobs', async () => {
    const guard = { options: { 'annalog.compatibility': 'backward' } };
    const { name, C, D, put, sync, head } = await tracked(
      { orders: tableOf('id coupon'), users: tableOf('id mail') },
      { definition: guard },
    );
    const shop = await admin.newCatalog();
    await admin.sql(`ALTER DATABASE ${shop.name}.sales SET ('annalog.compatibility' = 'in-use');
      CREATE VIEW ${shop.name}.sales.coupons AS SELECT coupon FROM ${name}.d.orders`);
    for (const [job, query] of Object.entries({
      promos: 'coupon FROM orders',
      ids: 'id FROM orders',
      mailer: 'mail FROM users',
    }))
      await admin.write('PUT', `/v1/jobs/${job}`, { sql: `SELECT ${query}`, catalog: name, database: 'd' });

    const T = `${D}/tables/orders`;
    expect(namesOf((await admin.get(`${T}/dependents?column=coupon`)).items)).toEqual(['coupons', 'promos']);
    expect((await admin.get(`${T}/lineage?column=coupon&direction=downstream`)).items).toMatchObject([
      { to: { name: 'coupons', column: 'coupon' } },
    ]);
    expect(JSON.stringify(await admin.get(`/v1/search?q=coupon&catalog=${name}`))).toContain('orders');

    const before = await head();
    put({ tables: { orders: tableOf('id'), users: tableOf('id') } });
    expect(namesOf((await admin.get(T)).columns)).toEqual(['id']);
    expect(await sync()).toMatchObject({ created: 0, changed: 2, dropped: 0, unrecorded: [] });

    const { items: history } = await admin.get(`${T}/history`);
    expect(history.map(({ type }: { type: string }) => type)).toEqual(['TableCreated', 'TableAltered']);
    expect(history[1]).not.toHaveProperty('onBehalfOf');
    for (const past of [`revision=${before}`, `asOf=${history[0].timestamp}`])
      expect(namesOf((await admin.get(`${T}?${past}`)).columns)).toEqual(['id', 'coupon']);
    expect(await admin.names(`${D}/tables?revision=${before}`)).toEqual(['orders', 'users']);
    for (const subject of [C, T]) {
      expect((await admin.get(`${subject}/diff?fromRevision=${before}`)).items).toEqual(
        expect.arrayContaining([
          expect.objectContaining({ kind: 'column', change: 'dropped', breaking: true }),
          expect.objectContaining({ kind: 'job', path: expect.stringContaining('promos') }),
        ]),
      );
    }

    await eventually(() => expect(alertsOn(name)).toHaveLength(2));
    expect(alertsOn(name).map((text) => text.match(/It breaks \w+ [\w.]*\w/g))).toEqual([
      ['It breaks job promos', `It breaks view ${shop.name}.sales.coupons`],
      ['It breaks job mailer'],
    ]);
  });

  it('is read again at its interval', async () => {
    const { D, put } = await tracked({}, { interval: '1 s' });
    put({ tables: { late: tableOf('a') } });
    await eventually(() => admin.get(`${D}/tables/late/history`));
  });

  it('appends nothing while its source is unchanged, and stores no secret of it', async () => {
    await admin.write('PUT', '/v1/secrets/vault', { value: 'named-value' });
    const options = { password: 'hunter2-hunter2', url: 'jdbc:mysql://u:url-pass@h/d', token: '${secret:vault}' };
    const query = "SELECT a FROM t /*+ OPTIONS('password' = 'hint-pass') */";
    const view = tableOf('a', { kind: 'VIEW', originalQuery: query, expandedQuery: query });
    const { name, D, sync, head } = await tracked(
      { t: tableOf('a', { options }), v: view },
      { definition: { options } },
    );
    const revision = await head();
    expect(await sync()).toEqual({ created: 0, changed: 0, dropped: 0, unrecorded: [] });
    expect(await cli('sync', name)).toMatchObject({ status: 0, stdout: 'Nothing has changed.\n' });
    expect(await head()).toBe(revision);

    for (const path of [D, `${D}/tables/t`, `${D}/tables/v`]) {
      const past = JSON.stringify(await admin.get(`${path}?revision=${revision}&secrets=reveal`));
      expect(past).toContain('******');
      expect(past).not.toMatch(/hunter2|url-pass|hint-pass|named-value/);
    }
  });

  it("records what Annalog's own rules would refuse", async () => {
    const { C, put, sync } = await tracked({ t: tableOf('a'), u: tableOf('a b') });
    const foreign = 'SELECT a FROM u LATERAL VIEW explode(b) x AS y ~~';
    const computed = { name: 'c', expression: 'unknown_function(a)' };
    put({
      definition: { options: { 'annalog.compatibility': 'nonsense' } },
      tables: {
        t: tableOf('a', { kind: 'VIEW', originalQuery: foreign, expandedQuery: foreign }),
        u: { columns: [{ name: 'a', type: 'INT' }, computed], options: { password: '******' } },
      },
      functions: { f: { className: 'F' } },
    });
    expect(await sync()).toMatchObject({ created: 1, changed: 3, unrecorded: [] });
    expect(
      (await admin.get(`${C}/events`)).items.slice(-5).map(({ type }: { type: string }) => type.split('.').at(-1)),
    ).toEqual(['FunctionCreated', 'DatabaseAltered', 'TableDropped', 'TableCreated', 'TableAltered']);
    expect((await sync()).commit).toBeUndefined();
  });

  it('goes on past an object that cannot be read or stored, and does not drop it', async () => {
    const { name, D, put, sync, status, head } = await tracked({ a: tableOf('x'), b: tableOf('x'), c: tableOf('x') });
    const long = 'n'.repeat(300);
    put({ tables: { a: { broken: 'no files' }, b: { columns: 7 }, d: tableOf('x'), [long]: tableOf('x') } });
    const { unrecorded, ...counts } = await sync();
    expect([counts, namesOf(unrecorded)]).toMatchObject([{ created: 1, dropped: 1 }, ['a', 'b', long]]);
    expect(await admin.names(`${D}/tables?revision=${await head()}`)).toEqual(['a', 'b', 'd']);
    expect(await status()).toMatchObject({ state: 'incomplete', unrecordedCount: 3 });
    expect(await admin.get('/metrics')).toContain(`annalog_tracking_unrecorded_objects{catalog="${name}"} 3`);
    expect(await cli('sync', name)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/table d\.a\. .*no files/),
    });
  });

  it('records nothing from a source that is down or fails halfway, and says so', async () => {
    const { name, folder, put, sync, status, head } = await tracked({ t: tableOf('a') });
    put({ tables: { u: tableOf('a') } }, 'e');
    await sync();
    const [revision, { syncedAt }] = [await head(), await status()];

    put({ tables: { other: tableOf('a') } });
    put({ broken: 'connection reset' }, 'e');
    expect(await sync()).toMatchObject({ code: 'unavailable' });
    expect(await status()).toMatchObject({ state: 'failing', syncedAt, error: expect.stringContaining('reset') });
    expect(await admin.get('/metrics')).toContain(`annalog_tracking_up{catalog="${name}"} 0`);
    expect(await cli('sync', name, '--status')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('failing'),
    });
    put({ tables: { t: { broken: 'no registry' } } });
    put({ tables: { v: { broken: 'no registry' } } }, 'e');
    expect(await sync()).toMatchObject({ code: 'unavailable', detail: expect.stringContaining('no registry') });
    put({ tables: { other: tableOf('a') } });
    renameSync(folder, `${folder}.away`);
    expect(await sync()).toMatchObject({ code: 'unavailable' });
    renameSync(`${folder}.away`, folder);
    expect(await head()).toBe(revision);

    rmSync(join(folder, 'e.json'));
    expect(await sync()).toMatchObject({ created: 1, dropped: 2 });
    expect(await status()).not.toHaveProperty('error');
    expect(await admin.get('/metrics')).toContain(`annalog_tracking_up{catalog="${name}"} 1`);
  });

  it('records DDL that goes through Annalog at once, with its author, and alerts once', async () => {
    const { name, D, sync } = await tracked({ t: tableOf('a b') });
    const writer = await holderOf(`write:${name}.d`);
    await writer.sql(`ALTER TABLE ${name}.d.t DROP b; ALTER TABLE ${name}.d.t RENAME TO u`);
    expect((await admin.get(`${D}/tables/u/history`)).items).toMatchObject([
      { type: 'TableCreated' },
      { type: 'TableAltered', onBehalfOf: writer.name, statement: `ALTER TABLE ${name}.d.t DROP b` },
      { type: 'TableRenamed' },
    ]);
    expect((await sync()).commit).toBeUndefined();
    await admin.sql(`DROP TABLE ${name}.d.u`);
    await eventually(() => expect(alertsOn(name).at(-1)).toContain('DROP TABLE'));
    expect(alertsOn(name)).toHaveLength(3);
  });

  it('refuses a restore, a revert, and a record from anyone but an admin', async () => {
    const { name, C, head } = await tracked({ t: tableOf('a') });
    const revision = await head();
    for (const verb of ['restore', 'revert']) {
      for (const scope of [{}, { database: 'd' }, { dryRun: true }]) {
        const { body } = await admin.request('POST', `${C}/${verb}`, { revision, ...scope });
        expect([body.code, body.detail]).toEqual(['unsupported', expect.stringContaining('only records')]);
      }
    }
    const forged = { observed: true, commands: [{ type: 'DropTable', path: { database: 'd', name: 't' } }] };
    const [reader, writer] = [await holderOf(`read:${name}`), await holderOf(`write:${name}`)];
    expect(await writer.refusal('POST', `${C}/batch`, forged)).toBe('403 forbidden');
    expect(await writer.refusal('POST', `${C}/report`, { droppedDatabases: ['d'] })).toMatch(/unsupported/);
    expect(await admin.refusal('POST', `${(await admin.newCatalog()).C}/batch`, forged)).toMatch(/unsupported/);
    expect(await reader.refusal('POST', `${C}/sync`)).toBe('403 forbidden');
    expect(await head()).toBe(revision);

    await admin.sql(`DROP CATALOG ${name}`);
    expect(await admin.refusal('POST', `${C}/restore`, { revision })).toMatch(/unsupported/);
  });

  it('keeps its history when tracking stops, and takes only a duration', async () => {
    const { name, D, sync } = await tracked({ t: tableOf('a') });
    expect(await outcomeOf(admin, `ALTER CATALOG ${name} SET ('annalog.track' = 'often')`)).toMatch(/^invalid.*5 min/);
    await admin.sql(`ALTER CATALOG ${name} RESET ('annalog.track')`);
    expect((await sync()).detail).toContain('is not tracked');
    expect((await admin.get(`${D}/tables/t/history`)).items).toHaveLength(1);
  });
});

describe('a catalog that only Flink can open', () => {
  async function lake(tables: object[] = []) {
    const name = `paimon${++catalogs}`;
    const C = `/v1/catalogs/${name}`;
    await admin.sql(`CREATE CATALOG ${name} WITH ('type' = 'paimon', 'warehouse' = 'file:/lake')`);
    const report = async (database: object, api = admin) =>
      (await api.request('POST', `${C}/report`, { databases: [{ name: 'd', ...database }] })).body;
    if (tables.length > 0) await report({ tables });
    return { name, C, D: `${C}/databases/d`, report };
  }

  it("is read from Flink's reports, which name the views and jobs that they break", async () => {
    const { name, D, report } = await lake([tableOf('id coupon', { name: 'orders' })]);
    const shop = await admin.newCatalog();
    await admin.sql(`CREATE VIEW ${shop.name}.sales.coupons AS SELECT * FROM ${name}.d.orders`);
    expect(namesOf((await admin.get(`${shop.D}/views/coupons`)).columns)).toEqual(['id', 'coupon']);
    await admin.write('PUT', '/v1/jobs/on-lake', { sql: `SELECT coupon FROM ${name}.d.orders` });

    const changed = { tables: [tableOf('id', { name: 'orders' })] };
    expect(await report(changed, await holderOf(`write:${name}.other`))).toMatchObject({ code: 'forbidden' });
    const flink = await holderOf(`write:${name}.d`);
    expect(await report(changed, flink)).toMatchObject({ changed: 1 });
    expect((await admin.get(`${D}/tables/orders/history`)).items.at(-1)).toMatchObject({ principal: flink.name });
    await eventually(() =>
      expect(alertsOn(name)).toEqual([expect.stringMatching(/job on-lake[^]*view \w+.sales.coupons/)]),
    );
  });

  it('may be of a type that Annalog does not list, if it is marked as tracked', async () => {
    const C = '/v1/catalogs/unlisted';
    const report = () => admin.request('POST', `${C}/report`, { databases: [{ name: 'd' }] });
    await admin.write('PUT', `${C}/descriptor`, { options: { type: 'own-lake' } });
    expect((await report()).body.detail).toContain('takes no report');
    await admin.sql("ALTER CATALOG unlisted SET ('annalog.track' = '1 h')");
    expect((await report()).body).toMatchObject({ created: 1 });
    expect(await admin.names(`${C}/databases`)).toEqual(['d']);
  });

  it('finds a rename, unless two tables could be meant', async () => {
    const [a, b, c, d, e] = Object.entries({ a: 'x', b: 'y', c: 'x', d: 'y', e: 'y' }).map(([name, columns]) =>
      tableOf(columns, { name, options: { path: `/lake/${name}` } }),
    );
    const { D, report } = await lake([a!, b!]);
    const spelt = { ...c, columns: [{ name: 'x', type: 'VARCHAR(2147483647)' }] };
    await report({ tables: [spelt, d, e], droppedTables: ['a', 'b'] });
    const typesOf = async (table: string) =>
      (await admin.get(`${D}/tables/${table}/history`)).items.map(({ type }: { type: string }) => type);
    expect(await admin.names(`${D}/tables`)).toEqual(['c', 'd', 'e']);
    expect(await typesOf('c')).toEqual(['TableCreated', 'TableRenamed', 'TableAltered']);
    expect(await typesOf('b')).toEqual(['TableCreated', 'TableDropped']);
  });

  it.each([{}, { dryRun: true }, { atomic: true }])(
    'skips DDL, which the rest of the script sees: %j',
    async (mode) => {
      const shop = await admin.newCatalog();
      for (const { name, D } of [await lake(), await lake([tableOf('old', { name: 't' })])]) {
        const sql = `USE CATALOG ${name}; USE d; DROP TABLE stray; CREATE TABLE t (id INT); ALTER TABLE t ADD note STRING;
        CREATE VIEW ${shop.name}.sales.${name} AS SELECT * FROM t; DESCRIBE ${shop.name}.sales.${name}`;
        const { body } = await admin.request('POST', '/v1/sql', { sql, ...mode });
        expect(body.detail).toBeUndefined();
        expect(body.results.map(({ skipped = false }) => skipped)).toEqual([
          false,
          false,
          true,
          true,
          true,
          false,
          false,
        ]);
        expect(body.results[3].notices).toEqual([expect.stringContaining('only Flink can run')]);
        expect(body.results.at(-1).rows.map(([column]: string[]) => column)).toEqual(['id', 'note']);
        expect((await admin.request('GET', `${D}/tables/t`)).text).not.toContain('note');
      }
    },
  );
});
