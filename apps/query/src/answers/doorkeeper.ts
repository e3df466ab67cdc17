import { crc32 } from 'node:zlib';

const SLOT_BITS = 20;
const SLOTS = 2 ** SLOT_BITS;

/** A CRC is linear, so alike keys would crowd the same slots. Multiplying by this scatters them. */
const GOLDEN_RATIO = 0x9e3779b1;

/** With more of them marked, too many keys would pass for another. */
const MOST_MARKED = SLOTS / 16;

/**
 * Tells, in constant memory, whether a key has come lately. A cache that admits only such keys is neither filled nor
 * emptied by what is asked for once. Up to one new key in sixteen passes for an earlier one.
 */
export class Doorkeeper {
  private readonly marks = new Uint8Array(SLOTS);
  private marked = 0;

  admits(key: string): boolean {
    const slot = Math.imul(crc32(key), GOLDEN_RATIO) >>> (32 - SLOT_BITS);
    if (this.marks[slot]) return true;
    if (++this.marked > MOST_MARKED) {
      this.marks.fill(0);
      this.marked = 1;
    }
    this.marks[slot] = 1;
    return false;
  }
}
