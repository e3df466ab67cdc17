import { expect, it } from 'vitest';
import { Doorkeeper } from './doorkeeper.js';

function admittedOf(doorkeeper: Doorkeeper, prefix: string, count: number) {
  return Array.from({ length: count }, (_, index) => `${prefix}${index}`).filter((key) => doorkeeper.admits(key))
    .length;
}

it('admits keys at their second coming, and hardly any at their first', () => {
  const doorkeeper = new Doorkeeper();
  expect(admittedOf(doorkeeper, 'orders_', 20_000)).toBeLessThan(400);
  expect(admittedOf(doorkeeper, 'orders_', 20_000)).toBe(20_000);
});

it('still turns new keys away after more of them than it has room for', () => {
  const doorkeeper = new Doorkeeper();
  admittedOf(doorkeeper, 'once ', 1_500_000);
  expect(admittedOf(doorkeeper, 'new ', 8000)).toBeLessThan(600);
});
