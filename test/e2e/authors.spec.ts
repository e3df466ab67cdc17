import { describe, expect, it } from 'vitest';
import { startProtected } from '../support/access.js';
import { setOption, table } from '../support/server.js';

const { admin, holderOf } = await startProtected();

const forUser = (name: string) => ({ 'annalog-on-behalf-of': encodeURIComponent(name) });

const feedOf = async (C: string) => (await admin.get(`${C}/events`)).items.map(({ data }: { data: object }) => data);

/** Without those that made the catalog. */
const statementsIn = async (C: string): Promise<(string | undefined)[]> =>
  (await feedOf(C)).slice(2).map(({ statement }: { statement?: string }) => statement);

const noticesOf = async (catalog: string) =>
  (await admin.get('/v1/notices')).items
    .map(({ data }: { data: object }) => data)
    .filter((data: { catalog: string }) => data.catalog === catalog);

describe('a caller that says for whom it acts', () => {
  it('is recorded beside its principal, wherever a change is told', async () => {
    const { name, C, D, T } = await admin.newCatalog();
    const gateway = await holderOf(`write:${name}`);
    const author = { principal: gateway.name, onBehalfOf: 'Ада 李 100%' };
    const headers = forUser(author.onBehalfOf);
    await gateway.write('POST', `${D}/tables`, table('t'), headers);
    await gateway.write('POST', '/v1/sql', { sql: `ALTER TABLE ${name}.sales.t ADD b INT` }, headers);
    const event = { type: 'TableDropped', path: { database: 'sales', name: 'gone' } };
    await gateway.write('POST', '/v1/notices', { catalog: name, event }, headers);

    expect((await admin.get(`${T}/history`)).items).toMatchObject([author, author]);
    expect((await admin.get(`${T}/blame`)).items).toMatchObject([author, author]);
    expect((await admin.get(`${C}/commits`)).items[0]).toMatchObject(author);
    expect((await feedOf(C)).at(-1)).toMatchObject(author);
    expect(await noticesOf(name)).toMatchObject([author]);
    const [{ rows }] = await admin.sql(`SHOW HISTORY FOR TABLE ${name}.sales.t`);
    expect(rows[0]).toContain(`${gateway.name} for ${author.onBehalfOf} (unverified)`);

    await gateway.write('PATCH', T, setOption('k', 'v'));
    expect((await feedOf(C)).at(-1)).not.toHaveProperty('onBehalfOf');
  });

  it('gets no right by it', async () => {
    const { name, D } = await admin.newCatalog();
    const [reader, writer] = [await holderOf(`read:${name}`), await holderOf(`write:${name}`)];
    for (const user of [writer.name, 'admin']) {
      expect(await reader.refusal('POST', `${D}/tables`, table('t'), forUser(user))).toBe('403 forbidden');
    }
  });

  it.each([
    ['ada%0Aadmin', '400 invalid'],
    ['ada%1B[2K', '400 invalid'],
    ['100%', '400 invalid'],
    ['%20', '400 invalid'],
    ['a'.repeat(257), '413 too_large'],
  ])('is refused the name in row %#', async (header, refusal) => {
    const { D } = await admin.newCatalog();
    expect(await admin.refusal('POST', `${D}/tables`, table('t'), { 'annalog-on-behalf-of': header })).toBe(refusal);
  });
});

