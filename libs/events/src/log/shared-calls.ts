import { setImmediate as nextTurn } from 'node:timers/promises';

/** A gathering that goes on growing still ends after this many more turns of the event loop. */
const MOST_TURNS = 4;

interface Gathering<T> {
  readonly outcome: Promise<T>;
  hasGrown: boolean;
}

/** Lets concurrent callers with the same key share one call. */
export class SharedCalls<T> {
  private readonly running = new Map<string, Promise<T>>();
  private readonly gatherings = new Map<string, Gathering<T>>();

  constructor(private readonly call: (key: string) => Promise<T>) {}

  /** Joins the call in flight, or starts one. */
  current(key: string): Promise<T> {
    let running = this.running.get(key);
    if (!running) this.running.set(key, (running = this.call(key).finally(() => this.running.delete(key))));
    return running;
  }

  /** Joins a call that starts no earlier than now. The one in flight may have read what is already stale. */
  next(key: string): Promise<T> {
    let gathering = this.gatherings.get(key);
    if (gathering) gathering.hasGrown = true;
    else this.gatherings.set(key, (gathering = { outcome: this.gather(key), hasGrown: false }));
    return gathering.outcome;
  }

  async finish(): Promise<void> {
    await Promise.allSettled([
      ...this.running.values(),
      ...Array.from(this.gatherings.values(), ({ outcome }) => outcome),
    ]);
  }

  /**
   * It waits a turn for the requests that have already reached their sockets, and more while each turn brings others.
   * Their answers then leave in a burst, which is far cheaper than waking the other side for each.
   */
  private async gather(key: string): Promise<T> {
    let turns = 0;
    do await Promise.allSettled([this.running.get(key), nextTurn()]);
    while (this.running.has(key) || (this.takeGrowth(key) && turns++ < MOST_TURNS));
    this.gatherings.delete(key);
    return this.current(key);
  }

  /** Whether anyone has joined since this was last asked. */
  private takeGrowth(key: string): boolean {
    const gathering = this.gatherings.get(key);
    if (!gathering?.hasGrown) return false;
    gathering.hasGrown = false;
    return true;
  }
}
