import { setImmediate as nextTurn } from 'node:timers/promises';

/** Lets concurrent callers with the same key share one call. */
export class SharedCalls<T> {
  private readonly running = new Map<string, Promise<T>>();
  private readonly gathering = new Map<string, Promise<T>>();

  constructor(private readonly call: (key: string) => Promise<T>) {}

  /** Joins the call in flight, or starts one. */
  current(key: string): Promise<T> {
    let running = this.running.get(key);
    if (!running) this.running.set(key, (running = this.call(key).finally(() => this.running.delete(key))));
    return running;
  }

  /** Joins a call that starts no earlier than now. The one in flight may have read what is already stale. */
  next(key: string): Promise<T> {
    let gathering = this.gathering.get(key);
    if (!gathering) this.gathering.set(key, (gathering = this.gather(key)));
    return gathering;
  }

  async finish(): Promise<void> {
    await Promise.allSettled([...this.running.values(), ...this.gathering.values()]);
  }

  /**
   * It waits a turn for the requests that have already reached their sockets. Their answers then leave in a burst,
   * which is far cheaper than waking the other side for each.
   */
  private async gather(key: string): Promise<T> {
    do await Promise.allSettled([this.running.get(key), nextTurn()]);
    while (this.running.has(key));
    this.gathering.delete(key);
    return this.current(key);
  }
}
