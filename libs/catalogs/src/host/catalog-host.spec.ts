import { describe, expect, it, vi } from 'vitest';
import {
  type CatalogFactory,
  type CatalogStore,
  type Notice,
  type RevealedSecret,
  Rights,
  SecretPolicy,
} from '#domain';
import { sqlAnalyser } from '#sql';
import { MemoryLog } from '../../../../test/flink/memory-log.js';
import { openSql } from '../../../../test/flink/open-sql.js';
import { blocksOf } from '../../../../test/support/guide.js';
import { InMemoryCatalogStore } from '../in-memory-store.js';
import { targetGuard } from '../factories/allowed-targets.js';
import { CatalogHost, type HostSettings } from './catalog-host.js';

const create = (name: string, more = '') => `CREATE CATALOG ${name} WITH ('type' = 'probe'${more});`;

/** A host with the type `probe`, which records its life and fails to open while `isDown`. */
async function startHost(settings: Partial<HostSettings> = {}) {
  const world = { life: [] as string[], isDown: false };
  const probe: CatalogFactory = {
    factoryIdentifier: () => 'probe',
    optionalOptions: () => new Set(['password', 'extra.*']),
    createCatalog: ({ name, options }) => ({
      open() {
        if (world.isDown) throw new Error(`no answer for the password ${options.password}`);
        world.life.push(`open ${name}`);
      },
      close: () => void world.life.push(`close ${name}`),
      listDatabases: () => Promise.resolve(['default', 'private']),
      getTable: () => Promise.resolve({ kind: 'TABLE', columns: [], partitionKeys: [], options }),
      createDatabase: () => Promise.resolve(),
    }),
  };
  const policy = new SecretPolicy();
  return { world, host: await CatalogHost.start({ analyser: sqlAnalyser, policy, factories: [probe], ...settings }) };
}

describe.each([
  ['with a log', (host: CatalogHost, log: MemoryLog) => openSql({ host, logged: log.behind(host) }), {}],
  ['with a log and a store', (host: CatalogHost, log: MemoryLog) => openSql({ host, logged: log.behind(host) }), null],
  ['with a store alone', (host: CatalogHost) => openSql({ host }), null],
])('sessions %s', (_, open, inLog) => {
  async function start(settings: Partial<HostSettings> = {}) {
    const { host, world } = await startHost({ ...(inLog ?? { store: new InMemoryCatalogStore() }), ...settings });
    const log = new MemoryLog();
    return { host, world, sql: open(host, log), other: open(host, log) };
  }

  it('share a catalog, which is opened when used and again when its options change', async () => {
    const { sql, other, world, host } = await start();
    await sql.run(create('p'));
    expect(world.life).toEqual([]);
    await Promise.all([sql.run('SHOW DATABASES IN p'), other.run('USE CATALOG p')]);
    await sql.run("ALTER CATALOG p COMMENT 'no reason to reconnect'; SHOW DATABASES IN p");
    expect(world.life).toEqual(['open p']);
    await sql.run("ALTER CATALOG p SET ('extra.k' = 'v')");
    expect((await other.names('SHOW CREATE TABLE t'))[0]).toContain("'extra.k' = 'v'");
    await host.close();
    expect(world.life.toSorted()).toEqual(['close p', 'close p', 'open p', 'open p']);
  });

  it('keep only so many open', async () => {
    const { sql, world } = await start({ maxOpenCatalogs: 2 });
    for (const name of ['a', 'b', 'c']) await sql.run(`${create(name)} SHOW DATABASES IN ${name}`);
    await vi.waitFor(() => expect(world.life.filter((step) => step.startsWith('close'))).toEqual(['close a']));
  });

  it('go on when the current catalog is down, which fails by name and without its password', async () => {
    const { sql, world } = await start();
    await sql.run(`${create('p')} CREATE TABLE t (a INT); USE CATALOG p; ALTER CATALOG p SET ('password' = 'hunter2')`);
    world.isDown = true;
    expect(await sql.refusal('SHOW TABLES')).toMatchObject({
      code: 'unavailable',
      message: expect.stringContaining('Catalog `p` failed in open: no answer for the password ******'),
    });
    const T = 'default_catalog.default_database.t';
    await sql.run(`DESCRIBE ${T}; CREATE VIEW ${T}2 AS SELECT ABS(a) FROM ${T}; SHOW CATALOGS; DESCRIBE CATALOG p`);
    expect((await sql.refusal(`DESCRIBE ${T}3`)).code).toBe('not_found');
    world.isDown = false;
    expect(await sql.names('SHOW TABLES')).toEqual([]);
  });

  it('mask a password of any length, and one beside a long text', async () => {
    const { sql, world } = await start();
    const long = 'a.b+'.repeat(10_000);
    await sql.run(create('p', `, 'password' = '${long}', 'extra.url' = 'x://h/${long}x?password=hunter2'`));
    world.isDown = true;
    expect((await sql.refusal('USE CATALOG p')).message).toMatch(/no answer for the password \*{6}$/);
  });

  it('store nothing that is refused', async () => {
    const { sql } = await start();
    expect((await sql.refusal(create('p', ", 'pasword' = 'x'"))).message).toMatch(/Did you mean `password`/);
    expect((await sql.refusal("CREATE CATALOG p WITH ('type' = 'piamon')")).message).toMatch(/Did you mean `paimon`/);
    expect(await sql.names('SHOW CATALOGS')).toEqual(['default_catalog']);
    await sql.run(create('p'));
    expect((await sql.refusal("ALTER CATALOG p SET ('type' = 'jdbc')")).message).toMatch(/cannot change/);
  });

  it('keep a type that only Flink opens', async () => {
    const { sql } = await start();
    expect(await sql.names("CREATE CATALOG i WITH ('type' = 'iceberg', 'any' = 'x'); SHOW CATALOGS")).toContain('i');
    expect((await sql.refusal('USE CATALOG i; SHOW TABLES')).message).toMatch(/type 'iceberg'.*Open it in Flink/);
  });

  it('each have their own case-sensitive contents of an in-memory catalog, which a drop empties', async () => {
    const { sql, other } = await start();
    const memory = "CREATE CATALOG m WITH ('type' = 'generic_in_memory');";
    const tables = 'SHOW TABLES IN m.`default`';
    await sql.run(`${memory} CREATE TABLE m.\`default\`.t (a INT); CREATE TABLE m.\`default\`.T (a INT)`);
    expect([await sql.names(tables), await other.names(tables)]).toEqual([['T', 't'], []]);
    expect(await sql.names(`DROP CATALOG m; ${memory} ${tables}`)).toEqual([]);
  });
});

