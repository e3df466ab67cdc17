import { describe, expect, it } from 'vitest';
import { keyring } from '../../../../test/support/given.js';
import { SecretKeeper } from './secret-keeper.js';
import { SecretPolicy } from './secret-policy.js';
import { parseSealed, stringifyRevealed, stringifySealed } from './secret.js';

const keeper = new SecretKeeper(new SecretPolicy(), keyring);
const options = { password: 'hunter2', topic: 'orders', url: 'x://app:hunter2@db' };
const stored = keeper.protectOptions(options);

describe('stored options', () => {
  it('show masked unless they are revealed', () => {
    expect(JSON.parse(JSON.stringify(stored))).toEqual({
      password: '******',
      topic: 'orders',
      url: 'x://app:******@db',
    });
    expect(stringifySealed(stored)).not.toContain('hunter2');
    expect(JSON.parse(stringifyRevealed(parseSealed(stringifySealed(stored)), keyring))).toEqual(options);
  });

  it('keep their ciphertext when they are written again, masked or not', () => {
    expect(keeper.protectOptions(options, stored)).toEqual(stored);
    expect(keeper.protectOptions(JSON.parse(JSON.stringify(stored)), stored)).toEqual(stored);
  });

  it('refuse any other masked text', () => {
    const refusal = expect.objectContaining({ code: 'invalid' });
    expect(() => keeper.protectOptions({ password: '******' })).toThrow(refusal);
    expect(() => keeper.protectOptions({ password: '******x' }, stored)).toThrow(refusal);
    expect(() => keeper.protectOptions({ url: 'x://app:******@elsewhere' }, stored)).toThrow(refusal);
  });

  it("do not mistake a user's keys for anything else", () => {
    const odd = JSON.parse('{"$secret":"x","__proto__":"y","constructor":"z","toJSON":"w","stars":"******"}');
    const readBack = parseSealed(stringifySealed(keeper.protectOptions(odd, {})));
    expect(Object.entries(JSON.parse(stringifyRevealed(readBack, keyring))).sort()).toEqual(Object.entries(odd).sort());
  });
});
