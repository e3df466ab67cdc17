import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { applyPlan, exportCatalog, parsePlan, printPlan, resumePlan, writeExport } from '#planning';
import { fillPlaceholders } from '#sql';
import { scratchFolder } from '../support/folders.js';
import { type Server, startServer } from '../support/server.js';
import { ANYTHING, filesOf, type Planner, plannerOf, policy } from './support.js';

let server: Server;
let planner: Planner;
beforeAll(async () => {
  server = await startServer();
  planner = plannerOf(server.url);
});

/** A catalog to which the script has been applied. */
async function catalogOf(sql: string) {
  const made = await server.newCatalog();
  await planner.apply(made.name, { 'a.sql': sql });
  return made;
}

describe('files', () => {
  it('may be written by hand, in any order', async () => {
    const files = {
      'a.sql': 'CREATE VIEW top AS SELECT * FROM ops.recent; INSERT INTO x SELECT 1',
      'b.sql': `CREATE DATABASE IF NOT EXISTS ops; USE ops; SET 'k' = 'v';
        CREATE VIEW IF NOT EXISTS recent AS SELECT id, extra FROM copy;
        CREATE TEMPORARY TABLE base (note STRING) LIKE sales.orders;
        DROP TABLE IF EXISTS copy; CREATE TABLE copy WITH ('k' = '2') LIKE base; ALTER TABLE copy ADD extra AS f(id)`,
      'c.sql': "CREATE TABLE orders (id INT) WITH ('password' = 'marker'); CREATE FUNCTION ops.F AS 'F'",
      'd.sql': "CREATE DATABASE ops COMMENT 'by hand'",
    };
    const { name, C } = await server.newCatalog();
    const { commit } = await planner.apply(name, files, { message: 'why' });
    expect((await server.get(`${C}/databases/ops/tables/copy?secrets=reveal`)).options).toEqual({
      k: '2',
      password: 'marker',
    });
    expect((await server.get(`${C}/databases/ops`)).comment).toBe('by hand');
    expect((await server.get(`${C}/databases/sales/tables/top/history`)).items).toMatchObject([
      { revision: commit!.revision, message: 'why', statement: expect.stringMatching(/^CREATE VIEW/) },
    ]);
    expect(await planner.apply(name, files)).toEqual({});
  });

  it.each([
    [
      'CREATE TABLE t (a INT);\nCREATE TABLE t (b INT)',
      /^a.sql:2: sales.t is also created, in another way, at a.sql:1/,
    ],
    ['CREATE TABLE t (a INT,);\nCREATE TABEL u', /^a.sql:1: Expected.*\na.sql:2: Expected/],
    ['\nCREATE VIEW v AS\nSELECT a FROM nowhere', /^a.sql:3: .*nowhere/],
    ['CREATE VIEW v AS SELECT * FROM w; CREATE VIEW w AS SELECT * FROM v', /`v`/],
    ['ALTER TABLE t RENAME TO u', /annalog: renamed from/],
    ['CREATE TABLE elsewhere.d.t (a INT)', /for catalog `elsewhere`/],
    ['CREATE TABLE t (a INT); -- annalog: renamed from x\nCREATE TABLE u (a INT)', /marks nothing/],
    ['-- annalog: renamd from x\nCREATE TABLE t (a INT)', /means nothing/],
  ])('are refused with a place: %s', async (sql, message) => {
    await expect(planner.plan((await server.newCatalog()).name, { 'a.sql': sql })).rejects.toThrow(message);
  });

  it('speak for every database, unless one is given', async () => {
    const { name } = await catalogOf('CREATE DATABASE other; CREATE TABLE other.t (a INT); CREATE TABLE t (a INT)');
    const files = { 'a.sql': 'CREATE TABLE t (a INT)' };
    expect(await planner.changes(name, files)).toEqual(['dropped database other', 'dropped table other.t']);
    expect(await planner.changes(name, files, { database: 'sales' })).toEqual([]);
    const exported = await exportCatalog(planner.log.queries, { catalog: name, database: 'other', policy });
    expect(await planner.changes(name, {}, { files: exported.files, catalog: undefined })).toEqual([]);
  });

  it('leave alone what SQL cannot say', async () => {
    const { name, D, T } = await server.newCatalog();
    const columns = [{ name: 'a', type: 'TIME(3)' }];
    await server.write('POST', `${D}/tables`, { name: 't', columns, indexes: [{ name: 'i', columns: ['a'] }] });
    const originalQuery = 'SELECT 1; DROP TABLE t';
    await server.write('POST', `${D}/tables`, { name: 'v', kind: 'VIEW', columns, originalQuery });
    const files = await planner.exported(name);
    expect(files['5-view-001.sales.v.sql']).toMatch(/^(--.*\n)+$/);

    const edited = files['4-table.sales.t.sql']!.replace('\n)', ', b INT)');
    await planner.apply(name, { ...files, '4-table.sales.t.sql': edited });
    expect(await server.get(T)).toMatchObject({ columns: [...columns, { name: 'b' }], indexes: [{ name: 'i' }] });
    expect(await server.names(`${D}/views`)).toEqual(['v']);
  });
});

