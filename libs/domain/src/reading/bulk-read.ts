import type { Problem } from '../problem.js';
import type { ImpactRequest } from './comparing.js';
import type { CatalogQuery } from './queries.js';

/** One of the reads of a bulk read, each of which also has a route of its own. */
export type Read = CatalogQuery | DependentsRead;

type DependentsRead = { readonly type: 'GetDependents' } & ImpactRequest['subject'] &
  Pick<ImpactRequest, 'withoutJobs'>;

/** What the read's own route would answer. */
export type ReadOutcome = { readonly value: unknown } | { readonly problem: Problem };

export interface BulkAnswer {
  /** The revision that was read. Absent if the contents are not in the log, or were asked for by time. */
  readonly revision?: number;
  /** For the first reads, in their order: at least one, and fewer than were sent if the answer is full. */
  readonly items: readonly ReadOutcome[];
}

export const MAX_BULK_READS = 5000;
