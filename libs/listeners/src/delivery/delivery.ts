import { setImmediate as nextTurn } from 'node:timers/promises';
import { abbreviate, type ListenerLogger, messageOf, NO_REVISION, SecretPolicy, unavailable } from '#domain';
import { Alarm } from '#events';
import { follows } from '../feeds.js';
import type { Lease } from '../progress/lease.js';
import { backoffMs, pause, unlessAborted } from '../waiting.js';
import type { Arrivals, Parcel } from './arrivals.js';
import type { Parcels, Subscriber } from './subscriber.js';

/** How long a call in progress may go on after a stop, so that a clean restart repeats nothing. */
export const GRACE_MS = 1500;

const LEASE_CHECK_MS = 100;
const IDLE_MS = 60_000;
const LONGEST_ERROR = 1000;

/** The one delivery loop. Feeds take turns, a batch at a time. An event that fails is tried until it is taken. */
export class Delivery {
  constructor(
    private readonly subscriber: Subscriber,
    private readonly arrivals: Arrivals,
    private readonly lease: Lease,
    private readonly logger: ListenerLogger,
    private readonly signal: AbortSignal,
  ) {}

  /** Runs until the signal, and never throws. */
  async run(): Promise<void> {
    const alarm = new Alarm(this.signal);
    const turns = new Set<string>();
    const enqueue = (feed: string): void => {
      if (!follows(this.subscriber.catalogs, feed) || this.arrivals.headOf(feed) <= this.positionIn(feed)) return;
      turns.add(feed);
      alarm.ring();
    };
    const unwatch = this.arrivals.watch(enqueue);
    // The feed on which the last holder was failing goes first, so that the trouble does not seem to be over.
    for (const feed of [this.lease.trouble?.at?.[0] ?? [], ...this.arrivals.heads.keys()].flat()) enqueue(feed);

    while (!this.signal.aborted) {
      const [feed] = turns;
      if (feed === undefined) {
        await alarm.wait(IDLE_MS);
        continue;
      }
      await this.deliverBatch(feed);
      turns.delete(feed);
      enqueue(feed);
    }
    unwatch();
  }

  private async deliverBatch(feed: string): Promise<void> {
    let parcels = (await this.persist(feed, undefined, () => this.fetch(feed))) ?? [];
    while (isNonEmpty(parcels)) {
      const offered = parcels;
      const taken = await this.persist(feed, offered[0], (signal) => this.subscriber.take(feed, offered, signal));
      if (taken === undefined) return;
      this.lease.positions.set(feed, offered[0].revision + taken - 1);
      this.lease.endTrouble();
      parcels = offered.slice(taken);
      // With the embedded log and a listener that awaits nothing, a long replay would otherwise hold up DDL.
      await nextTurn();
    }
  }

  private async fetch(feed: string): Promise<readonly Parcel[]> {
    const position = this.positionIn(feed);
    const parcels = await this.arrivals.after(feed, position);
    if (parcels.length === 0) throw unavailable(`The event log does not show revision ${position + 1} yet.`);
    return parcels;
  }

  /** Tries until it works. Returns `undefined` if the loop is stopped first. */
  private async persist<T>(feed: string, parcel: Parcel | undefined, work: Work<T>): Promise<T | undefined> {
    for (let attempts = 1; await this.untilLeaseIsValid(); attempts++) {
      try {
        return await this.attempt(work);
      } catch (error) {
        if (!this.signal.aborted) this.report(error, attempts, feed, parcel);
        await pause(backoffMs(attempts, this.subscriber.maxBackoffMs), this.signal);
      }
    }
    return undefined;
  }

  private async untilLeaseIsValid(): Promise<boolean> {
    while (!this.lease.isValid && (await pause(LEASE_CHECK_MS, this.signal)));
    return !this.signal.aborted;
  }

  private async attempt<T>(work: Work<T>): Promise<T> {
    const { timeoutMs } = this.subscriber;
    const call = new AbortController();
    const giveUp = (): void => call.abort(unavailable(`There was no answer within ${timeoutMs} ms.`));
    const timers = [setTimeout(giveUp, timeoutMs)];
    const hurry = (): void => void timers.push(setTimeout(giveUp, GRACE_MS));
    this.signal.addEventListener('abort', hurry, { once: true });
    try {
      return await unlessAborted(work(call.signal), call.signal);
    } finally {
      timers.forEach(clearTimeout);
      this.signal.removeEventListener('abort', hurry);
    }
  }

  private report(error: unknown, attempts: number, feed: string, parcel: Parcel | undefined): void {
    // A listener's error may well quote the URL of its database.
    const text = messageOf(error);
    const message = abbreviate(new SecretPolicy().concealText(text) ?? text, LONGEST_ERROR);
    const where = parcel && { event: parcel.id, at: [feed, parcel.revision] as const };
    this.lease.trouble = { message, time: new Date().toISOString(), attempts, ...where, isOver: false };
    const fields = { listener: this.subscriber.name, event: parcel?.id, attempts };
    this.logger.failure('A delivery failed, and will be tried again', unavailable(message), fields);
  }

  private positionIn(feed: string): number {
    return this.lease.positions.get(feed) ?? NO_REVISION;
  }
}

type Work<T> = (signal: AbortSignal) => Promise<T>;

function isNonEmpty(parcels: readonly Parcel[]): parcels is Parcels {
  return parcels.length > 0;
}
