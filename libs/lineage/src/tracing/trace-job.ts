import type { JobSource } from '#domain';
import { shareEventLoop } from '../share-event-loop.js';
import { type Catalogs, JobCatalogs } from '../scripts/job-catalogs.js';
import { JobScope } from '../scripts/job-scope.js';
import { startOf, statementsOf } from '../scripts/open-script.js';
import { StatementReviewer } from '../scripts/review-statement.js';
import { TraceBuilder } from './trace-builder.js';
import type { Trace } from './trace.js';

export interface JobScript extends JobSource {
  readonly name: string;
}

/** The lineage of a job's script. No script makes it fail, but an outage of `catalogs` does. */
export async function traceJob(job: JobScript, catalogs: Catalogs): Promise<Trace> {
  const known = new JobCatalogs(catalogs);
  const scope = JobScope.forTracing(await startOf(job, known), known);
  const builder = new TraceBuilder(job.name);
  for (const statement of statementsOf(job.sql)) {
    await shareEventLoop();
    builder.add(await new StatementReviewer(statement, scope).run(), statement.position);
  }
  return builder.build();
}
