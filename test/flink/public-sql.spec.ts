import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { describe, expect, it } from 'vitest';
import { AnnalogError, quoteName, SecretPolicy } from '#domain';
import { TableEnvironment } from '#session';
import { splitScript } from '#sql';
import { PUBLIC_SQL } from '../support/public-sql.js';

const filesIn = (folder: string, ending: string) =>
  readdirSync(join(PUBLIC_SQL!, folder), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith(ending))
    .map((file) => ({ file, text: readFileSync(join(PUBLIC_SQL!, folder, file), 'utf8') }));

/** Answers one statement at a time. Any failure but a refusal is thrown, since on a server it would be a 500. */
function newSession() {
  const environment = new TableEnvironment({ policy: new SecretPolicy() });
  return async (sql: string) => {
    try {
      const { columns = [], rows = [] } = (await environment.executeScript(sql)).at(-1) ?? {};
      return { columns, rows };
    } catch (error) {
      if (error instanceof AnnalogError) return { code: error.code };
      throw new Error(`It crashed on: ${sql}`, { cause: error });
    }
  };
}

type Session = ReturnType<typeof newSession>;

async function* tablesIn(run: Session) {
  const names = async (sql: string) => ((await run(sql)).rows ?? []).map(([name]) => quoteName(String(name)));
  for (const catalog of await names('SHOW CATALOGS')) {
    for (const database of (await names(`SHOW DATABASES FROM ${catalog}`)).map((name) => `${catalog}.${name}`)) {
      const views = await names(`SHOW VIEWS FROM ${database}`);
      for (const name of await names(`SHOW TABLES FROM ${database}`)) {
        yield { name: `${database}.${name}`, kind: views.includes(name) ? 'VIEW' : 'TABLE' };
      }
    }
  }
}

describe.skipIf(!PUBLIC_SQL)("other people's SQL", () => {
  it('is answered as Flink answered it, in 99 lines of 100 at least', async () => {
    const differing = [];
    let lines = 0;
    for (const { file, text } of filesIn('answers', '.jsonl')) {
      const run = newSession();
      for (const [index, { sql, ok, columns, rows, kind }] of text
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line))
        .entries()) {
        lines++;
        if (!isDeepStrictEqual(await run(sql), ok ? { columns, rows } : { code: kind }))
          differing.push(`${file}:${index + 1}`);
      }
    }
    console.info(`${lines - differing.length} of ${lines} recorded answers agree.`, differing.join(' '));
    expect(differing.length).toBeLessThanOrEqual(lines / 100);
  });

  it('never crashes it, and what it creates prints as DDL that loads back equal', async () => {
    let reloaded = 0;
    for (const { file, text } of filesIn('.', '.sql')) {
      const run = newSession();
      for (const { start, end } of splitScript(text)) await run(text.slice(start, end));

      for await (const { name, kind } of tablesIn(run)) {
        const shown = async () => ({
          ddl: String((await run(`SHOW CREATE ${kind} ${name}`)).rows?.[0]?.[0]),
          // As in Flink, an empty comment is not printed. It counts as none here.
          columns: (await run(`DESCRIBE ${name}`)).rows?.map((row) => [...row.slice(0, 6), row[6] || null]),
        });
        const before = await shown();
        const { ddl } = before;
        await run(`DROP ${/^CREATE (TEMPORARY )?/.exec(ddl)?.[1] ?? ''}${kind} ${name}`);
        // What is printed has its secrets masked, and masked text cannot be stored.
        expect(await run(ddl.replaceAll('******', 'secret')), `${file}: ${ddl}`).toMatchObject({ rows: [['OK']] });
        expect(await shown(), file).toEqual(before);
        reloaded++;
      }
    }
    console.info(`${reloaded} tables and views loaded back equal.`);
    expect(reloaded).toBeGreaterThan(300);
  });
});
