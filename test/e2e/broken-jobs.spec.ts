import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { startProtected } from '../support/access.js';
import { ROOT, scratchFolder } from '../support/folders.js';

const { server, admin, holderOf } = await startProtected({
  ANNALOG_PLUGINS: join(ROOT, 'test/fixtures/plugins/binder.js'),
});

const kafka = (topic: string, brokers = 'a:9092,b:9092') =>
  `WITH ('connector' = 'kafka', 'topic' = '${topic}', 'properties.bootstrap.servers' = '${brokers}', 'format' = 'json')`;

const PRINT = "WITH ('connector' = 'print')";

/** A catalog of its own, whose table `t` is on a topic of the catalog's name. Its last commit added `coupon`. */
async function shop(guard = 'none') {
  const { name, C, D, T } = await admin.newCatalog();
  const sql = (text: string) => admin.request('POST', '/v1/sql', { sql: `USE CATALOG ${name}; ${text}` });
  const results = await admin.sql(`USE CATALOG ${name};
    ALTER DATABASE sales SET ('annalog.compatibility' = '${guard}');
    CREATE TABLE t (id BIGINT, note STRING) ${kafka(name)};
    CREATE TABLE sink (id BIGINT, coupon STRING) ${PRINT};
    CREATE TABLE spare (id BIGINT); ALTER TABLE t ADD coupon STRING`);
  const job = `${name}-job`;
  const report = (fields: object) =>
    admin.write('POST', '/v1/runs', { reports: [{ id: 'a'.repeat(32), name: job, time: Date.now(), ...fields }] });
  return {
    ...{ name, C, D, T, job, sql, report },
    revision: results.at(-1).commit.revision,
    push: (script: string) =>
      admin.write('PUT', `/v1/jobs/${job}`, { sql: `SET 'annalog.owner' = 'payments';\n${script}`, catalog: name }),
    /** The jobs that a change would break, which is not made. */
    broken: async (text: string) => {
      const { body } = await admin.request('POST', '/v1/sql', {
        sql: `USE CATALOG ${name}; ${text}`,
        atomic: true,
        dryRun: true,
      });
      expect(body.detail).toBeUndefined();
      return noticesIn(body).filter((notice) => notice.startsWith('Job '));
    },
  };
}

const noticesIn = (body: { results?: { notices?: string[] }[]; notices?: string[] }) =>
  (body.results ?? [body]).flatMap(({ notices = [] }) => notices);

const READS_COUPON = 'INSERT INTO sink SELECT id, coupon FROM t';

