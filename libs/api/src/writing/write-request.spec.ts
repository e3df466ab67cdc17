import fc from 'fast-check';
import { expect, it } from 'vitest';
import { finish } from '#domain';
import { digestOf, digestOfBatch } from './write-request.js';

// The log holds hashes of these digests, and a retry may meet one that another release wrote.
it('gives a batch the digest that it has as a whole', () => {
  const field = fc.oneof(fc.array(fc.jsonValue()), fc.jsonValue(), fc.constant(undefined));
  const property = fc.property(fc.dictionary(fc.string(), field), (batch) => {
    expect(finish(digestOfBatch(batch))).toBe(digestOf(batch));
  });
  fc.assert(property, { seed: 20261231 });
});
