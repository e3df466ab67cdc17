import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { jsonPieces, LazyJson } from '#domain';
import { jsonBody } from './json-body.js';

it('sends a short answer whole', async () => {
  const value = { none: undefined, empty: [], items: [{ a: '"' }, 2], nested: { b: [1] } };
  expect(await jsonBody(jsonPieces(value))).toEqual(Buffer.from(JSON.stringify(value)));
});

it('makes a long answer only as it is read', async () => {
  const line = 'é\n'.repeat(10_000);
  let made = 0;
  function* lines() {
    for (; made < 200; made++) yield line;
  }
  const body = await jsonBody(jsonPieces({ items: LazyJson.list([[], [1]], [[2, 3]]), sql: LazyJson.text(lines()) }));
  expect(made).toBeLessThan(20);
  expect(await text(body as Readable)).toBe(JSON.stringify({ items: [1, 2, 3], sql: line.repeat(200) }));
});
