import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, it, vi } from 'vitest';
import { SharedCalls } from './shared-calls.js';

it('gives callers who arrive together one call', async () => {
  let made = 0;
  const calls = new SharedCalls((key) => Promise.resolve(`${key}${++made}`));
  expect(await Promise.all(['a', 'a', 'b', 'a'].map((key) => calls.next(key)))).toEqual(['a2', 'a2', 'b1', 'a2']);
  expect(await calls.next('a')).toBe('a3');
});

it('never gives a caller the outcome of a call that began before they asked', async () => {
  let fail: ((error: Error) => void) | undefined;
  const call = vi
    .fn(() => Promise.resolve('fresh'))
    .mockImplementationOnce(() => new Promise((_, reject) => (fail = reject)));
  const calls = new SharedCalls(call);
  const early = calls.next('a');
  await vi.waitFor(() => expect(fail).toBeDefined());

  const late = [calls.next('a'), calls.next('a')];
  fail!(new Error('stale'));
  await expect(early).rejects.toThrow('stale');
  expect(await Promise.all(late)).toEqual(['fresh', 'fresh']);
  expect(call).toHaveBeenCalledTimes(2);
});

it('makes its call even while new callers never stop coming', async () => {
  const calls = new SharedCalls(() => Promise.resolve());
  let [isAnswered, turns] = [false, 0];
  void calls.next('a').then(() => (isAnswered = true));
  for (; !isAnswered && turns < 100; turns++) {
    void calls.next('a');
    await nextTurn();
  }
  expect(turns).toBeGreaterThan(2);
  expect(turns).toBeLessThan(10);
});
