import { EventEmitter } from 'node:events';
import { type FeedEvent, type JobEventType, NO_REVISION, toCloudEvent, unavailable } from '#domain';
import { type CatalogLog, type JobLog } from '#events';
import { headOf, JOBS, type Positions } from '../feeds.js';

/** An event on its way. It travels as text, so that no listener can alter what another one gets. */
export interface Parcel {
  readonly id: string;
  readonly type: FeedEvent['type'] | JobEventType;
  /** `JOBS` for an event of the jobs. */
  readonly catalog: string;
  readonly revision: number;
  readonly breaking?: boolean;
  /** The CloudEvent, or in the feed of jobs the recorded event. Both are masked. */
  readonly json: string;
}

export interface Batch {
  readonly parcels: readonly Parcel[];
  /** False once a redaction or a rewind of the log has come since the parcels were read. */
  isCurrent(): Promise<boolean>;
}

const BATCH_SIZE = 500;

/**
 * How far each feed may be delivered. News of that can come in any order, and any number of times. The events themselves
 * are taken from the log, since a copy in Kafka may hold a text that has been redacted or a commit that has been lost.
 */
export class Arrivals {
  private readonly reached = new Map<string, number>();
  private readonly news = new EventEmitter<{ arrival: [feed: string] }>().setMaxListeners(0);

  constructor(
    private readonly log: CatalogLog,
    private readonly jobs: Pick<JobLog, 'read'>,
  ) {}

  get heads(): Positions {
    return this.reached;
  }

  announce(feed: string, revision: number): void {
    if (revision <= this.headOf(feed)) return;
    this.reached.set(feed, revision);
    this.news.emit('arrival', feed);
  }

  /** Returns the way to stop. */
  watch(onArrival: (feed: string) => void): () => void {
    this.news.on('arrival', onArrival);
    return () => this.news.off('arrival', onArrival);
  }

  headOf(feed: string): number {
    return this.reached.get(feed) ?? NO_REVISION;
  }

  /** Some of the events that follow `position`, with no gaps. There are none if the log has lost what was announced. */
  async after(feed: string, position: number): Promise<Batch> {
    const view = await this.view();
    return { parcels: await this.read(feed, position), isCurrent: async () => view === (await this.view()) };
  }

  private async view(): Promise<string> {
    await this.log.maskings.recent();
    return this.log.view;
  }

  private async read(feed: string, position: number): Promise<Parcel[]> {
    const count = Math.min(this.headOf(feed) - position, BATCH_SIZE);
    if (count <= 0) return [];
    const parcels = await (feed === JOBS ? this.readJobs(position, count) : this.readEvents(feed, position, count));
    if (parcels.length === 0) await this.retract(feed, position);
    return parcels;
  }

  private async readEvents(feed: string, position: number, count: number): Promise<Parcel[]> {
    const { log } = this;
    const events = log.ownAppends.after(feed, position)?.slice(0, count) ?? (await log.read(feed, position, count));
    return events.map((recorded) => {
      const event = toCloudEvent(log.id, feed, log.withStatement(feed, recorded));
      const { id, type, data } = event;
      const { catalog, revision, breaking } = data;
      return { id, type, catalog, revision, breaking, json: JSON.stringify(event) };
    });
  }

  private async readJobs(position: number, count: number): Promise<Parcel[]> {
    return (await this.jobs.read(position, count)).map(({ revision, event, metadata }) => {
      const json = JSON.stringify({ revision, event, metadata });
      return { id: `job-${revision}`, type: event.type, catalog: JOBS, revision, json };
    });
  }

  /** So that the commits which are given the lost revisions count as news. */
  private async retract(feed: string, position: number): Promise<void> {
    const head = await headOf(this.log, feed);
    if (head > position) throw unavailable(`The event log does not show revision ${position + 1} yet.`);
    this.reached.set(feed, head);
  }
}