describe('a write that comes without a statement', () => {
  it('gets one that makes the same change', async () => {
    const [{ name, C, D, T }, copy] = [await admin.newCatalog(), await admin.newCatalog()];
    const columns = [
      { name: 'a', type: 'INT NOT NULL' },
      { name: 'ts', type: 'TIMESTAMP(3)', comment: "it's\nlate" },
      { name: 'p', type: 'STRING' },
    ];
    await admin.write('POST', `${D}/tables`, { name: 't', columns, partitionKeys: ['p'], options: { k: 'v' } });
    for (const changes of [
      ['b', 'c'].map((added) => ({ type: 'addColumn', column: { name: added, type: 'INT' }, position: 'first' })),
      [
        { type: 'modifyPhysicalColumnType', name: 'b', newType: 'BIGINT' },
        { type: 'modifyColumnComment', name: 'b', comment: 'wide' },
      ],
      [
        { type: 'modifyColumnName', name: 'b', newName: 'd' },
        { type: 'dropColumn', name: 'c' },
      ],
      [
        { type: 'addWatermark', watermark: { column: 'ts', expression: 'ts' } },
        { type: 'addUniqueConstraint', primaryKey: { columns: ['a'] } },
        { type: 'addDistribution', distribution: { keys: ['a'], buckets: 2 } },
      ],
      [{ type: 'dropWatermark' }, { type: 'resetOption', key: 'k' }, { type: 'setComment', comment: 'c' }],
    ]) {
      await admin.write('PATCH', T, { changes });
    }
    await admin.write('POST', `${T}/partitions`, { spec: { p: "o'clock" }, options: { k: 'v' } });
    await admin.write('POST', `${T}/rename`, { newName: 'u' });
    await admin.write('PUT', D, { comment: 'Sales', options: { k: 'v', l: 'w' } });
    await admin.write('PUT', D, { comment: 'Sales', options: { k: 'v' } });
    await admin.write('POST', `${C}/databases`, { name: 'scratch' });
    await admin.write('DELETE', `${C}/databases/scratch?cascade=true`);

    const statements = await statementsIn(C);
    const t = `\`${name}\`.\`sales\`.\`t\``;
    expect(statements).toEqual(
      expect.arrayContaining([
        `ALTER TABLE ${t} MODIFY \`b\` BIGINT COMMENT 'wide'`,
        `ALTER TABLE ${t} RENAME \`b\` TO \`d\`; ALTER TABLE ${t} DROP \`c\``,
        `ALTER DATABASE \`${name}\`.\`sales\` RESET OPTIONS ('l')`,
      ]),
    );
    expect(statements.join()).not.toContain('\n');

    await admin.sql(statements.join(';').replaceAll(name, copy.name));
    for (const route of ['', '/tables/u', "/tables/u/partitions/p%3Do'clock"]) {
      const [{ id, revision, ...original }, copied] = [await admin.get(D + route), await admin.get(copy.D + route)];
      expect(copied).toEqual({ ...original, id: copied.id, revision: copied.revision });
    }
  });

  it('gets one for views, functions, statistics and the catalog store', async () => {
    const { name, C, D, T } = await admin.newCatalog();
    const view = (query: string) => table('v', { kind: 'VIEW', originalQuery: query, expandedQuery: query });
    await admin.write('POST', `${D}/tables`, table('t'));
    await admin.write('POST', `${D}/tables`, view("SELECT 1 -- it's one\nAS a"));
    await admin.write('PUT', `${D}/tables/v`, view('SELECT 2 AS a'));
    await admin.write('DELETE', `${D}/tables/v`);
    await admin.write('POST', `${D}/functions`, { name: 'f', className: 'a.B' });
    await admin.write('PUT', `${D}/functions/f`, { className: 'a.C' });
    await admin.write('PUT', `${T}/statistics`, { rowCount: 1 });
    await admin.write('PUT', `${C}/descriptor`, {
      options: { type: 'annalog', 'default-database': 'sales', url: 'u' },
    });
    await admin.write('DELETE', `${C}/descriptor`);
    await admin.write('PUT', `${C}/descriptor`, { options: { type: 'annalog', 'default-database': 'sales' } });

    const shortened = (await statementsIn(C)).map((sql) => sql?.replaceAll('`', '').replace(name, 'c'));
    expect(shortened).toEqual([
      'CREATE TABLE c.sales.t (a INT)',
      'CREATE VIEW c.sales.v (a) AS SELECT 1 AS a',
      'ALTER VIEW c.sales.v AS SELECT 2 AS a',
      'DROP VIEW c.sales.v',
      "CREATE FUNCTION c.sales.f AS 'a.B' LANGUAGE JAVA",
      "ALTER FUNCTION c.sales.f AS 'a.C' LANGUAGE JAVA",
      'ANALYZE TABLE c.sales.t COMPUTE STATISTICS',
      "ALTER CATALOG c SET ('url' = 'u')",
      'DROP CATALOG c',
      "CREATE CATALOG c WITH ('default-database' = 'sales', 'type' = 'annalog')",
    ]);
  });

  it('shows no secret in it', async () => {
    const { name, C, D, T } = await admin.newCatalog();
    const options = { password: 'hunter2', url: 'jdbc:mysql://db/shop?password=hunter2' };
    const query = "SELECT a FROM t /*+ OPTIONS('password' = 'hunter2') */";
    await admin.write('POST', `${D}/tables`, table('t', { options }));
    await admin.write('PATCH', T, setOption('password', 'hunter22'));
    await admin.write('PUT', D, { options });
    await admin.write('POST', `${D}/tables`, table('v', { kind: 'VIEW', originalQuery: query, expandedQuery: query }));
    const event = { type: 'TableCreated', path: { database: 'sales', name: 'n' }, table: table('n', { options }) };
    await admin.write('POST', '/v1/notices', { catalog: name, temporary: true, event, message: 'it is hunter2' });

    const statements = await statementsIn(C);
    const [notice] = await noticesOf(name);
    expect(statements[1]).toMatch(/SET \('password' = '\*{6}'\)$/);
    expect(notice.statement).toMatch(/^CREATE TEMPORARY TABLE .*'password' = '\*{6}'/);
    expect(notice.message).toBe('it is ******');
    expect(JSON.stringify([statements, notice])).not.toContain('hunter');
  });

  it('has it cut before a value that is too long, and gets one though its query is no SQL', async () => {
    const { C, D } = await admin.newCatalog();
    await admin.write('POST', `${D}/tables`, table('t', { options: { a: '1', long: 'xy'.repeat(50_000) } }));
    const query = "SELECT 'open";
    await admin.write('POST', `${D}/tables`, table('v', { kind: 'VIEW', originalQuery: query, expandedQuery: query }));
    expect(await statementsIn(C)).toEqual([
      expect.stringMatching(/WITH \('a' = '1', 'long' = …$/),
      expect.stringMatching(/AS SELECT 'open$/),
    ]);
  });

  it('has one for each event of a large commit', async () => {
    const { C } = await admin.newCatalog();
    const commands = Array.from({ length: 40 }, (_, n) => ({
      type: 'CreateTable',
      path: { database: 'sales', name: `t${n}` },
      table: table(`t${n}`, { comment: 'x'.repeat(20_000) }),
    }));
    await admin.write('POST', `${C}/batch`, { commands });
    expect((await statementsIn(C)).filter(Boolean)).toHaveLength(40);
  });
});
