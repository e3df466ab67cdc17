import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { databaseOfEvent, narrowBreaks, NO_REVISION, type NoticeScope, type RecordedEvent, type Rights } from '#domain';
import { NOTICES, Stores } from '#events';

const EVENTS_PER_READ = 1000;

/** Consecutive events of one commit that record the same statement. */
interface Run {
  readonly first: number;
  readonly last: number;
  readonly databases: Set<string | undefined>;
}

/** The rights to narrow a catalog's events by, unless they show all of them. */
export function narrowingOf(rights: Rights, catalog: string): Rights | undefined {
  return rights.allows({ right: 'read', catalog }) ? undefined : rights;
}

/** The databases of a catalog that the caller sees, unless that is all of them. */
export function databasesSeenIn(catalog: string, rights: Rights): string[] | undefined {
  return narrowingOf(rights, catalog)?.permissions.flatMap(({ database }) =>
    database !== undefined && rights.sees({ catalog, database }) ? database : [],
  );
}

/** Narrows events to what a caller may know of them. */
@Injectable()
export class Narrowing {
  /** By commit, so that a large one is not read again for each page of it. */
  private readonly runs = new LRUCache<string, readonly Run[]>({
    maxSize: 100_000,
    sizeCalculation: (runs) => runs.reduce((size, { databases }) => size + databases.size, 1),
  });

  constructor(private readonly stores: Stores) {}

  /** The events that the caller sees. A message or a statement that also speaks of an event that it does not is left out. */
  async of(all: readonly RecordedEvent[], feed: string, rights: Rights): Promise<readonly RecordedEvent[]> {
    const events = all.map((recorded) => withBreaksSeen(recorded, rights));
    if (feed === NOTICES) return events.filter((notice) => isNoticeShown(notice, rights));
    if (!narrowingOf(rights, feed)) return events;

    const sees = (database: string | undefined): boolean => rights.sees({ catalog: feed, database });
    const isSeen = ({ databases }: Run): boolean => [...databases].every(sees);
    const atHand = new Map(events.map((recorded) => [recorded.revision, recorded]));
    const hiddenRuns = new Map<number, readonly Run[]>();
    const shown: RecordedEvent[] = [];
    for (const recorded of events.filter(({ event }) => sees(databaseOfEvent(event)))) {
      const { revision, metadata } = recorded;
      const hidden =
        hiddenRuns.get(metadata.commitRevision) ??
        (await this.runsOf(feed, recorded, atHand)).filter((run) => !isSeen(run));
      hiddenRuns.set(metadata.commitRevision, hidden);
      const isShared = hidden.some(({ first, last }) => first <= revision && revision <= last);
      const statement = isShared ? undefined : metadata.statement;
      shown.push(
        hidden.length === 0 ? recorded : { ...recorded, metadata: { ...metadata, message: undefined, statement } },
      );
    }
    return shown;
  }

  private async runsOf(
    catalog: string,
    { metadata: { commitRevision, commandId } }: RecordedEvent,
    atHand: ReadonlyMap<number, RecordedEvent>,
  ): Promise<readonly Run[]> {
    const key = `${commandId} ${commitRevision}`;
    const known = this.runs.get(key);
    if (known) return known;

    const runs: Run[] = [];
    let later: string | undefined;
    for await (const { revision, event, metadata } of this.backFrom(catalog, commitRevision, atHand)) {
      if (metadata.commitRevision !== commitRevision) break;
      const run = metadata.statement === later ? runs.pop() : undefined;
      const databases = (run?.databases ?? new Set()).add(databaseOfEvent(event));
      runs.push({ first: revision, last: run?.last ?? revision, databases });
      later = metadata.statement;
    }
    this.runs.set(key, runs);
    return runs;
  }

  /** Newest first. Most commits have one event, so the reads begin small. */
  private async *backFrom(
    catalog: string,
    newest: number,
    atHand: ReadonlyMap<number, RecordedEvent>,
  ): AsyncGenerator<RecordedEvent> {
    for (let revision = newest, size = 1; revision > NO_REVISION; size = Math.min(size * 2, EVENTS_PER_READ)) {
      const known = atHand.get(revision);
      const after = known ? revision - 1 : Math.max(NO_REVISION, revision - size);
      const batch = known ? [known] : [];
      while (after + batch.length < revision) {
        const next = after + batch.length;
        batch.push(...(await this.stores.log.readOn(catalog, next, revision - next)));
      }
      yield* batch.reverse();
      revision = after;
    }
  }
}

/** What a change breaks may lie in other catalogs, so even a reader of this whole catalog may not know all of it. */
function withBreaksSeen(recorded: RecordedEvent, rights: Rights): RecordedEvent {
  const { metadata } = recorded;
  return metadata.breaks
    ? { ...recorded, metadata: { ...metadata, breaks: narrowBreaks(metadata.breaks, rights) } }
    : recorded;
}

/** A notice names its own catalog. */
function isNoticeShown({ event, metadata }: RecordedEvent, rights: Rights): boolean {
  const { catalog = NOTICES } = (metadata as { notice?: NoticeScope }).notice ?? {};
  return rights.sees({ catalog, database: databaseOfEvent(event) });
}