describe('a rename', () => {
  it('keeps the id and the partitions, shows in the history, and is done once', async () => {
    const { name, D } = await catalogOf(`CREATE TABLE t (a INT PRIMARY KEY NOT ENFORCED, ts TIMESTAMP(3), c AS a + 1,
      dt STRING, WATERMARK FOR ts AS ts) PARTITIONED BY (dt); CREATE TABLE u (x INT)`);
    await server.sql(`ALTER TABLE ${name}.sales.t ADD PARTITION (dt = '1')`);
    const { id } = await server.get(`${D}/tables/t`);
    const files = {
      'a.sql': `-- annalog: renamed from t
        CREATE TABLE u (
          b INT, -- annalog: renamed from a
          -- annalog: renamed from ts
          at_ TIMESTAMP(3),
          c AS b + 1, dt STRING, WATERMARK FOR at_ AS at_, CONSTRAINT PK_a PRIMARY KEY (b) NOT ENFORCED
        ) PARTITIONED BY (dt);
        /* annalog: renamed from u */ CREATE TABLE w (x INT); CREATE TABLE t (fresh INT)`,
    };
    await expect(planner.apply(name, files)).rejects.toThrow(/needs --allow-breaking/);
    await planner.apply(name, files, { allowBreaking: true });
    expect(await server.get(`${D}/tables/u`)).toMatchObject({ id, watermark: { column: 'at_' } });
    expect(await server.names(`${D}/tables/u/partitions`)).toEqual(['dt=1']);
    expect(JSON.stringify(await server.get(`${D}/tables/u/history`))).toContain('"name":"a","newName":"b"');
    expect(await planner.changes(name, files)).toEqual([]);
  });
});

