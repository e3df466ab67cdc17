import { setTimeout } from 'node:timers/promises';
import { AnnalogError, type Catalog, type ErrorCode, hasCode, invalid } from '#domain';

/** These would strike every object alike, so they end the import. */
const FATAL: readonly ErrorCode[] = ['unavailable', 'unauthorized', 'forbidden', 'rate_limited'];

const PAUSES_MS = [100, 200, 500, 1000, 2000, 5000, 10_000, 20_000];

export function concernsOneObject(error: unknown): error is AnnalogError {
  return error instanceof AnnalogError && !FATAL.includes(error.code);
}

/** A source that fails at one object but still answers, as when one table's files are out of reach, ends nothing. */
export async function readFrom<T>(source: Catalog, read: (catalog: Catalog) => Promise<T>): Promise<T> {
  try {
    return await read(source);
  } catch (error) {
    if (!hasCode(error, 'unavailable') && !hasCode(error, 'forbidden')) throw error;
    await source.listDatabases();
    throw invalid(error.message);
  }
}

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
