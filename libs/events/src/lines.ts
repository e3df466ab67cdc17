import { LIMITS } from '#domain';

export const NEWLINE = 0x0a;

/** More than any entry takes in base64, so that a file of another kind cannot fill the memory. */
const LONGEST_LINE = 4 * LIMITS.commitBytes;

/** Each with its newline, which only the last can lack. They stay bytes, since those are what a checksum is of. */
export async function* linesIn(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  let pieces: Uint8Array[] = [];
  let pending = 0;
  for await (let chunk of bytes) {
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE)) {
      yield Buffer.concat([...pieces, chunk.subarray(0, end + 1)]);
      [pieces, pending, chunk] = [[], 0, chunk.subarray(end + 1)];
    }
    pieces.push(chunk);
    pending += chunk.length;
    if (pending > LONGEST_LINE) break;
  }
  if (pending > 0) yield Buffer.concat(pieces);
}
