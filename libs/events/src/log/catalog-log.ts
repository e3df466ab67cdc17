import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  type CatalogModificationEvent,
  endsCommit,
  type EventMetadata,
  NO_REVISION,
  type RecordedEvent,
  unavailable,
  type Work,
} from '#domain';
import { inTurns } from '#pacing';
import type { MendedDates } from '../dates/mended-dates.js';
import type { MaskedEvent, Masking } from '../masking/masking.js';
import { AS_STORED, type Maskings } from '../masking/maskings.js';
import { type CatalogNameRegistered, decode, type Decoded, encode } from './codec.js';
import { type AppendOutcome, type EventLog, type LogEntry, READ_BUDGET_BYTES, type StoredEntry } from './event-log.js';
import { appendSurely, behindItsHead, reaching } from './failures.js';
import { readIdentity } from './identity.js';
import { OwnAppends } from './own-appends.js';
import { Conflict, retryConflicts } from './retrying.js';
import { IDENTITY_STREAM, JOBS_STREAM, NOTICES, REGISTRY_STREAM, streamOf } from './streams.js';
import { WriteProbe } from './write-probe.js';

const READ_BATCH_SIZE = 1000;

/** Where leases and positions are kept. A failure of the store becomes `unavailable`. */
export type Registers = Pick<EventLog, 'readRegister' | 'writeRegister' | 'now' | 'isShared'>;

export type ReadEvent = Decoded<CatalogModificationEvent, EventMetadata> & MaskedEvent;

export function plainBytesOf(events: readonly ReadEvent[]): number {
  return events.reduce((sum, { plainBytes }) => sum + plainBytes, 0);
}

/** Whether a read stopped well short of its limits, and so at what was then the stream's end. */
export function reachedEnd(events: readonly ReadEvent[]): boolean {
  return events.length < READ_BATCH_SIZE && plainBytesOf(events) < READ_BUDGET_BYTES / 4;
}

/**
 * The catalogs' streams, as typed events, over any `EventLog`. A failure of the store becomes `unavailable`.
 * Every event is masked here as it is read, so nothing that is derived from one can show what is hidden today.
 */
export class CatalogLog {
  readonly ownAppends = new OwnAppends(() => this.view);
  readonly registers: Registers;
  private readonly namesByStream = new Map<string, string>();
  private registry = { head: NO_REVISION, generation: 0 };
  private readonly writes: WriteProbe;

  private constructor(
    /** Random, so that what was derived from one log is never taken for another's. */
    readonly id: string,
    private readonly store: EventLog,
    readonly maskings: Maskings,
    /** The log whose backup this one was recovered from. */
    readonly recoveredFrom?: string,
  ) {
    this.writes = new WriteProbe(store);
    this.registers = {
      isShared: store.isShared,
      readRegister: (name) => reaching(store.readRegister(name)),
      writeRegister: (name, expectedVersion, value) => reaching(store.writeRegister(name, expectedVersion, value)),
      now: () => this.now(),
    };
  }

  /** It reads events as they are stored. See `through`. */
  static async open(store: EventLog): Promise<CatalogLog> {
    return retryConflicts('its identity', async () => {
      const { logId, recovery } = await reaching(readIdentity(store));
      if (logId !== undefined) return new CatalogLog(logId, store, AS_STORED, recovery?.fromLogId);
      if (recovery) {
        throw unavailable(
          `The event log holds only part of the backup taken at ${recovery.takenAt}. ` +
            'Run "annalog recover" with that file again, or wait for it to finish.',
        );
      }
      const { entry } = encode({ type: 'LogCreated', logId: randomUUID() });
      await reaching(store.append(IDENTITY_STREAM, NO_REVISION, [entry]));
      return new Conflict(NO_REVISION);
    });
  }

  /** The same log, whose events are read through these maskings. */
  through(maskings: Maskings): CatalogLog {
    return new CatalogLog(this.id, this.store, maskings, this.recoveredFrom);
  }

  get maxAppendBytes(): number {
    return this.store.maxAppendBytes;
  }

  get isShared(): boolean {
    return this.store.isShared;
  }

