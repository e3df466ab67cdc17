import { AnnalogError, type Catalog, type ErrorCode, hasCode, invalid } from '#domain';

/** These would strike every object alike, so they end an import or a sync. */
const FATAL: readonly ErrorCode[] = ['unavailable', 'unauthorized', 'forbidden', 'rate_limited'];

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