describe('apply', () => {
  it('needs a flag to drop, and says which partitions and statistics would go', async () => {
    const sql = 'CREATE TABLE t (a INT, dt STRING) PARTITIONED BY (dt)';
    const { name, D, T } = await catalogOf(`${sql}; CREATE TABLE u (a INT)`);
    await server.sql(`ALTER TABLE ${name}.sales.t ADD PARTITION (dt = '1') PARTITION (dt = '2')`);
    await server.write('PUT', `${D}/tables/u/statistics`, { rowCount: 5 });
    const files = { 'a.sql': sql.replace('BY (dt)', 'BY (a)') };
    expect((await planner.plan(name, files)).report.losses).toEqual([
      'sales.t loses its 2 partitions, since its partition keys change.',
      'sales.u is dropped with its statistics.',
    ]);
    await expect(planner.apply(name, files, { allowBreaking: true })).rejects.toThrow(/needs --allow-drop/);
    expect(await server.names(`${T}/partitions`)).toHaveLength(2);
    await planner.apply(name, files, ANYTHING);
    expect(await server.names(`${D}/tables`)).toEqual(['t']);
  });

  it("is held to a database's compatibility, even by files that leave the option out", async () => {
    const { name } = await catalogOf(
      "CREATE DATABASE sales WITH ('annalog.compatibility' = 'backward'); CREATE TABLE t (a INT, b INT)",
    );
    const files = { 'a.sql': 'CREATE DATABASE sales; CREATE TABLE t (a INT)' };
    await expect(planner.apply(name, files, ANYTHING)).rejects.toThrow(/refuses breaking changes/);
  });

  it('needs a flag to lift a guard', async () => {
    const { name, D } = await catalogOf("CREATE DATABASE sales WITH ('annalog.compatibility' = 'backward')");
    const files = { 'a.sql': 'CREATE DATABASE IF NOT EXISTS sales; CREATE TABLE t (a INT)' };
    await expect(planner.apply(name, files)).rejects.toThrow(/needs --allow-breaking: Database sales will no longer/);
    await planner.apply(name, files, { allowBreaking: true });
    expect((await server.get(D)).options).toEqual({});
  });

  it('lets no forgotten variable overwrite a live value', async () => {
    const sql = `CREATE TABLE t (a INT) WITH ('servers' = '\${SERVERS}', 'rate' = '\${NEVER_GIVEN}', 'password' = '\${PASSWORD}',
        'url' = 'jdbc:x://h?password=\${IN_URL}', 'sasl.jaas.config' = 'M required password="\${IN_JAAS}";');
      CREATE VIEW v AS SELECT a FROM t WHERE 'x' = '\${IN_VIEW}'; CREATE FUNCTION f AS 'F' USING JAR 's3://\${IN_JAR}/f'`;
    const all = { SERVERS: 'k', PASSWORD: 'p', IN_URL: 'u', IN_JAAS: 'j', IN_VIEW: 'eu', IN_JAR: 'eu' };
    const { name, T } = await server.newCatalog();
    async function apply(given: Record<string, string | undefined>) {
      const values = Object.entries<string | undefined>({ ...all, ...given }).filter(
        (entry): entry is [string, string] => entry[1] !== undefined,
      );
      const files = [{ name: 'a.sql', ...fillPlaceholders(sql, new Map(values)) }];
      return applyPlan(planner.log.commands, await planner.plan(name, {}, { files }), ANYTHING);
    }
    await apply({});
    for (const variable of ['SERVERS', 'IN_VIEW', 'IN_JAR']) {
      await expect(apply({ [variable]: undefined })).rejects.toThrow(`would lose its value to \${${variable}}`);
    }
    for (const variable of ['PASSWORD', 'IN_URL', 'IN_JAAS']) {
      await expect(apply({ [variable]: '' })).rejects.toThrow('would lose its secret');
    }
    await apply({ SERVERS: '', PASSWORD: 'new', IN_URL: undefined });
    expect((await server.get(`${T}?secrets=reveal`)).options).toMatchObject({
      servers: '',
      password: 'new',
      url: 'jdbc:x://h?password=u',
    });
    await apply({ SERVERS: '${SERVERS}' });
    expect((await server.get(T)).options.servers).toBe('${SERVERS}');
  });

  it('takes a saved plan for stale once it would miss a partition that has to go', async () => {
    const sql = 'CREATE TABLE t (a INT, dt STRING) PARTITIONED BY (dt)';
    const { name } = await catalogOf(sql);
    const addPartition = (dt: string) => server.sql(`ALTER TABLE ${name}.sales.t ADD PARTITION (dt = '${dt}')`);
    await addPartition('1');
    const text = printPlan(await planner.plan(name, { 'a.sql': sql.replace('BY (dt)', 'BY (a)') }), { path: 'ddl' });
    const resume = () => resumePlan(planner.log, parsePlan({ name: 'plan', text }), policy, () => Promise.resolve([]));
    expect((await resume()).steps).toHaveLength(1);
    await addPartition('2');
    await expect(resume()).rejects.toThrow(/stale.*gained or lost partitions/);
  });

  it('is refused if the catalog changes between the plan and its commit', async () => {
    const { name } = await catalogOf('CREATE TABLE t (a INT)');
    const plan = await planner.plan(name, { 'a.sql': 'CREATE TABLE t (a INT, b INT)' });
    await server.sql(`ALTER TABLE ${name}.sales.t ADD c INT`);
    await expect(applyPlan(planner.log.commands, plan, {})).rejects.toMatchObject({ code: 'conflict' });
  });
});

