import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Work } from '#domain';

/** Another caller's request needs several turns of the event loop, and may wait this long before each. */
const TURN_MS = 5;

/** Shares the one thread between a long task and other requests. The embedded stores never wait, and so never do. */
export class Pacer {
  private endsAt = performance.now() + TURN_MS;

  constructor(private readonly pause: () => Promise<unknown> = nextTurn) {}

  /** Lets others in if this turn is over. */
  async share(): Promise<void> {
    if (performance.now() < this.endsAt) return;
    await this.pause();
    this.endsAt = performance.now() + TURN_MS;
  }

  async run<Result>(work: Work<Result>): Promise<Result> {
    for (;;) {
      const step = work.next();
      if (step.done) return step.value;
      if (performance.now() >= this.endsAt) await this.share();
    }
  }
}

export function inTurns<Result>(work: Work<Result>): Promise<Result> {
  return new Pacer().run(work);
}
