import { describe, expect, it } from 'vitest';
import { decode, encode } from './codec.js';

const database = (comment: string) =>
  ({ type: 'DatabaseCreated', databaseId: 'd1', name: 'sales', database: { comment, options: {} } }) as const;
const stored = (comment: string) => ({ ...encode(database(comment), { principal: 'ci' }).entry, revision: 7 });

describe('the stored form', () => {
  it('is plain JSON with an explicit version and encoding', () => {
    const { type, data, metadata } = stored('c');
    expect([type, Buffer.from(data).toString(), metadata]).toEqual([
      'DatabaseCreated',
      '{"databaseId":"d1","name":"sales","database":{"comment":"c","options":{}}}',
      '{"version":1,"encoding":"json","principal":"ci"}',
    ]);
  });

  it('compresses a large event', () => {
    const entry = stored('é'.repeat(100_000));
    expect(entry.data.length).toBeLessThan(1000);
    expect(decode('s', entry)).toMatchObject({ event: database('é'.repeat(100_000)), metadata: { principal: 'ci' } });
  });

  it.each([
    [{ type: 'TableTeleported' }, /revision 7 of stream s is a TableTeleported .* Upgrade/],
    [{ type: 'constructor' }, /Upgrade/],
    [{ metadata: '{"version":2,"encoding":"json"}' }, /version 2.* Upgrade/],
    [{ metadata: '{"version":1,"encoding":"cbor"}' }, /cbor.* Upgrade/],
    [{ data: Buffer.from('{"cut') }, /damaged/],
  ])('stops the reader at %j', (change, message) =>
    expect(() => decode('s', { ...stored('c'), ...change })).toThrow(message),
  );
});