describe('a secret', () => {
  const table = (password: string, rest = '') => ({
    'a.sql': `CREATE TABLE t (a INT${rest}) WITH ('password' = '${password}')`,
  });

  it('is kept when masked or unfilled, compared when given, and never shown', async () => {
    const { name, T } = await catalogOf(table('marker-1')['a.sql']);
    for (const same of ['******', '${PASSWORD}', 'marker-1'])
      expect(await planner.changes(name, table(same))).toEqual([]);
    await planner.apply(name, table('******', ', b INT'));
    expect((await server.get(`${T}?secrets=reveal`)).options.password).toBe('marker-1');

    const files = table('marker-2', ', b INT');
    const plan = await planner.plan(name, files);
    expect(plan.report.changes).toMatchObject([{ kind: 'option', part: 'password', change: 'altered' }]);
    const text = printPlan(plan, { path: 'ddl' });
    expect(text).not.toContain('marker');

    const resume = (now: typeof files) =>
      resumePlan(planner.log, parsePlan({ name: 'plan', text }), policy, () => Promise.resolve(filesOf(now)));
    await expect(resume(table('${PASSWORD}', ', b INT'))).rejects.toMatchObject({ code: 'conflict' });
    await applyPlan(planner.log.commands, await resume(files), {});
    expect((await server.get(`${T}?secrets=reveal`)).options.password).toBe('marker-2');
    expect((await resume(files)).steps).toEqual([]);
  });

  it('that is masked cannot be applied where there is none to keep', async () => {
    const { name } = await server.newCatalog();
    await expect(planner.apply(name, table('******'))).rejects.toThrow(
      /no stored secret to keep for the option 'password'/,
    );
  });
});

