import { setTimeout as delay } from 'node:timers/promises';

const RUN_ALONE = 64;
const RUN_AMONG_RIVALS = 3;
const RIVALS_REMEMBERED_MS = 2000;

/**
 * A node that lost a race must read before it appends again, so it can never beat one that appends back to back.
 * A busy writer therefore leaves a gap now and then, and more often once it has seen that it has a rival.
 */
export class Courtesy {
  private run = 0;
  private rivalSeenAt = -Infinity;

  sawRival(): void {
    this.rivalSeenAt = performance.now();
    this.run = 0;
  }

  rested(): void {
    this.run = 0;
  }

  /** The gap is long enough for a rival's failed append, its read and its next append. */
  async after(appendMs: number): Promise<void> {
    const hasRivals = performance.now() - this.rivalSeenAt < RIVALS_REMEMBERED_MS;
    if (++this.run < (hasRivals ? RUN_AMONG_RIVALS : RUN_ALONE)) return;
    this.run = 0;
    await delay(Math.min(3 * appendMs, 100));
  }
}
