import { describe, expect, it } from 'vitest';
import { SecretPolicy } from '#domain';
import { TableEnvironment } from '#session';
import { fillPlaceholders } from './placeholders.js';
import { splitScript } from './split-script.js';

const refusalOf = (sql: string) =>
  new TableEnvironment({ policy: new SecretPolicy() }).executeScript(`SHOW TABLES;\r\n${sql};\nSHOW TABLES`).then(
    () => 'accepted',
    (error: unknown) => (error as Error).message,
  );

describe('a refusal', () => {
  it.each([
    ['CREATE TABLE t (`id` int(11) NOT NULL, name varchar(9))', 'MySQL'],
    ['create table t (id bigint not null auto_increment) engine=InnoDB', 'MySQL'],
    ['CREATE TABLE t (at DATETIME)', 'MySQL'],
    ['CREATE TABLE t (id SERIAL)', 'Postgres'],
    ['CREATE TABLE "t" ("id" uuid PRIMARY KEY, doc jsonb)', 'Postgres'],
    ['ALTER TABLE t REPLICA IDENTITY FULL', 'Postgres'],
    ['CREATE TABLE t (name TEXT)', 'MySQL or Postgres'],
    ['CREATE TABLE t (a INT DEFAULT 0)', 'MySQL or Postgres'],
    ['CREATE INDEX i ON t (a)', 'MySQL or Postgres'],
    ["CREATE EXTERNAL TABLE t (a INT) LOCATION '/x'", 'Hive'],
    ['CREATE TABLE t (a INT) PARTITIONED BY (dt STRING)', 'Hive'],
    ['CREATE TABLE t (a INT) STORED AS PARQUET', 'Hive'],
  ])('of %s says that it is %s', async (sql, dialect) => expect(await refusalOf(sql)).toContain(`like ${dialect} SQL`));

  it.each([
    'CREATE TABLE ${NAME} (a INT)',
    'CREATE TABLE t_${NAME} (a INT)',
    'USE `${NAME}`',
    'CREATE TABLE t (a ${NAME})',
  ])('of %s names the placeholder', async (sql) => expect(await refusalOf(sql)).toContain('placeholder ${NAME}'));

  it.each([
    'CREATE TABLE t (serial INT, text STRING, uuid STRING,)',
    "CREATE TABLE t (a INT COMMENT 'AUTO_INCREMENT ${X}', a INT) -- STORED AS",
    'CREATE TABLE t (a INT, a INT, unsigned INT)',
  ])('of %s blames nobody else', async (sql) =>
    expect(await refusalOf(sql)).not.toMatch(/accepted|looks like|placeholder/),
  );
});

describe('filling placeholders', () => {
  it('keeps a value within its quotes, and leaves comments and unknown names alone', () => {
    const values = new Map([
      ['V', "it's `$&`"],
      ['n', '4'],
    ]);
    expect(fillPlaceholders("-- ${V} ${c}\n`${V}` '${V}' t_${n} '${nope}' '${secret:x}'", values)).toEqual({
      text: "-- ${V} ${c}\n`it's ``$&``` 'it''s `$&`' t_4 '${nope}' '${secret:x}'",
      unfilled: ['nope'],
      emptied: [],
    });
  });
});

describe('splitting a script', () => {
  it('finds its statements, valid or not', () => {
    const statements = ["what ';' ever", 'EXECUTE STATEMENT SET BEGIN INSERT a; INSERT b; END', 'SET x=1'];
    const script = `;-- no;\n${statements.join(';;\n')}`;
    expect([...splitScript(script)].map(({ start, end }) => script.slice(start, end))).toEqual(statements);
  });
});