  /** It grows when the log is seen to have gone back. Nothing that was read in an earlier one can be relied on. */
  get generation(): number {
    return this.store.generation ?? 0;
  }

  /** What is kept in memory of events holds for one view: one generation of the log, read through one masking. */
  get view(): string {
    return `${this.generation} ${this.maskings.current.version}`;
  }

  /** Tells when `generation` has grown. Returns the way to stop. */
  watchRewinds(onRewind: () => void): () => void {
    return this.store.watchRewinds?.(onRewind) ?? (() => undefined);
  }

  datesOf(catalog: string): MendedDates {
    return this.maskings.current.datesOf(streamOf(catalog));
  }

  /** Throws unless the store answers and, as far as is known, takes writes. */
  async check(): Promise<void> {
    await this.readRegistry();
    await this.writes.check();
  }

  now(): Promise<number> {
    return reaching(this.store.now());
  }

  head(catalog: string): Promise<number> {
    return reaching(this.store.head(streamOf(catalog)));
  }

  headOfJobs(): Promise<number> {
    return reaching(this.store.head(JOBS_STREAM));
  }

  /** Every name that a catalog has had, and perhaps a few whose creation then failed. */
  async names(): Promise<string[]> {
    await this.readRegistry();
    return [...this.namesByStream.values()];
  }

  /** Whether a catalog of this name would keep the number of names within `most`. */
  async hasRoomFor(catalog: string, most: number): Promise<boolean> {
    await this.readRegistry();
    return this.namesByStream.size < most || this.namesByStream.has(streamOf(catalog));
  }

  async append(catalog: string, expectedRevision: number, entries: readonly LogEntry[]): Promise<AppendOutcome> {
    if (expectedRevision === NO_REVISION && catalog !== NOTICES) await this.register(catalog);
    return this.writes.watch(appendSurely(this.store, streamOf(catalog), expectedRevision, entries));
  }

  /** Every event, up to what is the stream's end when it gets there. */
  events(catalog: string): AsyncGenerator<ReadEvent> {
    return readToEnd((after) => this.read(catalog, after));
  }

  /** Up to `limit` events that follow `after`: fewer if they are large, and none only at the stream's end. */
  async read(catalog: string, after: number, limit = READ_BATCH_SIZE): Promise<ReadEvent[]> {
    const stream = streamOf(catalog);
    const entries = await reaching(this.store.read(stream, after + 1, limit));
    const masking = await this.maskings.recent();
    return inTurns(decodeWithinBudget(stream, entries, masking));
  }

  /** Like `read`, for events that are known to exist. A replica that is behind has none, which is `unavailable`. */
  async readOn(catalog: string, after: number, limit: number): Promise<ReadEvent[]> {
    const events = await this.read(catalog, after, limit);
    return events.length > 0 ? events : [await this.eventAt(catalog, after + 1)];
  }

  /** Like `read`, but it ends only where a commit does. */
  async readCommits(catalog: string, after: number): Promise<ReadEvent[]> {
    const events = await this.read(catalog, after);
    for (let last = events.at(-1); last && !endsCommit(last); last = events.at(-1)) {
      await nextTurn();
      const missing = last.metadata.commitRevision - last.revision;
      const rest = await this.read(catalog, last.revision, Math.min(missing, READ_BATCH_SIZE));
      // A replica that is behind can show part of an append.
      if (rest.length === 0) return events.slice(0, events.findLastIndex(endsCommit) + 1);
      events.push(...rest);
    }
    return events;
  }

  async eventAt(catalog: string, revision: number): Promise<ReadEvent> {
    const stream = streamOf(catalog);
    const [entry] = await reaching(this.store.read(stream, revision, 1));
    if (!entry) throw unavailable(`The event log has no revision ${revision} in stream ${stream}.`);
    return decodeMasked(stream, entry, await this.maskings.recent());
  }

  /** The events at these revisions, or a leading part of them if they are large. */
  async eventsAt(catalog: string, revisions: readonly number[]): Promise<ReadEvent[]> {
    const events: ReadEvent[] = [];
    let bytes = 0;
    for (const revision of revisions) {
      const decoded = await this.eventAt(catalog, revision);
      events.push(decoded);
      if ((bytes += decoded.plainBytes) > READ_BUDGET_BYTES) break;
    }
    return events;
  }

