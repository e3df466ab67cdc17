import {
  type Gaps,
  type Job,
  type LineageEdge,
  type Rights,
  scopesOfJob,
  seesJob,
  seesScript,
  type Unanalysed,
} from '#domain';
import type { TableRef } from '../tracing/trace.js';
import type { Flow, Gap } from './flow.js';
import type { JobIndex } from './job-index.js';
import { refOf } from './sources.js';

const WITHHELD = 'It uses what you may not read, so no more is said.';

/** The causes whose messages are fixed, and so name nothing. */
const PLAIN_CAUSES = new Set(['no_script', 'dataset']);

/** Gathers what an answer leaves open, and decides what of a graph one caller may know. */
export class Findings {
  private readonly unknown = new Map<string, Unanalysed>();
  private readonly hidden = new Set<string>();
  private readonly noted = new Set<Flow>();

  constructor(
    private readonly rights: Rights,
    private readonly jobs: JobIndex,
  ) {}

  get gaps(): Gaps {
    const { unknown, hidden } = this;
    return {
      ...(unknown.size > 0 && { unknown: [...unknown.values()] }),
      ...(hidden.size > 0 && { hidden: hidden.size }),
    };
  }

  /** A table that a job declares is a part of the job's script, or of its run. */
  seesTable(table: TableRef): boolean {
    if (table.job === undefined) return this.rights.sees(table);
    const job = this.jobs.state.jobs.get(table.job);
    return job !== undefined && this.seesInside(job);
  }

  seesFlow({ maker }: Flow): boolean {
    return 'job' in maker ? seesJob(maker.job, this.rights) : this.seesTable(maker.table);
  }

  hideObject({ kind, catalog, database, name }: Omit<Unanalysed, keyof Gap>): void {
    this.hidden.add(JSON.stringify([kind, catalog, database, name]));
  }

  hideEdge({ from, to, type, via }: LineageEdge): void {
    this.hidden.add(JSON.stringify([from, to, type, via]));
  }

  noteAllOf(flow: Flow): void {
    if (this.noted.has(flow)) return;
    this.noted.add(flow);
    for (const gap of flow.parts.unknowns) this.note(flow, gap);
  }

  note(flow: Flow, gap: Gap): void {
    const { maker, via } = flow;
    const subject = 'job' in maker ? via : { ...refOf(maker.table), ...via };
    // A message may tell what exists in any database that the flow looks into, with its columns.
    const isOpen = (): boolean =>
      (!('job' in maker) || this.seesInside(maker.job)) && flow.parts.sought.every((at) => this.rights.sees(at));
    const told = PLAIN_CAUSES.has(gap.cause) || isOpen() ? gap : { cause: gap.cause, message: WITHHELD };
    this.add({ ...subject, ...told }, this.seesFlow(flow));
  }

  noteOfTable(table: TableRef, gap: Gap): void {
    const subject =
      table.job === undefined
        ? ({ kind: 'table', ...refOf(table) } as const)
        : ({ kind: 'job', name: table.job } as const);
    this.add({ ...subject, ...gap }, this.seesTable(table));
  }

  private add(unknown: Unanalysed, isSeen: boolean): void {
    if (isSeen) this.unknown.set(JSON.stringify(unknown), unknown);
    else this.hideObject(unknown);
  }

  private seesInside(job: Job): boolean {
    return seesJob(job, this.rights) && seesScript({ scopes: scopesOfJob(job) }, this.rights);
  }
}
