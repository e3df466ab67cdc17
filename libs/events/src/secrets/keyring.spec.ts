import { describe, expect, it } from 'vitest';
import { Secret } from '#domain';
import { Keyring } from './keyring.js';

const [oldKey, newKey] = ['o'.repeat(32), 'n'.repeat(32)];
const secret = new Keyring(oldKey).seal('pässword', 'x://u:******@db');

describe('a keyring', () => {
  it('opens what an old key sealed, and knows what it hashed', () => {
    const rotated = new Keyring(newKey, [oldKey]);
    expect(rotated.open(secret)).toBe('pässword');
    expect(rotated.isHashOf(new Keyring(oldKey).hash('request'), 'request')).toBe(true);
    expect(rotated.isHashOf(rotated.hash('request'), 'another')).toBe(false);
  });

  it('names the key that it lacks', () => expect(() => new Keyring(newKey).open(secret)).toThrow(secret.keyId));

  it('does not open a ciphertext that was moved behind another address', () => {
    const moved = new Secret('x://u:******@elsewhere', secret.keyId, secret.ciphertext);
    expect(() => new Keyring(oldKey).open(moved)).toThrow(/damaged/);
  });

  it('hides that two secrets are equal', () =>
    expect(new Keyring(oldKey).seal('pässword', secret.masked).ciphertext).not.toBe(secret.ciphertext));
});
