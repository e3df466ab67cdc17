import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { AnnalogError, LIMITS, SecretPolicy } from '#domain';
import { reprintStatement } from '../printing/reprint-statement.js';
import { parseScript } from './parse-script.js';
import { endsInCompleteStatement } from './statement-sets.js';

const parse = (script: string) => Array.from(parseScript(script), ({ statement }) => statement);
const meaningOf = (script: string) => JSON.stringify(parse(script));

function refusalOf(script: string) {
  try {
    parse(script);
  } catch (error) {
    if (error instanceof AnnalogError) return error;
    throw error;
  }
  throw new Error(`Accepted: ${script}`);
}

describe('splitting', () => {
  const clean = "CREATE TABLE t (\n  a INT COMMENT 'one\ntwo'\n) WITH ('j' = 'm required;');\nSET 'x' = '1';";

  it.each([
    ['a byte-order mark', `\ufeff${clean}`],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['tabs and wide spaces', clean.replace('CREATE TABLE t ', 'CREATE\tTABLE\u00a0t\u3000')],
    ['lower case', clean.toLowerCase()],
    ['empty statements', `;;${clean} ; ;`],
    ['no last semicolon', clean.slice(0, -1)],
    ['semicolons and quotes in comments', `-- don't; stop\r\n/* it's; */ // so's; this\n${clean}`],
    ['an unquoted SET', clean.replace("'x' = '1';", "x=1 -- don't; stop")],
  ])('reads the same script with %s', (_, script) => expect(meaningOf(script)).toBe(meaningOf(clean)));

  it('takes an unquoted value as it stands', () => {
    const [statement] = parse('SET state.checkpoints-dir = hdfs://host:9000/a/*/b ;');
    expect(statement).toEqual({
      kind: 'session',
      change: { kind: 'set', key: 'state.checkpoints-dir', value: 'hdfs://host:9000/a/*/b' },
    });
  });

  it('yields the statements before a lexical error', () => {
    const statements = parseScript("SHOW TABLES; 'open");
    expect(statements.next().done).toBe(false);
    expect(() => statements.next()).toThrow(/never closed/);
  });
});

describe('job statements', () => {
  it.each([
    ["INSERT INTO t /*+ OPTIONS('a'='*/;') */ SELECT ';' FROM s", ['INSERT']],
    ['(SELECT 1) UNION (SELECT 2); WITH a AS (SELECT 1) TABLE a', ['SELECT', 'WITH']],
    [
      'EXECUTE STATEMENT SET BEGIN INSERT INTO t SELECT CASE WHEN a THEN 1 END; INSERT INTO u VALUES (1); END; CALL p()',
      ['EXECUTE STATEMENT SET', 'CALL'],
    ],
    ["ALTER MATERIALIZED TABLE c.d.refresh RESUME WITH ('a' = 'b')", ['ALTER MATERIALIZED TABLE … RESUME']],
    ['BEGIN STATEMENT SET; INSERT INTO t VALUES (1); END;', ['BEGIN STATEMENT SET', 'INSERT', 'END']],
    [
      "EXPLAIN CREATE TABLE t AS SELECT 1; UPDATE t SET a = 1; DESC JOB 'id'; ADD JAR 'a.jar'",
      ['EXPLAIN', 'UPDATE', 'DESCRIBE JOB', 'ADD JAR'],
    ],
  ])('are passed over in %s', (script, openings) => {
    expect(parse(script)).toEqual(openings.map((opening) => ({ kind: 'job', opening })));
  });

  it('do not swallow the DDL after a forgotten semicolon or END', () => {
    expect(refusalOf('INSERT INTO t VALUES (1)\nCREATE TABLE u (a INT);').position).toEqual({ line: 2, column: 1 });
    expect(refusalOf('SELECT 1；SHOW TABLES').message).toMatch(/full-width/);
    expect(refusalOf('EXECUTE STATEMENT SET BEGIN INSERT INTO t VALUES (1);').message).toMatch(/never closed/);
  });
});

