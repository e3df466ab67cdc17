import { expect, test } from 'vitest';
import { evolveAccess, NO_ACCESS } from '#domain';
import { TokenHolders } from './token-holders.js';

const metadata = { commitRevision: 0, timestamp: 0, commandId: 'id', principal: 'admin' };
const after = (state, ...events) =>
  events.reduce((before, event) => evolveAccess(before, { revision: 0, event, metadata }), state);

const write = { right: 'write', catalog: 'lake' } as const;
const created = after(NO_ACCESS, { type: 'TokenCreated', name: 'ci', hash: 'first' });
const granted = after(created, { type: 'RightGranted', grantee: 'ci', ...write });

test('a token that was already used gains and loses rights with the state', () => {
  const holders = new TokenHolders();
  const mayWrite = (state) => holders.find(state, 'first')?.rights.allows(write);
  const withdrawn = after(granted, { type: 'RightRevoked', grantee: 'ci', ...write });

  expect([created, granted, granted, withdrawn].map(mayWrite)).toEqual([false, true, true, false]);
});

test('a revoked token has no holder, even once its name is given to another', () => {
  const holders = new TokenHolders();
  const replaced = after(
    granted,
    { type: 'TokenRevoked', name: 'ci' },
    { type: 'TokenCreated', name: 'ci', hash: 'second' },
  );

  expect(holders.find(granted, 'first')?.token.name).toBe('ci');
  expect(holders.find(granted, 'second')).toBeUndefined();
  expect(holders.find(replaced, 'second')?.token.name).toBe('ci');
  expect(holders.find(replaced, 'first')).toBeUndefined();
});
