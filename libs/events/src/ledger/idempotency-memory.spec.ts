import { expect, it } from 'vitest';
import { IdempotencyMemory } from './idempotency-memory.js';

it('forgets the oldest keys when it holds too many, however young they are', () => {
  const keys = ['a', 'b', 'c'];
  const full = keys.reduce(
    (memory, key, revision) => memory.with({ key, index: 0, requestHash: '', principal: 'ci', revision, timestamp: 1 }),
    IdempotencyMemory.EMPTY,
  );
  const recalled = (memory: IdempotencyMemory) => keys.map((key) => memory.recall(2, 'ci', key)?.revision);
  expect(recalled(full.withoutExpired(2, 3))).toEqual([0, 1, 2]);
  expect(recalled(full.withoutExpired(2, 2))).toEqual([undefined, 1, 2]);
});
