import { setTimeout } from 'node:timers/promises';
import { hasCode } from '#domain';

const PAUSES_MS = [100, 200, 500, 1000, 2000, 5000, 10_000, 20_000];

/** An import makes thousands of requests, and slows down when the server asks it to. */
export async function patiently<T>(request: () => Promise<T>): Promise<T> {
  for (const pause of PAUSES_MS) {
    try {
      return await request();
    } catch (error) {
      if (!hasCode(error, 'rate_limited')) throw error;
      await setTimeout(pause);
    }
  }
  return request();
}
