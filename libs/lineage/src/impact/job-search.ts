import {
  catalogsOfJob,
  datasetOf,
  type FoundJob,
  hasEnded,
  type HeldTable,
  isOnServer,
  type Job,
  type JobFinder,
  type JobProbe,
  type JobRun,
  type RunTable,
} from '#domain';
import type { JobIndex } from '../graph/job-index.js';
import { type Neighbours, refOf, tableKey } from '../graph/sources.js';
import { shareEventLoop } from '../share-event-loop.js';
import { asRefusal } from '../scripts/as-refusal.js';
import { JobCatalogs } from '../scripts/job-catalogs.js';
import type { TableRef } from '../tracing/trace.js';
import { isOn } from './table-losses.js';

/**
 * Finds the jobs that a change may reach: by a name or an earlier one, by a dataset, by another stored table on that
 * dataset, and through the views on any of those. `neighbours` are the catalogs before the change.
 */
export class JobSearch implements JobFinder {
  private readonly catalogs: JobCatalogs;

  constructor(
    private readonly index: JobIndex,
    private readonly neighbours: Neighbours,
  ) {
    this.catalogs = new JobCatalogs(neighbours);
  }

  async find(probe: JobProbe): Promise<FoundJob[]> {
    const found: FoundJob[] = [];
    for (const job of this.index.state.jobs.size > 0 ? await this.jobsFor(probe) : []) {
      await shareEventLoop();
      const runs: [string, HeldTable[]][] = [];
      for (const run of job.runs) if (!hasEnded(run)) runs.push([run.id, await this.tablesOf(run)]);
      found.push({ job, runs: Object.fromEntries(runs) });
    }
    return found;
  }

  private async jobsFor({ catalog, paths, tables, isWhole }: JobProbe): Promise<Set<Job>> {
    const { index, neighbours, catalogs } = this;
    const jobs = new Set(isWhole ? index.state.jobs.valueSeq().filter((job) => catalogsOfJob(job).has(catalog)) : []);
    const used = new Map<string, TableRef>();
    const use = (table: TableRef): unknown => used.set(tableKey(table), table);
    for (const { database, name } of paths) use({ catalog, database, name });
    for (const dataset of tables.flatMap((table) => datasetOf(table) ?? [])) {
      await shareEventLoop();
      for (const job of index.onDataset(dataset)) jobs.add(job);
      for (const other of await neighbours.onDataset(dataset)) {
        if (used.has(tableKey(other))) continue;
        await shareEventLoop();
        const definition = await neighbours.ask(other.catalog, { type: 'GetTable', path: other }).catch(asRefusal);
        if ('options' in definition && isOn(dataset, definition)) use(other);
      }
    }

    for (const table of used.values()) {
      await shareEventLoop();
      for (const path of [table, ...(await neighbours.formerNames(table))]) {
        for (const job of await index.naming({ ...table, ...path }, catalogs)) jobs.add(job);
      }
      for (const user of await neighbours.mentioning(table)) use(user);
    }
    return jobs;
  }

  private async tablesOf({ plan }: JobRun): Promise<HeldTable[]> {
    if (!plan) return [];
    const held = async (table: RunTable, isRead: boolean): Promise<HeldTable> => {
      const planned = { time: plan.plannedAt, revision: table.revision };
      if (!isOnServer(table)) return { ...table, isRead };
      const name = await this.catalogs.spelt(refOf(table));
      const successor = await this.neighbours.follow(name, planned);
      const renamedColumns = [...(successor?.columns ?? [])].flatMap(([was, is]) => (was === is ? [] : is));
      return { ...table, ...(successor?.table ?? name), isRead, renamedColumns };
    };
    return Promise.all([...plan.reads.map((it) => held(it, true)), ...plan.writes.map((it) => held(it, false))]);
  }
}