  /**
   * An event as people are shown it. Printing a statement takes longer than deciding its event, and storing it doubles
   * the event's size, so that is left to the few reads that show one.
   */
  withStatement(catalog: string, recorded: RecordedEvent): RecordedEvent {
    const { event, metadata } = recorded;
    if (!metadata.printed) return recorded;
    return { ...recorded, metadata: { ...metadata, statement: this.maskings.current.printStatement(catalog, event) } };
  }

  /** Whether a commit that something was derived from is in this log. It is not after a return to an older backup. */
  async holds(catalog: string, { revision, commandId }: { revision: number; commandId: string }): Promise<boolean> {
    const stream = streamOf(catalog);
    const [entry] = await reaching(this.store.read(stream, revision, 1));
    return entry !== undefined && decode<object, EventMetadata>(stream, entry).metadata.commandId === commandId;
  }

  /** Hints that a catalog or `NOTICES` has new events. `undefined` is a catalog that `names` has not yet seen. */
  watch(onAppend: (catalog: string | undefined) => void): () => void {
    return this.store.watch((stream) => {
      if (stream !== JOBS_STREAM) onAppend(stream === streamOf(NOTICES) ? NOTICES : this.namesByStream.get(stream));
    });
  }

  /** Hints that the stream of jobs has new events. */
  watchJobs(onAppend: () => void): () => void {
    return this.store.watch((stream) => {
      if (stream === JOBS_STREAM) onAppend();
    });
  }

  private async readRegistry(): Promise<void> {
    const head = await reaching(this.store.head(REGISTRY_STREAM));
    if (this.registry.generation !== this.generation) {
      this.registry = { head: NO_REVISION, generation: this.generation };
      this.namesByStream.clear();
    }
    const { registry } = this;
    while (registry.head < head) {
      const entries = await reaching(this.store.read(REGISTRY_STREAM, registry.head + 1, READ_BATCH_SIZE));
      if (entries.length === 0) throw behindItsHead();
      for (const entry of entries) {
        const { name } = decode<CatalogNameRegistered>(REGISTRY_STREAM, entry).event;
        this.namesByStream.set(streamOf(name), name);
        registry.head = Math.max(registry.head, entry.revision);
      }
    }
  }

  private register(name: string): Promise<void> {
    return retryConflicts('the list of catalogs', async () => {
      await this.readRegistry();
      if (this.namesByStream.has(streamOf(name))) return undefined;
      const { head } = this.registry;
      const { entry } = encode({ type: 'CatalogNameRegistered', name });
      const outcome = await reaching(this.store.append(REGISTRY_STREAM, head, [entry]));
      return outcome === 'appended' ? undefined : new Conflict(head);
    });
  }
}

/** `read` gives some of the events that follow a revision, and none only at the stream's end. */
export async function* readToEnd<Event extends { readonly revision: number }>(
  read: (after: number) => Promise<Event[]>,
): AsyncGenerator<Event> {
  for (let batch = await read(NO_REVISION); batch.length > 0; batch = await read(batch.at(-1)?.revision ?? Infinity)) {
    yield* batch;
    // The embedded log never waits, so a long stream would otherwise stall every request.
    await nextTurn();
  }
}

function* decodeWithinBudget(stream: string, entries: readonly StoredEntry[], masking: Masking): Work<ReadEvent[]> {
  const events: ReadEvent[] = [];
  let bytes = 0;
  for (const entry of entries) {
    const decoded = decodeMasked(stream, entry, masking);
    events.push(decoded);
    if ((bytes += decoded.plainBytes) > READ_BUDGET_BYTES) break;
    yield;
  }
  return events;
}

function decodeMasked(stream: string, entry: StoredEntry, masking: Masking): ReadEvent {
  const decoded = decode<CatalogModificationEvent, EventMetadata>(stream, entry);
  const { timestamp, clock } = decoded.metadata;
  const read = masking.apply(masking.datesOf(stream).apply(decoded));
  return Object.assign(read, { masking: masking.version, stored: { timestamp, clock } });
}
