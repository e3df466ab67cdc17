import {
  type BulkAnswer,
  checkStorable,
  fromProblem,
  hasCode,
  MAX_BULK_READS,
  type Queries,
  type Read,
  type ReadOptions,
  unsupported,
} from '#domain';
import type { Connection } from './connection.js';
import { pause } from './pause.js';
import { remoteQueries } from './remote-queries.js';
import { route } from './routes.js';

interface Waiting {
  readonly read: Read;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

/**
 * Sends the reads that are made together in bulk, so a caller asks for all that it needs and then waits for all.
 * Each catalog has one request under way. Reads that must be of one state give a `revision`, as they would singly.
 */
export function bulkQueries(connection: Connection): Queries {
  const single = remoteQueries(connection);
  const queues = new Map<string, Waiting[]>();

  async function send(catalog: string, options: ReadOptions, queue: Waiting[]): Promise<void> {
    const reads = queue.slice(0, MAX_BULK_READS).map(({ read }) => read);
    try {
      const path = route`/v1/catalogs/${catalog}/reads`;
      const call = { method: 'POST', path, query: { ...options }, body: { reads }, changesNothing: true } as const;
      const { items } = await connection.call<BulkAnswer>(call);
      const answered = queue.splice(0, items.length);
      for (const [index, item] of items.entries()) {
        if ('problem' in item) answered[index]?.reject(fromProblem(item.problem));
        else answered[index]?.resolve(item.value);
      }
    } catch (error) {
      // The route's absence must not pass for that of the catalog, which a plan would then create.
      const refusal = hasCode(error, 'not_found')
        ? unsupported(`The server at ${connection.base} has no bulk reads. Upgrade it to this program's version.`)
        : error;
      for (const waiting of queue.splice(0)) waiting.reject(refusal);
    }
  }

  async function drain(key: string, catalog: string, options: ReadOptions, queue: Waiting[]): Promise<void> {
    do {
      // Lets the callers that have just been answered make their next reads.
      await pause(0);
      await send(catalog, options, queue);
    } while (queue.length > 0);
    queues.delete(key);
  }

  function gather<T>(catalog: string, read: Read, given: ReadOptions = {}): Promise<T> {
    const { asOf, revision, consistency, secrets } = given;
    const options = { asOf, revision, consistency, secrets };
    const key = JSON.stringify([catalog, options]);
    return new Promise((resolve, reject) => {
      // The server would refuse the whole request for one such name.
      checkStorable(read);
      const queue = queues.get(key) ?? [];
      queue.push({ read, resolve, reject });
      if (queues.has(key)) return;
      queues.set(key, queue);
      void drain(key, catalog, options, queue);
    });
  }

  return {
    ...single,
    ask: gather,
    impact: (catalog, request, options) =>
      request.direction === 'dependents' && request.column === undefined
        ? gather(catalog, { type: 'GetDependents', ...request.subject, withoutJobs: request.withoutJobs }, options)
        : single.impact(catalog, request, options),
  };
}
