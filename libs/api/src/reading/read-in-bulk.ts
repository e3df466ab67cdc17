import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  AnnalogError,
  type Answer,
  type ApiQueries,
  hasCode,
  holdsContents,
  MAX_BULK_READS,
  type Read,
  type ReadOptions,
  toAnswer,
  tooLarge,
  toProblem,
} from '#domain';

/** An answer is full once it has this many bytes. */
const FULL_BYTES = 4 * 1024 * 1024;
/** An answer also ends after this long, so that a slow catalog of another type meets no client's time-out. */
const FULL_MS = 5000;
/** Other callers get a turn after each such group. */
const READS_AT_ONCE = 4;

/** A `BulkAnswer`. Each read takes the way of its own route, so rights, masks and secrets need no rules here. */
export async function readInBulk(
  queries: ApiQueries,
  catalog: string,
  reads: readonly Read[],
  options: ReadOptions,
): Promise<Answer> {
  if (reads.length > MAX_BULK_READS) throw tooLarge(`A bulk read can have ${MAX_BULK_READS} reads at most.`);
  const deadline = performance.now() + FULL_MS;
  const revision = await revisionToRead(queries, catalog, options);
  // Finding the revision has waited for the read model, and asked the log whether it still holds that commit.
  const pinned: ReadOptions =
    revision === undefined ? options : { revision, consistency: 'eventual', secrets: options.secrets };

  const answer = async (read: Read): Promise<Answer> => {
    if (read.type !== 'GetDependents') return queries.answer(catalog, read, pinned);
    const { kind, path, withoutJobs } = read;
    // Dependents are also in other catalogs, whose present this catalog's revision does not name.
    const request = { subject: { kind, path }, direction: 'dependents', withoutJobs } as const;
    return toAnswer(await queries.impact(catalog, request, options));
  };
  const outcomeOf = async (read: Read, index: number): Promise<string | undefined> => {
    try {
      return `{"value":${(await answer(read)).json}}`;
    } catch (error) {
      // Behind a gateway that runs apart each read counts as a request, so the answer ends at the first that is limited.
      if (hasCode(error, 'rate_limited')) {
        if (index === 0) throw error;
        return undefined;
      }
      // A catalog of another type may be unavailable for one object alone. The log cannot.
      if (!(error instanceof AnnalogError) || (revision !== undefined && hasCode(error, 'unavailable'))) throw error;
      return JSON.stringify({ problem: toProblem(error) });
    }
  };

  const items: string[] = [];
  let [bytes, isFull] = [0, false];
  while (!isFull && items.length < reads.length) {
    await nextTurn();
    const group = reads.slice(items.length, items.length + READS_AT_ONCE);
    for (const item of await Promise.all(group.map((read, index) => outcomeOf(read, items.length + index)))) {
      if (item !== undefined) {
        items.push(item);
        bytes += Buffer.byteLength(item);
      }
      isFull = item === undefined || bytes >= FULL_BYTES || performance.now() > deadline;
      if (isFull) break;
    }
  }
  return { json: `{${revision === undefined ? '' : `"revision":${revision},`}"items":[${items.join()}]}` };
}

/** None if the catalog is missing or forbidden, which each read then says in its own words. */
async function revisionToRead(queries: ApiQueries, catalog: string, options: ReadOptions): Promise<number | undefined> {
  if (options.asOf !== undefined) return undefined;
  const at = { revision: options.revision, consistency: options.consistency };
  try {
    if (!holdsContents(await queries.ask(catalog, { type: 'GetCatalog' }, at))) return undefined;
    return (await queries.ask(catalog, { type: 'GetRevision' }, at)).revision;
  } catch (error) {
    if (hasCode(error, 'not_found') || hasCode(error, 'forbidden')) return undefined;
    throw error;
  }
}
