import { setTimeout as sleep } from 'node:timers/promises';

const FIRST_BACKOFF_MS = 200;

/** Waits, unless the signal aborts first. Returns whether to go on. */
export function pause(ms: number, signal: AbortSignal): Promise<boolean> {
  return sleep(ms, true, { signal }).catch(() => false);
}

/** Doubles with each failure. It is spread a little, so that those who failed together do not return together. */
export function backoffMs(failures: number, maxMs: number): number {
  return Math.min(FIRST_BACKOFF_MS * 2 ** (failures - 1), maxMs) * (0.75 + Math.random() / 4);
}

/** Stops waiting for `work` when the signal aborts, whether or not `work` heeds it. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => reject(signal.reason as Error);
    if (signal.aborted) giveUp();
    signal.addEventListener('abort', giveUp, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', giveUp));
  });
}