describe('what would break', () => {
  const ddl = (columns: string, sink = 'a BIGINT, b STRING') => ({
    'tables.sql': `CREATE TABLE t (${columns}) WITH ('password' = 'p'); CREATE TABLE sink (${sink}, c AS 1, m INT METADATA VIRTUAL)`,
    'views.sql':
      'CREATE VIEW fine AS SELECT a FROM t;\nCREATE VIEW v AS SELECT a,\n b FROM t;\nCREATE VIEW w AS SELECT a FROM v',
  });
  const jobs = filesOf({
    'set.sql':
      "SET 'k' = 'v';\nEXECUTE STATEMENT SET BEGIN\nINSERT INTO sink (a) SELECT a FROM t;\nINSERT INTO sink SELECT a,\n b FROM t;\nEND;",
    'star.sql': "INSERT OVERWRITE sink /*+ OPTIONS('k' = 'v') */ SELECT * FROM t",
    'own.sql': 'CREATE TEMPORARY TABLE own LIKE t;\nCREATE TEMPORARY VIEW x AS SELECT b FROM own;\nSELECT * FROM x',
    'hidden.sql': 'CREATE TEMPORARY TABLE t (b INT); SELECT b FROM t',
    'use.sql': 'CREATE DATABASE mine; USE mine; CREATE TABLE t (b INT);\nSELECT b FROM t;\nSELECT b FROM sales.t',
    'old.sql': 'SELECT gone FROM t',
    'odd.sql': "DELETE FROM t;\nCREATE CATALOG p WITH ('type' = 'paimon');\nUSE CATALOG p;\nSELECT b FROM t",
  });
  const places = (found: readonly { file?: string; line?: number }[]) =>
    found.map(({ file, line }) => `${file}:${line}`);

  it('is named with file and line, apart from what was broken already or is not understood', async () => {
    const { name } = await server.newCatalog();
    await planner.apply(name, ddl('a INT, b STRING'));
    const { report } = await planner.plan(name, ddl('a INT'), { jobs });
    expect(places(report.broken)).toEqual([
      'views.sql:3',
      'views.sql:4',
      'set.sql:5',
      'star.sql:1',
      'own.sql:2',
      'own.sql:3',
      'use.sql:3',
    ]);
    expect(report.unchecked.map(({ file, line, status }) => `${file}:${line} ${status}`)).toEqual([
      'old.sql:1 already-broken',
      ...[1, 2, 3, 4].map((line) => `odd.sql:${line} not-understood`),
    ]);

    const retyped = await planner.plan(name, ddl('a INT, b STRING', 'a BIGINT, b DATE'), { jobs });
    expect(places(retyped.report.broken)).toEqual(['set.sql:4', 'star.sql:1']);
    const widened = await planner.plan(name, ddl('a INT, b STRING, more INT'), { jobs });
    expect(widened.report.broken).toMatchObject([
      { file: 'star.sql', problem: expect.stringContaining('gives 3 columns') },
    ]);
    await expect(applyPlan(planner.log.commands, widened, {})).rejects.toThrow(/--allow-breaking.*star.sql:1/);
  });

  it('includes the views of other catalogs', async () => {
    const { name } = await catalogOf('CREATE TABLE t (a INT, b INT); CREATE VIEW v AS SELECT a FROM t');
    const far = await catalogOf(`CREATE VIEW of_a AS SELECT a FROM ${name}.sales.v;
      CREATE VIEW of_b AS SELECT b FROM ${name}.sales.t`);
    const files = { 'a.sql': 'CREATE TABLE t (a INT); CREATE VIEW v AS SELECT a FROM t' };
    expect((await planner.plan(name, files)).report.broken).toMatchObject([
      { kind: 'view', path: `${far.name}.sales.of_b` },
    ]);
    await expect(planner.apply(name, files, { allowDrop: true })).rejects.toThrow(/--allow-breaking: It breaks .*of_b/);
  });

  it('is not hidden by a function that the job registers in Java', async () => {
    const { name } = await catalogOf(
      "CREATE TABLE t (a INT, b STRING); CREATE TABLE u (a INT); CREATE FUNCTION f AS 'F'",
    );
    const statements = [
      'SELECT mine(a), b FROM t',
      'SELECT a, total(b) FROM t GROUP BY a',
      'SELECT word FROM t, LATERAL TABLE(words(b)) AS w(word)',
      'SELECT mine(a), (SELECT MAX(a) FROM u) FROM t',
      'SELECT F(a) FROM t',
      'CREATE TEMPORARY TABLE own (x INT, y AS mine(x))',
      'SELECT y, b FROM own, t',
      'SELECT mine(a) FROM t',
    ];
    const jobs = filesOf({ 'j.sql': statements.join(';\n') });
    const { report } = await planner.plan(name, { 'a.sql': 'CREATE TABLE t (a INT)' }, { jobs });
    expect(places(report.broken)).toEqual([1, 2, 3, 4, 5, 7].map((line) => `j.sql:${line}`));
    expect(report.unchecked).toMatchObject(
      [6, 8].map((line) => ({ line, status: 'not-understood', problem: expect.stringContaining('`mine`') })),
    );
  });
});

describe('an export folder', () => {
  it('has names that differ on any disk, and loses only files that an export wrote and nobody edited', async () => {
    const names = ['Trips', 'trips', '../up', 'con', 'é', 'e\u0301', 'x'.repeat(250), 'gone', 'edited'];
    const { name: catalog } = await catalogOf(names.map((name) => `CREATE TABLE \`${name}\` (a INT);`).join(''));
    const folder = scratchFolder();
    const write = async (force?: boolean) =>
      writeExport(folder, await exportCatalog(planner.log.queries, { catalog, policy }), force);
    await write();
    expect(readdirSync(folder).filter((name) => /^[a-z0-9_.~-]{1,150}$/.test(name))).toHaveLength(names.length + 1);

    const [gone, edited] = ['4-table.sales.gone.sql', '4-table.sales.edited.sql'];
    writeFileSync(join(folder, 'copy.sql'), readFileSync(join(folder, gone)));
    writeFileSync(join(folder, edited), '-- mine\n', { flag: 'a' });
    mkdirSync(join(folder, 'folder.sql'));
    await server.sql(`DROP TABLE ${catalog}.sales.gone`);
    await expect(write()).rejects.toThrow(edited);
    expect(readdirSync(folder)).toContain(gone);
    expect(await write(true)).toEqual({ removed: [gone], foreign: ['copy.sql', 'folder.sql'] });
  });
});
