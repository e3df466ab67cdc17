import { describe, expect, it, vi } from 'vitest';
import { IndexedPool } from '../../libs/events/src/postgres/indexed-pool.js';
import { newDatabase, onPostgres } from '../support/deployment.js';
import { finallyDo } from '../support/folders.js';

const LAST_VERSION = {
  name: 'last_version',
  text: 'SELECT body FROM versions WHERE name = $1 AND version <= $2 ORDER BY version DESC LIMIT 1',
};

async function newPool() {
  const url = await newDatabase();
  await onPostgres(
    url,
    `CREATE TABLE versions (name text COLLATE "C", version bigint, body text, PRIMARY KEY (name, version));
     INSERT INTO versions SELECT name, version, name || version
     FROM unnest(ARRAY['a', 'it''s "$1" \\ 表']) name, generate_series(10, 990, 10) version`,
  );
  const pool = new IndexedPool(url);
  finallyDo(() => pool.end());
  const bodyOf = async (name: string, version: number) =>
    (await pool.lookUp<{ body: string }>(LAST_VERSION, [name, version]))?.body;
  return { url, bodyOf, queries: vi.spyOn(pool, 'run') };
}

describe('lookups on Postgres that arrive together', () => {
  it('share queries, and each gets its own row or none', async () => {
    const { bodyOf, queries } = await newPool();
    const asked = Array.from({ length: 90 }, (_, at) => [['a', 'absent', `it's "$1" \\ 表`][at % 3]!, at * 3] as const);
    expect(await Promise.all(asked.map(([name, version]) => bodyOf(name, version)))).toEqual(
      asked.map(([name, version]) =>
        name === 'absent' || version < 10 ? undefined : name + (version - (version % 10)),
      ),
    );
    expect(queries).toHaveBeenCalledTimes(3);
  });

  it("do not fail for another's bad value", async () => {
    const { bodyOf } = await newPool();
    const lookups = [bodyOf('a', 10), bodyOf('\0', 10), bodyOf('a', 1e30), bodyOf('a', 25)];
    const outcomes = await Promise.all(lookups.map((lookup) => lookup.catch(() => 'failed')));
    expect(outcomes).toEqual(['a10', 'failed', 'failed', 'a20']);
  });

  it('fail at once when a query does, and go on afterwards', async () => {
    const { url, bodyOf, queries } = await newPool();
    await onPostgres(url, 'ALTER TABLE versions RENAME TO away');
    const outcomes = await Promise.allSettled(Array.from({ length: 100 }, () => bodyOf('a', 10)));
    expect(new Set(outcomes.map(({ status }) => status))).toEqual(new Set(['rejected']));
    expect(queries).toHaveBeenCalledTimes(1);
    await onPostgres(url, 'ALTER TABLE away RENAME TO versions');
    expect(await bodyOf('a', 10)).toBe('a10');
  });
});