describe('a pushed job', () => {
  it.each([
    ['ALTER TABLE t DROP coupon', /Line 2: .*`coupon`/],
    ['ALTER TABLE t RENAME coupon TO voucher', /Line 2: .*`coupon`/],
    ['ALTER TABLE t RENAME TO u', /Line 2: .*`t` does not exist/],
    ['ALTER TABLE t MODIFY id STRING', /Line 2: .*STRING/],
    ['ALTER TABLE sink ADD extra INT', /Line 2: /],
    ["ALTER TABLE t SET ('topic' = 'other')", /'topic' of table sales.t changes/],
    ["ALTER TABLE t SET ('properties.bootstrap.servers' = 'c:9092')", /points it at another dataset/],
    ["ALTER TABLE t SET ('format' = 'avro')", /'format' of table sales.t changes/],
    [`DROP TABLE t; CREATE TABLE t (id BIGINT, coupon STRING) ${kafka('other')}`, /'topic'/],
    ['DROP DATABASE sales CASCADE', /Line 2: /],
  ])('is named, with its owner and state, if %s breaks it', async (change, why) => {
    const { job, push, broken } = await shop();
    await push(READS_COUPON);
    const dropsHome = change.startsWith('DROP DATABASE');
    const moved = "CREATE DATABASE other; ALTER CATALOG %s SET ('default-database' = 'other'); USE other; ";
    const [notice, ...others] = await broken((dropsHome ? moved.replace('%s', job.slice(0, -4)) : '') + change);
    expect([notice, others]).toEqual([expect.stringContaining(`Job \`${job}\` (registered, owned by payments)`), []]);
    expect(notice).toMatch(why);
  });

  it('is not named for what it does not use', async () => {
    const { name, push, broken } = await shop();
    await push(READS_COUPON);
    for (const change of [
      'ALTER TABLE t DROP note',
      'ALTER TABLE t MODIFY note INT',
      'ALTER TABLE t ADD extra INT',
      'DROP TABLE spare',
      "ALTER TABLE t SET ('scan.startup.mode' = 'earliest-offset')",
      "ALTER TABLE t SET ('properties.bootstrap.servers' = 'b:9092,c:9092')",
      `DROP TABLE t; CREATE TABLE t (id BIGINT, coupon STRING) ${kafka(name)}`,
    ])
      expect(await broken(change), change).toEqual([]);
  });

  it("is found behind another catalog's view", async () => {
    const [own, far] = [await shop(), await shop()];
    await far.sql(`CREATE VIEW v AS SELECT id, coupon FROM ${own.name}.sales.t`);
    await far.push('INSERT INTO sink SELECT * FROM v');
    expect(await own.broken('ALTER TABLE t DROP coupon')).toEqual([expect.stringContaining(far.job)]);
    expect(await own.broken("ALTER TABLE t SET ('topic' = 'other')")).toEqual([expect.stringContaining(far.job)]);
    expect(await own.broken('ALTER TABLE t DROP note')).toEqual([]);
  });

  it('is found by its own table on the same topic, column by column', async () => {
    const { name, job, push, broken } = await shop();
    await push(`CREATE TEMPORARY TABLE mine (id BIGINT, note STRING, coupon STRING) ${kafka(name, 'B:9092')};
      INSERT INTO sink SELECT id, coupon FROM mine`);
    for (const change of ['DROP coupon', 'RENAME coupon TO voucher', "SET ('topic' = 'other')"])
      expect(await broken(`ALTER TABLE t ${change}`), change).toEqual([expect.stringMatching(`${job}.*own table`)]);
    for (const change of ['DROP note', 'RENAME TO u', 'ADD extra INT'])
      expect(await broken(`ALTER TABLE t ${change}`), change).toEqual([]);
  });

  it('is found through another stored table on the same topic, in any catalog and behind a view', async () => {
    const [own, far] = [await shop('in-use'), await shop()];
    await far.sql(`CREATE TABLE twin (id BIGINT, note STRING, coupon STRING) ${kafka(own.name)};
      CREATE VIEW v AS SELECT id, coupon FROM twin`);
    const users = async (column: string) => (await admin.get(`${own.T}/dependents?column=${column}`)).items;
    for (const source of ['twin', 'v']) {
      await far.push(`INSERT INTO sink SELECT id, coupon FROM ${source}`);
      expect((await own.sql('ALTER TABLE t DROP coupon')).body.detail).toMatch(
        `${far.job}\` (registered, owned by payments) breaks. Its table ${far.name}.sales.twin`,
      );
      expect([await users('coupon'), await users('note')]).toMatchObject([[{ name: far.job }], []]);
      for (const change of ['ALTER TABLE t DROP note', 'DROP TABLE t']) expect(await own.broken(change)).toEqual([]);
    }
    await admin.write('DELETE', `/v1/jobs/${far.job}`);
    await far.report({
      state: 'running',
      plan: { reads: [{ catalog: far.name, database: 'sales', name: 'twin' }], writes: [] },
    });
    expect((await own.sql('ALTER TABLE t DROP note')).body.detail).toContain(far.job);
    expect(await users('note')).toMatchObject([{ name: far.job }]);
  });

  it('is hit only by the fields of a ROW that it uses', async () => {
    const { name, T, push, sql, broken } = await shop();
    const row = (fields: string) => `address ROW<${fields}>`;
    await sql(`ALTER TABLE t ADD ${row('city STRING, zip INT')}`);
    const own = (fields: string) => `CREATE TEMPORARY TABLE mine (${row(fields)}) ${kafka(name)};`;
    for (const [script, usesZip] of [
      ['SELECT address.city FROM t', false],
      [`${own('city STRING, zip INT')} SELECT address.city FROM mine`, false],
      [`${own('city STRING, zip INT')} SELECT address.city FROM mine WHERE address.zip > 0`, true],
      [`${own('city STRING, zip INT')} SELECT * FROM mine`, true],
      [`${own('city STRING')} SELECT * FROM mine`, false],
    ] as const) {
      await push(script);
      for (const fields of ['city STRING', 'city STRING, zip BOOLEAN'])
        expect(await broken(`ALTER TABLE t MODIFY ${row(fields)}`), script).toHaveLength(Number(usesZip));
      expect(await broken(`ALTER TABLE t MODIFY ${row('zip INT')}`), script).toHaveLength(1);
      expect((await admin.get(`${T}/dependents?column=address.zip`)).items, script).toHaveLength(Number(usesZip));
    }
  });

  it('is hit by another primary key only if it writes by another, or its own table has another', async () => {
    const { name, push, sql, broken } = await shop();
    await sql(
      'ALTER TABLE t MODIFY (id BIGINT NOT NULL, note STRING NOT NULL); ALTER TABLE t ADD PRIMARY KEY (id) NOT ENFORCED',
    );
    const key = (column: string) => `, PRIMARY KEY (${column}) NOT ENFORCED`;
    for (const [own, statement, count] of [
      ['', 'SELECT id FROM t', 0],
      ['', 'SELECT id FROM mine', 0],
      [key('note'), "INSERT INTO mine VALUES (1, 'a')", 0],
      [key('id'), 'SELECT id FROM mine', 1],
      ['', "INSERT INTO mine VALUES (1, 'a')", 1],
    ] as const) {
      await push(`CREATE TEMPORARY TABLE mine (id BIGINT, note STRING${own}) ${kafka(name)}; ${statement}`);
      expect(await broken('ALTER TABLE t MODIFY PRIMARY KEY (note) NOT ENFORCED'), own + statement).toHaveLength(count);
    }
  });

  it.each(['SELECT COUPON FROM T', 'SELECT COUPON FROM t', 'SELECT Coupon FROM Sales.T DISTRIBUTE BY 1'])(
    "is a dependent of what it would break with %s in Hive's dialect",
    async (statement) => {
      const { T, job, push, broken } = await shop();
      await push(`SET 'table.sql-dialect' = 'hive'; ${statement}`);
      expect(await broken('ALTER TABLE t DROP coupon')).toHaveLength(1);
      for (const query of ['', '?column=coupon'])
        expect((await admin.get(`${T}/dependents${query}`)).items, query).toMatchObject([{ name: job }]);
    },
  );

  it("matches its own table's columns as dependents do", async () => {
    const { name, D, job, push, sql, broken } = await shop();
    const jdbc = `WITH ('connector' = 'jdbc', 'url' = 'jdbc:postgresql://db/${name}', 'table-name' = 'people')`;
    await sql(`CREATE TABLE people (id BIGINT, salary INT) ${jdbc};
      ALTER TABLE t ADD (seen AS PROCTIME(), sent TIMESTAMP_LTZ(3) METADATA FROM 'timestamp')`);
    await push(`CREATE TEMPORARY TABLE staff (SALARY INT) ${jdbc}; SELECT * FROM staff;
      CREATE TEMPORARY TABLE mine (coupon STRING, seen AS PROCTIME(), note TIMESTAMP_LTZ(3) METADATA FROM 'timestamp')
        ${kafka(name, '${BROKERS}')}; SELECT * FROM mine`);
    for (const [table, column, jobs] of [
      ['people', 'salary', [job]],
      ['people', 'id', []],
      ['t', 'coupon', [job]],
      ['t', 'sent', [job]],
      ['t', 'seen', []],
      ['t', 'note', []],
    ] as const) {
      const { items } = await admin.get(`${D}/tables/${table}/dependents?column=${column}`);
      expect(items, column).toMatchObject(jobs.map((name) => ({ name })));
      expect(await broken(`ALTER TABLE ${table} DROP ${column}`), column).toHaveLength(jobs.length);
    }
  });

  it('is a dependent of what it would break through a name with a placeholder', async () => {
    const { name, T, job, push, broken } = await shop();
    await push(`SELECT coupon FROM ${name}.\${DATABASE}.t`);
    expect(await broken('ALTER TABLE t DROP coupon')).toHaveLength(1);
    for (const query of ['', '?column=coupon'])
      expect((await admin.get(`${T}/dependents${query}`)).items, query).toMatchObject([{ name: job }]);
    expect((await admin.get(`${T}/dependents?column=note`)).items).toEqual([]);
  });

  it('is hit by NOT NULL only if it writes to its own table', async () => {
    const { name, push, broken } = await shop();
    for (const [statement, count] of [
      ['SELECT coupon FROM mine', 0],
      ["INSERT INTO mine VALUES ('free')", 1],
    ] as const) {
      await push(`CREATE TEMPORARY TABLE mine (coupon STRING) ${kafka(name)}; ${statement}`);
      for (const change of ['ADD extra INT NOT NULL', 'MODIFY coupon STRING NOT NULL'])
        expect(await broken(`ALTER TABLE t ${change}`), `${statement}: ${change}`).toHaveLength(count);
    }
  });

  it.each(['SELECT coupon FROM other %s', "INSERT INTO other %s (coupon) VALUES ('free')"])(
    'is found on the topic that the hint in %s names',
    async (statement) => {
      const { name, T, job, push, sql, broken } = await shop();
      await sql(`CREATE TABLE other (note STRING, coupon STRING) ${kafka(`${name}-other`)}`);
      await push(statement.replace('%s', `/*+ OPTIONS('topic' = '${name}') */`));
      expect(await broken('ALTER TABLE t DROP coupon')).toEqual([expect.stringContaining(job)]);
      expect(await broken('ALTER TABLE t DROP id')).toEqual([]);
      expect((await admin.get(`${T}/dependents?column=coupon`)).items).toMatchObject([{ name: job }]);
      expect((await admin.get(`${T}/lineage?column=coupon`)).unknown).toMatchObject([{ name: job, cause: 'dataset' }]);
    },
  );

  it('does not tell the reader of a view what has changed behind it', async () => {
    const { name, C, job, revision, push, sql } = await shop();
    await sql(`CREATE DATABASE mart; CREATE VIEW mart.v AS SELECT id FROM t WHERE coupon <> '';
      CREATE TABLE mart.target (id BIGINT) ${PRINT}`);
    await push('INSERT INTO mart.target SELECT id FROM mart.v');
    await sql('ALTER TABLE t DROP coupon');
    const reader = await holderOf(`read:${name}.mart`);
    const diffOf = async (client: typeof admin, route: string) =>
      (await client.get(`${route}/diff?fromRevision=${revision + 3}`)).items;
    const items = await diffOf(reader, C);
    expect(items).toMatchObject([{ path: 'mart.v' }, { path: job }]);
    expect(JSON.stringify(items)).not.toContain('coupon');
    expect((await diffOf(admin, C)).at(-1).reasons[0].message).toContain('`coupon`');
    expect(await diffOf(admin, `${C}/databases/mart/tables/target`)).toEqual([]);
  });

  it('is pushed with a notice if its short names are not where it starts', async () => {
    const { name, job } = await shop();
    const cwd = scratchFolder();
    writeFileSync(join(cwd, `${job}.sql`), READS_COUPON);
    const { token } = await holderOf('write:*');
    const push = async (...flags: string[]) =>
      (await server.cli(['jobs', 'push', '.', ...flags], { cwd, env: { ANNALOG_TOKEN: token } })).stderr;
    expect(await push()).toMatch(`notice: Job \`${job}\` names something that does not exist.`);
    expect(await push('--catalog', name)).toBe('');
  });

  it('is in a diff, and in the preview of an undo, which goes stale when another job comes', async () => {
    const { C, T, job, revision, push, sql } = await shop();
    const revert = { database: 'sales', revision };
    const { preview } = (await admin.request('POST', `${C}/revert`, { ...revert, dryRun: true })).body;
    await push(READS_COUPON);
    expect(await admin.refusal('POST', `${C}/revert`, { ...revert, ifPreview: preview })).toBe('412 conflict');

    const item = expect.objectContaining({ kind: 'job', path: job, owner: 'payments', state: 'registered' });
    expect((await admin.request('POST', `${C}/revert`, { ...revert, dryRun: true })).body.changes).toContainEqual(item);
    await sql('ALTER TABLE t DROP coupon');
    for (const route of [C, T])
      expect((await admin.get(`${route}/diff?fromRevision=${revision}`)).items).toContainEqual(item);
  });

  it('keeps its script from a writer who may not read all that it names', async () => {
    const [own, far] = [await shop(), await shop()];
    await far.push(`INSERT INTO sink SELECT id, coupon FROM ${own.name}.sales.t`);
    const writer = await holderOf(`write:${own.name}`);
    const { body } = await writer.request('PATCH', own.T, { changes: [{ type: 'dropColumn', name: 'coupon' }] });
    expect(body.notices).toEqual([expect.stringMatching(/breaks\. Its script names what you may not read\.$/)]);
  });
});

