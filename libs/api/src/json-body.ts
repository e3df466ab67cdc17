import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { JsonStream } from '#domain';

/** A chunk ends at either, and other requests get their turn after each. */
const CHUNK = { characters: 64 * 1024, milliseconds: 5 };

/** An answer up to this long is sent whole, with its length. */
const WHOLE_BYTES = 256 * 1024;

export type JsonBody = Buffer | Readable;

/** What to send for an answer of any size. A refusal that comes before its first bytes is thrown here. */
export async function jsonBody(stream: JsonStream): Promise<JsonBody> {
  const chunks = chunksOf(stream);
  const first: Uint8Array[] = [];
  for (let bytes = 0; bytes < WHOLE_BYTES;) {
    const { done, value } = await chunks.next();
    if (done) return Buffer.concat(first);
    first.push(value);
    bytes += value.length;
  }
  const body = Readable.from(chunks, { objectMode: false });
  body.unshift(Buffer.concat(first));
  return body;
}

async function* chunksOf(stream: JsonStream): AsyncGenerator<Uint8Array, undefined> {
  if (Symbol.asyncIterator in stream) {
    yield* stream;
    return;
  }
  let [text, endsAt] = ['', performance.now() + CHUNK.milliseconds];
  for (const piece of stream) {
    text += piece;
    if (text.length < CHUNK.characters && performance.now() < endsAt) continue;
    if (text) yield Buffer.from(text);
    await nextTurn();
    [text, endsAt] = ['', performance.now() + CHUNK.milliseconds];
  }
  yield Buffer.from(text);
}
