import { join } from 'node:path';
import { expect, it } from 'vitest';
import { allStoredBytes } from '../support/deployment.js';
import { PUBLIC_SQL } from '../support/public-sql.js';
import { restart, startServer } from '../support/server.js';

it.skipIf(!PUBLIC_SQL)(
  "loads a stranger's job as it is, and reads each earlier definition back after a restart",
  async () => {
    const first = await startServer();
    const loading = await first.cli([
      'sql',
      '--json',
      '-f',
      join(PUBLIC_SQL!, 'flink-tutorial/flink-sql/MySQLCDCSource.sql'),
    ]);
    const loaded = JSON.parse(loading.stdout).results;
    expect([loading.status, loaded]).toMatchObject([0, [{ commit: {} }, { commit: {} }, { skipped: true }]]);

    const source = 'demo_source_demo_test01';
    const [original, altered, wider, renamed, moved, dropped] = await first.sql(`
    SHOW CREATE TABLE ${source}; ALTER TABLE ${source} ADD city STRING;
    SHOW CREATE TABLE ${source}; ALTER TABLE ${source} RENAME TO users;
    SHOW CREATE TABLE users; DROP TABLE users`);
    const server = await restart(first);

    const asOf = (name: string, { commit }: typeof altered) =>
      server.request('POST', '/v1/sql', {
        sql: `SHOW CREATE TABLE ${name} FOR SYSTEM_TIME AS OF TIMESTAMP '${commit.timestamp}'`,
      });
    const past = [await asOf(source, loaded[0]), await asOf(source, altered), await asOf('users', renamed)];
    expect(past.map(({ body }) => body.results[0])).toEqual([original, wider, moved]);
    expect(new Set(past.map(({ text }) => text)).size).toBe(3);
    expect([(await asOf(source, renamed)).status, (await asOf('users', dropped)).status]).toEqual([404, 404]);

    const log = await server.cli(['log', '--json']);
    await server.stop();
    expect(original.rows[0][0]).toContain("'password' = '******'");
    const everything =
      JSON.stringify([loading, past, log]) + first.logs() + server.logs() + (await allStoredBytes(server.env));
    expect(everything).not.toContain('example-secret');
  },
);
