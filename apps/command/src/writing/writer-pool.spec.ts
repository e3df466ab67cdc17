import { expect, it, vi } from 'vitest';
import { WriterPool } from './writer-pool.js';

function poolOf(weights: Record<string, number>) {
  const made: string[] = [];
  const finished: string[] = [];
  const pool = new WriterPool((catalog) => {
    made.push(catalog);
    return { weight: weights[catalog]!, finish: () => Promise.resolve(void finished.push(catalog)) };
  });
  const write = async (...catalogs: string[]) => {
    for (const catalog of catalogs) await pool.use(catalog, async () => {});
  };
  return { pool, made, finished, write };
}

it('keeps large catalogs that take turns', async () => {
  const { made, finished, write } = poolOf({ a: 5e6, b: 5e6 });
  await write('a', 'b', 'a', 'b');
  expect([made, finished]).toEqual([['a', 'b'], []]);
});

it('sheds the longest idle, up to half of their weight', async () => {
  const { pool, made, write } = poolOf({ a: 30, b: 10, c: 40, d: 10 });
  await write('a', 'b', 'c', 'd', 'a');
  expect(pool.shed()).toEqual(['b', 'c']);
  await write('a', 'b', 'd');
  expect(made).toEqual(['a', 'b', 'c', 'd', 'b']);
});

it('never sheds the last one, however large', async () => {
  const { pool, write } = poolOf({ small: 10, huge: 5000 });
  await write('small', 'huge');
  expect([pool.shed(), pool.shed()]).toEqual([['small'], []]);
});

it('keeps nothing for a catalog that never was', async () => {
  const { made, finished, write } = poolOf({ none: 0 });
  await write('none', 'none');
  expect([made, finished]).toEqual([['none', 'none'], []]);
});

it('shares a busy writer, never sheds it, and finishes it with the rest', async () => {
  const { pool, made, finished, write } = poolOf({ busy: 60, a: 60, b: 60 });
  const end = vi.fn();
  const long = pool.use('busy', () => new Promise((resolve) => end.mockImplementation(resolve)));
  await write('busy', 'a', 'b', 'busy');
  expect([made, pool.shed()]).toEqual([['busy', 'a', 'b'], ['a']]);
  await pool.finish();
  expect(finished).toEqual(['busy', 'b']);
  end();
  await long;
});
