import { type IQueryHandler, QueryHandler } from '@nestjs/cqrs';
import { type FoundJob, type JobProbe, type Need, NEED_TO_READ_JOBS, scopesOfJob, seesJob, seesScript } from '#domain';
import { type Caller, GuardedQuery } from '#server';
import { Graphs } from '../lineage/graphs.js';

/** For those who judge a change away from the log's writer: a plan, and a catalog of another type. */
export class FindJobs extends GuardedQuery<FoundJob[]> {
  constructor(
    readonly caller: Caller,
    readonly probe: JobProbe,
  ) {
    super();
  }

  needs(): Need[] {
    return [NEED_TO_READ_JOBS];
  }
}

@QueryHandler(FindJobs)
export class FindJobsHandler implements IQueryHandler<FindJobs> {
  constructor(private readonly graphs: Graphs) {}

  /** A job is given whole, so only to a caller who may read all that it names. */
  async execute({ caller: { rights }, probe }: FindJobs): Promise<FoundJob[]> {
    return (await (await this.graphs.jobFinder()).find(probe)).filter(
      ({ job }) => seesJob(job, rights) && seesScript({ scopes: scopesOfJob(job) }, rights),
    );
  }
}
