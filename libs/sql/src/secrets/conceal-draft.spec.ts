import { describe, expect, it } from 'vitest';
import { SecretPolicy } from '#domain';
import { concealDraft } from './conceal-draft.js';

const policy = new SecretPolicy(['acme.pin']);
const table = (options: string) =>
  `USE a;\nCREATE TABLE t (id INT) WITH ('connector' = 'jdbc', ${options});\nSHOW TABLES;`;

describe('concealDraft', () => {
  it.each([
    table("'password' = 'Zq7xw9Kp'"),
    table("'acme.pin' = 'Zq7xw9Kp'"),
    table("'url' = 'jdbc:mysql://app:Zq7xw9Kp@db:3306/shop'"),
    table("'url' = 'jdbc:postgresql://db/shop?user=app&password=Zq7xw9Kp'"),
    table(`'properties.sasl.jaas.config' = 'a.PlainLoginModule required username="u" password="Zq7xw9Kp";'`),
    table('"password" = "Zq7xw9Kp"'),
    table('password = Zq7xw9Kp'),
    table("'user' = 'app, 'password' = 'Zq7xw9Kp'"),
    `it's a note\n${table("'password' = 'Zq7xw9Kp'")}`,
    `-- ${table("'password' = 'Zq7xw9Kp'").replaceAll('\n', ' ')}`,
    'SET s3.secret-key = Zq7xw9Kp;',
    "SELECT * FROM t /*+ OPTIONS('password' = 'Zq7xw9Kp') */;",
  ])('hides the secret at every keystroke of %j', (script) => {
    const end = script.indexOf('Zq7xw9Kp') + 8;
    for (let typed = end - 6; typed <= script.length; typed++) {
      expect(concealDraft(script.slice(0, typed), policy)).not.toContain('Zq');
      // Or the rest was there first, and the secret is typed into it.
      expect(concealDraft(script.slice(0, Math.min(typed, end)) + script.slice(end), policy)).not.toContain('Zq');
    }
  });

  it('hides a secret that a comment repeats, and keeps a name that equals it', () => {
    const script = table("'username' = 'postgres', 'password' = 'postgres'");
    expect(concealDraft(`-- it was postgres\n${script}`, policy)).toBe(
      `-- it was ******\n${table("'username' = 'postgres', 'password' = '******'")}`,
    );
  });

  it.each([
    table("'properties.bootstrap.servers' = 'PLAINTEXT://a:9092,b:9092'"),
    table("'url' = 'jdbc:sqlserver://db:1433;databaseName=shop'"),
    table("'url' = 'http://[::1]:80/a:b', 'path' = 'hdfs://nn:${PORT}/x', 'dir' = 'file:///C:/data'"),
    table("'password' = '${secret:db}', 'url' = 'mysql://app:${secret:db}@db'"),
    "CREATE VIEW v AS SELECT * FROM t WHERE token = 'abc'; SHOW HISTORY FOR TABLE t",
    "CREATE TABLE t (id INT) WITH ('topic' = 'ord",
  ])('leaves %j', (script) => expect(concealDraft(script, policy)).toBe(script));
});
