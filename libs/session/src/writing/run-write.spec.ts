import { beforeEach, describe, expect, it } from 'vitest';
import { MemoryLog } from '../../../../test/flink/memory-log.js';
import { openSql, type Sql } from '../../../../test/flink/open-sql.js';

// What Flink also answers is in its recordings. These are about commits, secrets and sessions, which it has not.

let log: MemoryLog;
let sql: Sql;

beforeEach(() => {
  log = new MemoryLog();
  sql = openSql({ logged: log.catalogs });
});

const at = (name: string) => ({ database: 'default_database', name });
const revealed = () => log.catalogs.open('default_catalog').journal!.revealing();
const lastEvents = () => log.versions.at(-1)!.events.map(({ type }) => type);

describe('partitions', () => {
  beforeEach(() => sql.run('CREATE TABLE t (p INT) PARTITIONED BY (p)'));

  it('of one statement are one commit', async () => {
    await sql.run('ALTER TABLE t ADD PARTITION (p = 1) PARTITION (p = -2)');
    expect(lastEvents()).toEqual(['PartitionCreated', 'PartitionCreated']);
    await sql.run("ALTER TABLE t DROP PARTITION (p = '1'), PARTITION (p = '-2')");
    expect(lastEvents()).toEqual(['PartitionDropped', 'PartitionDropped']);
  });

  it('all stay when one of them cannot be dropped', async () => {
    await sql.refusal('ALTER TABLE t ADD PARTITION (p = 1); ALTER TABLE t DROP PARTITION (p = 1), PARTITION (p = 2)');
    expect(await sql.names('SHOW PARTITIONS t')).toEqual(['p=1']);
  });
});

describe('a table from a query', () => {
  it('is stored with a notice that no job ran', async () => {
    expect((await sql.last('CREATE TABLE t AS SELECT 1 AS a')).notices).toEqual([
      expect.stringContaining('No job ran'),
    ]);
  });

  it('replaces another in one commit, or not at all', async () => {
    await sql.run('CREATE TABLE t (a INT); REPLACE TABLE t AS SELECT a AS b FROM t');
    expect(lastEvents()).toEqual(['TableDropped', 'TableCreated']);
    await sql.refusal('REPLACE TABLE t PARTITIONED BY (nope) AS SELECT 1 AS c');
    expect(await sql.names('DESCRIBE t')).toEqual(['b']);
  });

  it('needs the type of each column', async () => {
    const { message } = await sql.refusal("CREATE FUNCTION f AS 'F'; CREATE TABLE t AS SELECT f() AS a");
    expect(message).toMatch(/`a` is of an unknown type.*CAST/);
  });
});

describe('a materialized table', () => {
  it('takes a query that appends columns, which are nullable', async () => {
    await sql.run('CREATE MATERIALIZED TABLE m AS SELECT 1 AS a; ALTER MATERIALIZED TABLE m AS SELECT 2 AS a, 3 AS b');
    expect(await revealed().getTable(at('m'))).toMatchObject({
      columns: [
        { name: 'a', type: 'INT NOT NULL' },
        { name: 'b', type: 'INT' },
      ],
      definitionQuery: 'SELECT 2 AS `a`, 3 AS `b`',
    });
  });
});

describe('a view', () => {
  it('records its query and what it uses', async () => {
    await sql.run("CREATE TABLE t (a INT); CREATE FUNCTION f AS 'F'; CREATE VIEW v AS SELECT f(a) AS b FROM t");
    expect(await revealed().getTable(at('v'))).toMatchObject({
      columns: [{ name: 'b', type: null }],
      dependencies: expect.arrayContaining([
        { kind: 'table', catalog: 'default_catalog', ...at('t') },
        { kind: 'function', catalog: 'default_catalog', ...at('f') },
      ]),
    });
  });

  it('may share its name with a WITH clause of its own', async () => {
    await sql.run('CREATE TABLE t (a INT); CREATE VIEW v AS WITH v AS (SELECT a FROM t) SELECT a FROM v');
    expect(await sql.names('CREATE VIEW w AS SELECT * FROM v; DESCRIBE w')).toEqual(['a']);
  });

  it('cannot be built on views that use each other', async () => {
    await sql.run('CREATE VIEW a AS SELECT 1 AS x; CREATE VIEW b AS SELECT x FROM a; ALTER VIEW a AS SELECT x FROM b');
    expect((await sql.refusal('CREATE VIEW c AS SELECT x FROM b')).message).toMatch(/uses itself/);
  });
});