describe('the catalog store', () => {
  const kind = (value: string, more = {}) => ({ configuration: { 'table.catalog-store.kind': value, ...more } });

  it("is each session's own when it is in memory, except for catalogs of the log", async () => {
    const { host } = await startHost(kind('generic_in_memory'));
    const log = new MemoryLog();
    await openSql({ logged: log.behind(host) }).run(`${create('p')} CREATE CATALOG a WITH ('type' = 'annalog')`);
    expect(await openSql({ logged: log.behind(host) }).names('SHOW CATALOGS')).toEqual(['a', 'default_catalog']);
    const outside = openSql({ logged: log.behind(host, { store: host.storeOutsideSessions() }) });
    expect((await outside.refusal(create('p'))).message).toMatch(/each session's own/);
  });

  it.each([
    [kind('fiel'), /no catalog store 'fiel'\. Did you mean `file`/],
    [kind('file'), /needs the option 'path'/],
    [{ configuration: { 'table.catalog-store.file.path': '/x' } }, /needs 'table.catalog-store.kind'/],
    [{ store: {} as CatalogStore }, /has no method listCatalogs/],
  ])('does not start with %j', (settings, message) => expect(startHost(settings)).rejects.toThrow(message));

  it('keeps the old descriptor when it cannot store an altered one', async () => {
    const store = new InMemoryCatalogStore();
    const sql = openSql(await startHost({ store }));
    await sql.run(create('p'));
    vi.spyOn(store, 'storeCatalog').mockRejectedValueOnce(new Error('no room for hunter2'));
    expect((await sql.refusal("ALTER CATALOG p SET ('password' = 'hunter2')")).message).toMatch(/no room for \*{6}/);
    expect(await store.getCatalog('p')).toEqual({ options: { type: 'probe' } });
  });

  it('lists and drops a descriptor that cannot be read', async () => {
    const store = new InMemoryCatalogStore();
    await store.storeCatalog('broken', { options: 'text' } as never);
    const { host } = await startHost({ store });
    const sql = openSql({ logged: new MemoryLog().behind(host) });
    expect(await sql.names('SHOW CATALOGS')).toContain('broken');
    expect((await sql.refusal('USE CATALOG broken')).message).toMatch(/store returned something from getCatalog/);
    expect(await sql.names('DROP CATALOG broken; SHOW CATALOGS')).toEqual(['default_catalog']);
  });
});

describe("a caller's ports", () => {
  it("hold to the caller's rights", async () => {
    const { host } = await startHost({ store: new InMemoryCatalogStore() });
    const log = new MemoryLog();
    await openSql({ logged: log.behind(host) }).run(create('p', ", 'password' = 'hunter2'") + create('hidden'));

    const rights = new Rights([{ right: 'read', catalog: 'p', database: 'default' }]);
    const logged = log.behind(host, { caller: { rights } });
    const sql = openSql({ logged });
    expect(await sql.names('SHOW DATABASES IN p')).toEqual(['default']);
    expect(await sql.names('SHOW CATALOGS')).not.toContain('hidden');
    for (const refused of ['SHOW TABLES IN p.private', 'CREATE DATABASE p.d', 'DROP CATALOG p', create('q')])
      expect((await sql.refusal(refused)).code, refused).toBe('forbidden');

    const path = { database: 'default', name: 't' };
    expect((await logged.open('p').getTable(path)).options).toEqual({ password: '******' });
    await expect(logged.open('p').journal!.revealing().getTable(path)).rejects.toMatchObject({ code: 'forbidden' });
  });

  it('show a named secret of a descriptor only to one who may reveal it, whatever its key', async () => {
    const { host } = await startHost({ store: new InMemoryCatalogStore() });
    const log = new MemoryLog();
    const values: Record<string, string> = { user: 'billing', word: 'shop' };
    const findSecret = (name: string) => Promise.resolve({ name, value: values[name] } as RevealedSecret);
    const admin = log.behind(host, { findSecret });
    const options = ", 'extra.user' = '${secret:user}', 'password' = '${secret:word}', 'extra.database' = 'shop'";
    await openSql({ logged: admin }).run(create('p', options));

    const path = { database: 'default', name: 't' };
    const reader = log.behind(host, { findSecret, caller: { rights: new Rights([{ right: 'read' }]) } });
    // To mask the database too would tell that it is the password.
    const masked = { 'extra.user': '******', password: '******', 'extra.database': 'shop' };
    expect((await reader.open('p').getTable(path)).options).toEqual(masked);
    expect((await admin.open('p').journal!.revealing().getTable(path)).options['extra.user']).toBe('billing');
  });

  it('tell listeners of a change, and not of a no-op', async () => {
    const { host } = await startHost();
    const sent: Notice[] = [];
    const notices = { send: (notice: Notice) => Promise.resolve(void sent.push(notice)) };
    const sql = openSql({ logged: new MemoryLog().behind(host, { notices }) });
    await sql.run(`${create('p')} CREATE DATABASE IF NOT EXISTS p.private; CREATE DATABASE p.d WITH ('token' = 'x')`);
    expect(sent).toMatchObject([{ catalog: 'p', event: { name: 'd', database: { options: { token: '******' } } } }]);
  });

  it('add no lookup to a catalog in the log', async () => {
    const log = new MemoryLog();
    await openSql({ logged: log.catalogs }).run('CREATE TABLE t (a INT); DESCRIBE t');
    expect(log.asked).toEqual(['GetTable']);
  });
});

it('lets a catalog of the settings take its address from a named secret', async () => {
  const { descriptorRules } = (await startHost()).host;
  const login = { type: 'jdbc', username: 'u', password: '${secret:word}' };
  const check = (url: string) => descriptorRules.checkNew('pg', { options: { ...login, 'base-url': url } });
  await expect(check('${secret:url}')).resolves.toBeUndefined();
  await expect(check('rubbish')).rejects.toThrow(/'base-url' must look like/);
});

it("runs the manual's catalog", async () => {
  const { topics } = await import(`data:text/javascript,${encodeURIComponent(blocksOf('docs/catalogs.md', 'js')[0]!)}`);
  const sql = openSql(await startHost({ factories: [topics] }));
  await sql.run("CREATE CATALOG s WITH ('type' = 'topics', 'host' = 'registry.invalid'); USE CATALOG s");
  expect([await sql.names('SHOW TABLES'), await sql.names('DESCRIBE clicks')]).toEqual([['clicks'], ['url']]);
});

it.each([
  ['DB.example', 5432, true],
  ['db.example', 5433, false],
  ['db.example.other', 5432, false],
  ['::1', 9083, true],
  ['[::1]', 9083, true],
])('the guard of targets takes %s:%d: %s', (host, port, allowed) => {
  const check = () => targetGuard('c', ['db.example:5432', '[::1]:9083'])(host, port);
  if (allowed) expect(check).not.toThrow();
  else expect(check).toThrow(/`c` may not connect to .* ANNALOG_ALLOWED_TARGETS/);
});