describe.each(['read', 'write'])('a plan made with the right to %s', (right) => {
  it('names a pushed job, unless a script of that name takes its place', async () => {
    const { name, job, push } = await shop();
    await push(READS_COUPON);
    const folder = scratchFolder();
    const write = (file: string, text: string) => writeFileSync(join(folder, file), text);
    write(
      'tables.sql',
      `CREATE TABLE t (id BIGINT, note STRING) ${kafka(name)};
      CREATE TABLE sink (id BIGINT, coupon STRING) ${PRINT}; CREATE TABLE spare (id BIGINT)`,
    );
    const { token } = await holderOf(`${right}:${name}`);
    const broken = async (...flags: string[]) => {
      const args = ['plan', 'tables.sql', '--catalog', name, '--database', 'sales', '--format', 'json', ...flags];
      const { stdout, stderr } = await server.cli(args, { cwd: folder, env: { ANNALOG_TOKEN: token } });
      expect(stderr).toBe('');
      return JSON.parse(stdout).broken;
    };
    expect(await broken()).toEqual([
      { kind: 'job', path: job, owner: 'payments', state: 'registered', problem: expect.stringContaining('`coupon`') },
    ]);

    mkdirSync(join(folder, 'jobs'));
    write(`jobs/${job}.sql`, 'INSERT INTO sink SELECT id, note FROM t');
    write('jobs/own.sql', `CREATE TEMPORARY TABLE mine (coupon STRING) ${kafka(name)}; SELECT coupon FROM mine`);
    expect(await broken('--jobs', 'jobs')).toEqual([
      expect.objectContaining({ file: 'jobs/own.sql', problem: expect.stringContaining('Its own table `mine`') }),
    ]);
  });
});

