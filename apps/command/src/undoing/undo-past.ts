import {
  ALL_KINDS,
  type CatalogModificationEvent,
  type CatalogState,
  changeOf,
  findObject,
  findTable,
  isOfObject,
  NO_REVISION,
  type ObjectPath,
  type RecordedEvent,
  Replay,
  type Undoing,
  type Vault,
} from '#domain';
import { type CatalogLog, checkDates, withPackedColumns } from '#events';
import { Pacer } from '#pacing';
import type { ReadModelPort } from '#server';

const EVENTS_PER_READ = 1000;

/**
 * Reads from the log what an undo needs of the past. For an undo of one object, a read model in this process says
 * which events those are. Any other undo replays the whole stream.
 */
export class UndoPast {
  replay: Replay;
  /** While the replay holds only the objects that have had these names. */
  private names?: readonly ObjectPath[];
  private dates = { timestamp: 0, hasClock: false };

  constructor(
    private readonly catalog: string,
    private readonly command: Undoing,
    private readonly log: CatalogLog,
    private readonly vault?: Vault,
  ) {
    this.replay = new Replay(catalog, command, vault);
  }

  /** Refuses a restore to a time, if the stream's commits were dated by a wrong clock. */
  async read(readModel?: ReadModelPort): Promise<void> {
    const { catalog, command, log } = this;
    const asOf = command.type === 'Restore' ? command.asOf : undefined;
    const path = readModel && (await this.onlyObject());
    // A write must not fail for want of the read model.
    const found = path && (await readModel.findEvents(catalog, path, asOf).catch(() => undefined));
    if (found) {
      await this.follow(found.revisions);
      this.replay.skipTo(found.upTo);
      this.names = found.names;
    }
    await this.follow(between(this.replay.now.revision, await log.head(catalog)));
    if (asOf !== undefined) await checkDates(log, catalog, this.dates);
  }

  /** Brings the replay up to a ledger. The log has the last word, so a part that disagrees with it is given up. */
  async reach(revision: number, state: CatalogState): Promise<void> {
    await this.follow(between(this.replay.now.revision, revision));
    if (!this.names || this.names.every((path) => agreeOn(path, state, this.replay.now.state))) return;
    this.names = undefined;
    this.replay = new Replay(this.catalog, this.command, this.vault);
    await this.follow(between(NO_REVISION, revision));
  }

  /** The events at these rising revisions. Those that follow each other are read together. */
  async *eventsAt(revisions: readonly number[]): AsyncGenerator<RecordedEvent> {
    const pacer = new Pacer();
    for (let index = 0; index < revisions.length;) {
      const first = revisions[index] ?? 0;
      let length = 1;
      while (length < EVENTS_PER_READ && revisions[index + length] === first + length) length++;
      for (const recorded of await this.log.readOn(this.catalog, first - 1, length)) {
        index++;
        yield recorded;
      }
      await pacer.share();
    }
  }

  private async follow(revisions: readonly number[]): Promise<void> {
    const pacer = new Pacer();
    let commit: RecordedEvent[] = [];
    for await (const { revision, event, metadata } of this.eventsAt(revisions)) {
      if (metadata.commitRevision !== commit[0]?.metadata.commitRevision) {
        await pacer.run(this.replay.follow(commit));
        commit = [];
      }
      commit.push({ revision, event: withPackedColumns(event), metadata });
      this.dates = { timestamp: metadata.timestamp, hasClock: this.dates.hasClock || metadata.clock !== undefined };
    }
    await pacer.run(this.replay.follow(commit));
  }

  /** A name of the one object that the undo is about, if it is about no other. */
  private async onlyObject(): Promise<ObjectPath | undefined> {
    const { catalog, command, log } = this;
    if (command.type === 'Restore') {
      const { database, name } = command;
      return database === undefined || name === undefined ? undefined : { database, name };
    }
    const [named] = await log.read(catalog, command.revision - 1, 1);
    const subject = named && objectOf(named.event);
    if (!subject) return undefined;
    const { commitRevision } = named.metadata;
    for (let revision = commitRevision; revision > commitRevision - EVENTS_PER_READ; revision--) {
      const { event, metadata } = await log.eventAt(catalog, revision);
      if (metadata.commitRevision !== commitRevision) return subject.path;
      if (objectOf(event)?.id !== subject.id) break;
    }
    return undefined;
  }
}

/** The revisions after the first, up to the second. */
export function between(after: number, upTo: number): number[] {
  return Array.from({ length: upTo - after }, (_, index) => after + 1 + index);
}

/** Partitions and statistics count as their table. */
function objectOf(event: CatalogModificationEvent): { readonly id: string; readonly path: ObjectPath } | undefined {
  if ('tableId' in event && 'path' in event) return { id: event.tableId, path: event.path };
  const change = changeOf(event);
  return isOfObject(change) ? change : undefined;
}

function agreeOn(path: ObjectPath, ...states: [CatalogState, CatalogState]): boolean {
  const [one, other] = states.map((state) => {
    const entries = [state.databases.get(path.database), ...ALL_KINDS.map((kind) => findObject(state, kind, path))];
    return [
      ...entries.flatMap((entry) => [entry?.id, entry?.revision]),
      findTable(state, path)?.partitions.size,
    ].join();
  });
  return one === other;
}