describe('functions', () => {
  it('keep their jars and options through ALTER', async () => {
    await sql.run("CREATE FUNCTION f AS 'A' USING JAR 'https://u:hunter2@h/a.jar' WITH ('token' = 'hunter2')");
    await sql.run("ALTER FUNCTION f AS 'B' LANGUAGE SCALA");
    expect(await revealed().getFunction(at('f'))).toMatchObject({
      className: 'B',
      resources: [{ uri: 'https://u:hunter2@h/a.jar' }],
      options: { token: 'hunter2' },
    });
  });

  it('that declare no type leave a column unknown, with a notice', async () => {
    const { notices } = await sql.last("CREATE TEMPORARY FUNCTION f AS 'F'; CREATE TABLE t (a INT, b AS f(a))");
    expect(notices).toEqual([expect.stringContaining('CAST')]);
    expect((await sql.rows('DESCRIBE t'))[1]!.slice(0, 3)).toEqual(['b', null, null]);
  });

  it('of a session that has ended do not block changes to a table', async () => {
    await sql.run(
      "CREATE TEMPORARY FUNCTION f AS 'F' WITH ('annalog.returns' = 'DATE'); CREATE TABLE t (a INT, b AS f(a))",
    );
    const rows = await openSql({ logged: log.catalogs }).rows('ALTER TABLE t ADD c INT; DESCRIBE t');
    expect(rows.map(([, type]) => type)).toEqual(['INT', 'DATE', 'INT']);
  });
});

describe('temporary objects', () => {
  it('reach neither the log nor another session', async () => {
    await sql.run(`CREATE TEMPORARY TABLE t (a INT); CREATE TEMPORARY VIEW v AS SELECT a FROM t;
      CREATE TEMPORARY SYSTEM FUNCTION f AS 'F'; CREATE TEMPORARY MODEL m WITH ('provider' = 'p')`);
    expect(log.versions).toHaveLength(1);
    expect(await openSql({ logged: log.catalogs }).names('SHOW TABLES')).toEqual([]);
  });
});

it.each([
  ['hive', {}],
  ['other', { 'hive.location-uri': '/s', metadata_location: '/s/v1' }],
])('gives a table LIKE one of connector %s the places %j', async (connector, places) => {
  await sql.run(`CREATE TABLE s (a INT)
    WITH ('connector' = '${connector}', 'hive.location-uri' = '/s', 'metadata_location' = '/s/v1');
    CREATE TABLE t LIKE s`);
  expect((await revealed().getTable(at('t'))).options).toEqual({ connector, ...places });
});

describe('secrets', () => {
  const options = "WITH ('password' = 'hunter2', 'url' = 'x://u:hunter2@h')";

  it.each(['TABLE', 'TEMPORARY TABLE'])('of a %s are copied by LIKE', async (source) => {
    await sql.run(`CREATE ${source} s ${options}; CREATE TABLE t LIKE s`);
    expect((await revealed().getTable(at('t'))).options).toEqual({ password: 'hunter2', url: 'x://u:hunter2@h' });
  });

  it('are asked for by LIKE only if it copies them', async () => {
    await sql.run(`CREATE TABLE s ${options}`);
    log.mayReveal = false;
    expect((await sql.refusal('CREATE TABLE t LIKE s')).code).toBe('forbidden');
    expect((await sql.last('CREATE TABLE t LIKE s (EXCLUDING OPTIONS)')).commit).toBeDefined();
  });

  it('are in no result and no recorded statement', async () => {
    const query = "AS SELECT * FROM t /*+ OPTIONS('password' = 'hunter2') */";
    const script = `CREATE TABLE t (p INT) PARTITIONED BY (p); ALTER TABLE t ADD PARTITION (p = 1) ${options};
      CREATE VIEW v ${query}; SHOW CREATE VIEW v; CREATE TEMPORARY VIEW v ${query}; SHOW CREATE VIEW v;
      CREATE MATERIALIZED TABLE d ${options} ${query}; SHOW CREATE MATERIALIZED TABLE d;
      CREATE MODEL m ${options}; SHOW CREATE MODEL m; CREATE TEMPORARY TABLE u ${options}; SHOW CREATE TABLE u;
      CREATE FUNCTION f AS 'F' USING JAR 'https://u:hunter2@h/a.jar' ${options}; DESCRIBE FUNCTION f`;
    const results = [await sql.run(script), await openSql().run(script)];
    const recorded = log.versions.map(({ request, events }) => [request.statement, events]);
    expect(JSON.stringify([results, recorded])).not.toContain('hunter2');
  });
});