describe("the guard 'in-use'", () => {
  it('holds in a catalog of another type', async () => {
    await admin.sql(`CREATE CATALOG hosted WITH ('type' = 'binder', 'folder' = '${scratchFolder()}');
      CREATE DATABASE hosted.d WITH ('annalog.compatibility' = 'in-use'); CREATE TABLE hosted.d.t (a INT, b INT)`);
    await admin.write('PUT', '/v1/jobs/on-hosted', { sql: 'SELECT a FROM hosted.d.t' });
    for (const sql of ['ALTER TABLE hosted.d.t DROP a', 'DROP TABLE hosted.d.t'])
      expect((await admin.request('POST', '/v1/sql', { sql })).body.detail, sql).toContain('Job `on-hosted`');
    await admin.sql('ALTER TABLE hosted.d.t DROP b');
  });

  it('refuses, on every way, just what breaks a pushed job, until that is removed', async () => {
    const { C, T, job, revision, push, sql } = await shop('in-use');
    await push(READS_COUPON);
    const changes = [{ type: 'dropColumn', name: 'coupon' }];
    for (const { status, body } of [
      await sql('ALTER TABLE t DROP coupon'),
      await admin.request('PATCH', T, { changes }),
      await admin.request('PATCH', `${T}?overrideGuards=true`, { changes }),
      await admin.request('POST', `${C}/revert`, { database: 'sales', revision }),
      await admin.request('POST', `${C}/restore`, { database: 'sales', revision: revision - 1 }),
      await admin.request('DELETE', C),
    ])
      expect([status, body.detail]).toEqual([400, expect.stringMatching(`'in-use'.*${job}.*payments`)]);

    expect((await sql('ALTER TABLE t DROP note; DROP TABLE spare')).status).toBe(200);
    await admin.write('DELETE', `/v1/jobs/${job}`);
    expect((await sql('ALTER TABLE t DROP coupon')).status).toBe(200);
  });

  it('refuses another default database while a script relies on this one', async () => {
    const { name, job, push, sql } = await shop('in-use');
    const move = `CREATE DATABASE IF NOT EXISTS other; ALTER CATALOG ${name} SET ('default-database' = 'other')`;
    await push(READS_COUPON);
    expect((await sql(move)).body.detail).toContain(job);
    await push(`USE sales; ${READS_COUPON}`);
    expect((await sql(move)).status).toBe(200);
  });

  it('counts a run without a script as using every column, while it runs', async () => {
    const { name, job, report, sql } = await shop('in-use');
    const at = (table: string) => ({ catalog: name, database: 'sales', name: table });
    await report({ state: 'running', plan: { reads: [at('t')], writes: [at('sink')] } });
    expect((await sql('ALTER TABLE t DROP note')).body.detail).toContain(`Job \`${job}\` (running)`);
    expect((await sql('ALTER TABLE t ADD extra INT')).status).toBe(200);
    await report({ state: 'canceled' });
    expect(noticesIn((await sql('ALTER TABLE t DROP note')).body)).toEqual([]);
    expect((await admin.get(`/v1/catalogs/${name}/databases/sales/tables/t`)).columns).toHaveLength(3);
  });

  it.each(['time', 'revision'])("follows a run's table through renames, by its %s", async (by) => {
    const { name, C, job, revision, report, sql, broken } = await shop();
    const reads = [{ catalog: name, database: 'sales', name: 't', ...(by === 'revision' && { revision }) }];
    await report({ state: 'running', plan: { reads, writes: [] }, time: Date.now() });
    const planned = Date.now();
    await vi.waitUntil(() => Date.now() > planned, { interval: 1 });
    await sql('ALTER TABLE t RENAME TO u; ALTER TABLE u RENAME TO former; ALTER TABLE spare RENAME TO t');
    expect(await broken('ALTER TABLE former DROP note')).toEqual([expect.stringContaining(job)]);
    expect(await broken('DROP TABLE t')).toEqual([]);
    await sql('ALTER TABLE former DROP coupon');
    const { items } = await admin.get(`${C}/diff?fromRevision=${revision + 3}`);
    expect(items.at(-1)).toMatchObject({ kind: 'job', path: job });
    await sql("ALTER DATABASE sales SET ('annalog.compatibility' = 'in-use')");
    expect((await sql('DROP TABLE former')).body.detail).toContain(job);
  });

  it("follows a column that was renamed under a run's script", async () => {
    const { name, job, revision, report, push, sql, broken } = await shop();
    await push('SELECT coupon FROM t');
    await report({
      state: 'running',
      plan: { reads: [{ catalog: name, database: 'sales', name: 't', revision }], writes: [] },
    });
    await sql('ALTER TABLE t RENAME coupon TO voucher');
    expect(await broken('ALTER TABLE t DROP voucher')).toEqual([expect.stringContaining(job)]);
    expect(await broken('ALTER TABLE t DROP note')).toEqual([]);
  });

  it('holds a run to the script that it started with, though another has been pushed', async () => {
    const { name, report, push, sql } = await shop('in-use');
    const at = (table: string) => ({ catalog: name, database: 'sales', name: table });
    await push(READS_COUPON);
    await report({ state: 'running', time: 1000, plan: { reads: [at('t')], writes: [at('sink')] } });
    await push("INSERT INTO sink SELECT id, 'none' FROM t");
    expect((await sql('ALTER TABLE t DROP coupon')).body.detail).toMatch(/earlier script\. Line 2: .*`coupon`/);
    expect((await sql('ALTER TABLE t DROP note')).status).toBe(200);
    await report({ state: 'canceled' });
    expect((await sql('ALTER TABLE t DROP coupon')).status).toBe(200);
  });

  it('protects the views on its tables, wherever they are', async () => {
    const [own, far] = [await shop('in-use'), await shop()];
    await far.sql(`CREATE VIEW v AS SELECT coupon FROM ${own.name}.sales.t`);
    expect((await own.sql('ALTER TABLE t DROP coupon')).body.detail).toContain(`View ${far.name}.sales.v`);
    const writer = await holderOf(`write:${own.name}`);
    const { body } = await writer.request('DELETE', own.T);
    expect(body.detail).toMatch(/'in-use'\. This breaks a view or table in a database that you may not read/);
    expect((await own.sql('ALTER TABLE t DROP note')).status).toBe(200);
  });
});

