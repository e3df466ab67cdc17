import { Injectable } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { ReadPort } from '#api';
import {
  hasCode,
  holdsContents,
  isPast,
  type JobFinder,
  NO_REVISION,
  type Queries,
  type ReadOptions,
  unsupported,
} from '#domain';
import { Stores } from '#events';
import { Findings, Graph, jobIndexOf, JobSearch, TraceCache } from '#lineage';
import type { Caller } from '#server';
import { Timeline } from '../projection/timeline.js';
import type { IndexedReader } from '../read-model/indexed-reader.js';
import { ReadModelSources } from './read-model-sources.js';

/** Every catalog of the log at one point in time. */
export interface Point {
  readonly readers: readonly IndexedReader[];
  /** Absent for the present. */
  readonly time?: number;
}

export interface Question {
  readonly graph: Graph;
  readonly sources: ReadModelSources;
  readonly findings: Findings;
}

/** Opens the graph of catalogs and jobs for each question about lineage or dependents. */
@Injectable()
export class Graphs {
  private readonly traces = new TraceCache();

  constructor(
    private readonly timeline: Timeline,
    private readonly stores: Stores,
    private readonly modules: ModuleRef,
  ) {}

  /** Revisions are each catalog's own, so beside one that is read at a revision the others are read at that commit's time. */
  async pointOf({ asOf, revision, consistency }: ReadOptions, own?: IndexedReader): Promise<Point> {
    const { log } = this.stores;
    const timeOfCommit = async ({ name, revision: commit }: IndexedReader): Promise<number> =>
      commit === NO_REVISION ? 0 : (await log.eventAt(name, commit)).metadata.timestamp;
    const time = own && revision !== undefined ? await timeOfCommit(own) : asOf;
    const names = (await log.names()).filter((name) => name !== own?.name);
    const others = await Promise.all(names.map((name) => this.timeline.reader(name, { asOf: time, consistency })));
    return { readers: own ? [own, ...others] : others, time };
  }

  async open({ readers, time }: Point, caller: Caller): Promise<Question> {
    const hosted = isPast({ asOf: time }) ? undefined : this.hostedFor(caller);
    const sources = new ReadModelSources(readers, this.timeline, this.stores.log, hosted);
    const jobs = await jobIndexOf(this.stores.jobs, time);
    return { graph: new Graph(sources, jobs, this.traces), sources, findings: new Findings(caller.rights, jobs) };
  }

  /** Over today's jobs and catalogs. With `own`, that catalog is as this reader has it. */
  async jobFinder(own?: IndexedReader): Promise<JobFinder> {
    const { readers } = await this.pointOf({}, own);
    return new JobSearch(
      await jobIndexOf(this.stores.jobs),
      new ReadModelSources(readers, this.timeline, this.stores.log),
    );
  }

  /** A gateway in this process opens catalogs of other types. One that is down makes its part of an answer unknown. */
  private hostedFor(caller: Caller): Pick<Queries, 'ask'> {
    return {
      ask: async (catalog, query) => {
        try {
          return await this.modules.get(ReadPort, { strict: false }).as(caller).ask(catalog, query);
        } catch (error) {
          throw hasCode(error, 'unavailable') ? unsupported(error.message) : error;
        }
      },
    };
  }
}

/** Whether the log can say that an object of this catalog does not exist. */
export async function knowsContents(reader: IndexedReader, isHosted?: boolean): Promise<boolean> {
  const descriptor = (await reader.catalog())?.definition;
  return isHosted !== true && (descriptor === undefined || holdsContents(descriptor));
}
