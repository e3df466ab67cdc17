import { expect, it } from 'vitest';
import { finish, sorted } from './work.js';

it('sorts a long list in steps, and keeps equal items in their order', () => {
  const items = Array.from({ length: 20_000 }, (_, index) => ({ index, key: (index * 7919) % 101 }));
  const byKey = (a: { key: number }, b: { key: number }) => a.key - b.key;
  expect(finish(sorted(items, byKey))).toEqual(items.toSorted(byKey));
  expect([...sorted(items, byKey)].length).toBeGreaterThan(8);
});