it.each(['backward', 'in-use'])("lets a writer set the guard '%s', and only an admin lift it", async (guard) => {
  const { name, C, D, revision } = await shop();
  const [writer, owner] = [await holderOf(`write:${name}`), await holderOf(`admin:${name}.sales`)];
  const set = (value: string) => `ALTER DATABASE ${name}.sales SET ('annalog.compatibility' = '${value}')`;
  await writer.sql(set(guard));
  for (const call of [
    ['POST', '/v1/sql', { sql: set('none') }],
    ['POST', '/v1/sql', { sql: set(guard === 'in-use' ? 'backward' : 'in-use') }],
    ['POST', '/v1/sql', { sql: `${set('none')}; DROP TABLE ${name}.sales.t; ${set(guard)}`, atomic: true }],
    ['PATCH', D, { changes: [{ type: 'resetOption', key: 'annalog.compatibility' }] }],
    ['PUT', D, { options: {} }],
    ['POST', `${C}/restore`, { database: 'sales', revision }],
  ] as const)
    expect(await writer.refusal(...call), JSON.stringify(call)).toBe('403 forbidden');
  await owner.sql(set('none'));
  expect((await admin.get(D)).options).toEqual({ 'annalog.compatibility': 'none' });
});

describe('a script that uses columns too often to be followed', () => {
  it('is not called safe for what lies beyond', async () => {
    const { push, broken } = await shop();
    const manyUses = `INSERT INTO spare SELECT id${' + id'.repeat(5000)} FROM t;\n`;
    await push(manyUses.repeat(21) + READS_COUPON);
    expect(await broken('ALTER TABLE t DROP coupon')).toEqual([
      expect.stringContaining('Line 22: The script uses columns over 100000 times'),
    ]);
  });
});
