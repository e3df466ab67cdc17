import {
  allPages,
  type DescribedJob,
  type FoundJob,
  type JobFinder,
  type JobHistoryEntry,
  type JobListRequest,
  type JobRemoval,
  type JobSource,
  type ListedJob,
  type ListedRun,
  type NarrowedPage,
  type PlannedRun,
  type PushResult,
  type ReportReceipt,
  type RunEnd,
  type RunReport,
} from '#domain';
import type { Connection } from './connection.js';
import { route } from './routes.js';

export interface JobWriteOptions {
  /** Why, for the history. */
  readonly message?: string;
  /** Answer as the real call would, and change nothing. */
  readonly dryRun?: boolean;
}

/** A server's jobs and their runs. Each `asOf` is in UTC milliseconds. */
export class RemoteJobs {
  constructor(private readonly connection: Connection) {}

  /** With how many more there are, which the caller may not see. */
  async list(asOf?: number): Promise<{ items: ListedJob[]; hidden: number }> {
    let hidden = 0;
    const items = await allPages(async ({ pageToken }) => {
      const page = await this.connection.call<NarrowedPage<ListedJob>>({
        path: '/v1/jobs',
        query: { asOf, pageToken },
      });
      ({ hidden } = page);
      return page;
    });
    return { items, hidden };
  }

  get(name: string, asOf?: number): Promise<DescribedJob> {
    return this.connection.call({ path: route`/v1/jobs/${name}`, query: { asOf } });
  }

  history(name: string): Promise<JobHistoryEntry[]> {
    const path = route`/v1/jobs/${name}/history`;
    return allPages(({ pageToken }) => this.connection.call({ path, query: { pageToken } }));
  }

  plan(name: string): Promise<PlannedRun> {
    return this.connection.call({ path: route`/v1/jobs/${name}/plan` });
  }

  push(name: string, source: JobSource, options: JobWriteOptions = {}): Promise<PushResult> {
    return this.connection.call({
      method: 'PUT',
      path: route`/v1/jobs/${name}`,
      query: toQuery(options),
      body: source,
    });
  }

  remove(name: string, options: JobWriteOptions = {}): Promise<JobRemoval> {
    return this.connection.call({ method: 'DELETE', path: route`/v1/jobs/${name}`, query: toQuery(options) });
  }

  runs(request: JobListRequest = {}): Promise<NarrowedPage<ListedRun>> {
    return this.connection.call({ path: '/v1/runs', query: { ...request } });
  }

  report(reports: readonly RunReport[]): Promise<ReportReceipt> {
    return this.connection.call({ method: 'POST', path: '/v1/runs', body: { reports } });
  }

  async end(name: string, id: string, state?: RunEnd): Promise<void> {
    await this.connection.call({ method: 'POST', path: route`/v1/jobs/${name}/runs/${id}/end`, body: { state } });
  }
}

export function remoteJobFinder(connection: Connection): JobFinder {
  const path = '/v1/directory/jobs';
  return { find: async (body) => (await connection.call<{ items: FoundJob[] }>({ method: 'POST', path, body })).items };
}

function toQuery({ message, dryRun }: JobWriteOptions): Record<string, string | undefined> {
  return { message, dryRun: dryRun?.toString() };
}