describe('refusals', () => {
  it.each([
    [
      'SHOW TABLES;\r\nCREATE TABLE t (\r\n\ta INT\r\n\tb INT)',
      'syntax',
      4,
      2,
      /Expected METADATA, COMMENT, "," or "\)", but found "b"/,
    ],
    ['CREATE TABLE t (value INT)', 'syntax', 1, 17, /reserved word.*`value`/],
    ['CREATE TABLE t (a INT COMMENT ‘x’)', 'syntax', 1, 31, /curly quote/],
    ['CREATE TABLE t (a INT，b INT)', 'syntax', 1, 22, /full-width.*","/],
    ['CREATE TABLE t (a\u200b INT)', 'syntax', 1, 18, /invisible.*U\+200B/],
    ['CREATE TABLE "t" (a INT)', 'syntax', 1, 14, /backticks/],
    ['CREATE TABLE t (`a INT,\n`b` INT)', 'syntax', 1, 17, /not closed/],
    ['CREATE TABLE t (a TEXT)', 'invalid', 1, 19, /Flink calls it STRING/],
    ['CREATE TABLE t (a TEXT, b INT(11))', 'syntax', 1, 30, /found "\("/],
    ['DESC t FOR SYSTEM_TIME AS OF 5', 'invalid', 1, 30, /needs a time/],
    ['CREATE TABLE t LIKE s (OVERWRITING ALL)', 'invalid', 1, 24, /OVERWRITING is not for ALL/],
    ['CREATE TABLE t (a, b)', 'syntax', 1, 14, /needs a type/],
    ['CREATE TEMPORARY TABLE t AS SELECT 1', 'invalid', 1, 24, /temporary view/],
    ['CREATE MATERIALIZED TABLE t (a INT) AS SELECT 1', 'syntax', 1, 30, /columns come from the query/],
    ["CREATE FUNCTION f AS 'm.f' LANGUAGE PYTHON USING JAR 'a'", 'syntax', 1, 44, /JAVA or SCALA/],
    ['ALTER TABLE t ADD PARTITION (a = TRUE)', 'invalid', 1, 34, /a string or a number/],
  ])('of %j say where and why', (script, code, line, column, message) => {
    expect(refusalOf(script)).toMatchObject({
      code,
      position: { line, column },
      message: expect.stringMatching(message),
    });
  });

  it.each([
    "CREATE TABLE t WITH ('password' = hunter2)",
    "CREATE TABLE t WITH ('password' = `hunter2`)",
    'CREATE TABLE t WITH (\'password\' = "hunter2")',
    "CREATE TABLE t WITH ('password' 'hunter2')",
    "CREATE TABLE t WITH ('password' hunter2)",
    "CREATE TABLE t WITH ('password = 'hunter2')",
    "CREATE TABLE t WITH ('password' = 'x'hunter2')",
    "CREATE TABLE t WITH ('password' = 'hunter2)",
    'SET password hunter2',
    'SET password = x\nhunter2',
  ])('do not quote the secret in %s', (script) => expect(refusalOf(script).message).not.toContain('hunter2'));

  it('stop at one column too many', () => {
    const columns = Array.from({ length: LIMITS.columns + 1 }, (_, i) => `c${i} INT`);
    expect(refusalOf(`CREATE TABLE t (${columns.join()}, (`).code).toBe('too_large');
  });

  it('are all that a damaged statement can cause', () => {
    const words = `CREATE TABLE t ( a ROW < b DECIMAL ( 5 , 2 ) > , c AS CASE a . b WHEN 1 THEN TRIM ( 'x' ) END ,
      WATERMARK FOR c AS c - INTERVAL '1' DAY ) WITH ( 'k' = U&'\\0041' ) ; SHOW TABLES LIKE 'a' ; SET a = b`.split(
      /\s+/,
    );
    const place = fc.nat(words.length - 1);
    fc.assert(
      fc.property(
        fc.array(fc.tuple(place, fc.constantFrom('', "'", '`', '/*', ...words)), { maxLength: 3 }),
        (edits) => {
          const damaged = edits.reduce((all, [index, word]) => all.with(index, word), words);
          expect(refusalOf(`${damaged.join(' ')}\n; ?`).position).toBeDefined();
        },
      ),
      { seed: 1, numRuns: 2000 },
    );
  });
});

describe('endsInCompleteStatement', () => {
  it.each([
    ['SHOW TABLES;', true],
    ['SHOW TABLES; -- done\n', true],
    ['SET a=hdfs://b;', true],
    ['EXECUTE STATEMENT SET BEGIN INSERT INTO t VALUES (1); END;', true],
    ['BEGIN STATEMENT SET; INSERT INTO t VALUES (1); END;', true],
    ['', false],
    ['SHOW TABLES; SHOW', false],
    ["SELECT ';", false],
    ['SELECT 1 -- ;', false],
    ['SELECT 1; /* ;', false],
    ['BEGIN STATEMENT SET; INSERT INTO t SELECT CASE WHEN a THEN 1 END;', false],
  ])('says of %j: %s', (text, expected) => expect(endsInCompleteStatement(text)).toBe(expected));
});

describe('reprintStatement', () => {
  it('gives one masked line without comments', () => {
    const statement = `CREATE TABLE t ( -- 'password' = 'old'
      a DECIMAL(5,2) COMMENT 'one\r\ntwo' /* why */
    ) WITH ('k'='password', U&'pass\\0077ord'='hunter2', 'url' = 'x://u:hunter2@h') `;
    expect(reprintStatement(statement, new SecretPolicy())).toBe(
      "CREATE TABLE t (a DECIMAL(5, 2) COMMENT u&'one\\000atwo') " +
        "WITH ('k' = 'password', 'password' = '******', 'url' = 'x://u:******@h')",
    );
  });
});
