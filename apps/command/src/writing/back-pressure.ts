import { Mutex } from 'async-mutex';
import type { ReadModelPort } from '#server';

/**
 * Large commits take turns, and each waits until this process's read model has the one before it. So the projection is
 * never more than one of them behind, and a small write never queues behind several.
 */
export class BackPressure {
  /** How many are held back. */
  waiting = 0;
  private readonly turn = new Mutex();

  constructor(
    private readonly catalog: string,
    private readonly readModel?: ReadModelPort,
  ) {}

  admit<Result>(commit: () => Promise<Result>): Promise<Result> {
    const { readModel } = this;
    if (!readModel) return commit();
    this.waiting++;
    return this.turn.runExclusive(async () => {
      // A write must not fail for want of the read model.
      await readModel.catchUp(this.catalog).catch(() => undefined);
      this.waiting--;
      return commit();
    });
  }
}
