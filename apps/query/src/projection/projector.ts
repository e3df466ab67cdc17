import { setImmediate as nextTurn } from 'node:timers/promises';
import { NO_REVISION, quoteName, type RecordedEvent, unavailable } from '#domain';
import { type CatalogLog, NOTICES, SharedCalls } from '#events';
import type { Logger } from '#server';
import { aheadOfLog } from '../read-model/provenance.js';
import type { ReadModel, StoredPosition } from '../read-model/read-model.js';

/** Hints from the log can be lost. */
const POLL_MS = 5000;

/** A poll asks about this many catalogs, and the next goes on from there. */
const CATALOGS_PER_POLL = 200;

/** Commits that no read is waiting for gather this long, and are then projected together. */
const GATHER_MS = 250;

/** To project this many events takes long enough that a read had better not wait for it. */
const LONG_LAG = 100;

/** How far the read model is. The log held that commit, in this generation of it. */
export interface Position extends StoredPosition {
  readonly catalog: string;
  readonly generation: number;
}

/** Is shown the events that are about to be projected. Those that another node projects first may never be. */
export type OnEvents = (catalog: string, events: readonly RecordedEvent[]) => void;

/** Keeps the read model up with the log: in the background, and at once for a read that needs it. */
export class Projector {
  /** Where the read model was last seen. Another node may have taken it further, and a failover back. */
  private readonly positions = new Map<string, Position>();
  /** The commit that was last handed to the read model, which is known to be the log's. */
  private readonly handedOver = new Map<string, Pick<Position, 'commandId' | 'generation'>>();
  /** Why the read model cannot follow a catalog, for as long as that lasts. */
  private readonly troubles = new Map<string, Error>();
  private readonly heads = new SharedCalls((catalog) => this.log.head(catalog));
  private readonly steps = new SharedCalls((catalog) => this.step(catalog));
  /** One at a time, since a slow answer that came after a later one would take the position back. */
  private readonly reloads = new SharedCalls((catalog) => this.reload(catalog));
  private readonly gathering = new Map<string | undefined, NodeJS.Timeout>();
  private stopFollowing?: () => void;
  private isStopped = false;
  private polled = 0;
  private longReaches = 0;
  private meeting?: Promise<void>;

  constructor(
    private readonly log: CatalogLog,
    private readonly model: ReadModel,
    private readonly timeoutMs: number,
    private readonly logger: Logger,
    private readonly onEvents?: OnEvents,
  ) {}

  start(): void {
    const unwatch = this.log.watch((catalog) => catalog !== NOTICES && this.followSoon(catalog));
    const poll = setInterval(() => void this.poll(), POLL_MS);
    this.stopFollowing = () => {
      unwatch();
      clearInterval(poll);
    };
    this.followSoon(undefined);
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    this.stopFollowing?.();
    for (const timer of this.gathering.values()) clearTimeout(timer);
    await this.steps.finish();
    await this.reloads.finish();
  }

  /** Throws if the read model is another log's, is ahead of this one, or takes no writes. */
  async check(): Promise<void> {
    await this.model.checkpoint(NOTICES);
    for (const trouble of this.troubles.values()) throw trouble;
  }

  /** How far the read model is known to be, without asking the log. */
  async position(catalog: string): Promise<Position> {
    const known = this.positions.get(catalog);
    return known?.generation === this.log.generation ? known : this.reloads.next(catalog);
  }

  /** Throws unless all that the read model holds of a catalog is in the log. */
  async confirm(catalog: string): Promise<void> {
    await this.reloads.next(catalog);
  }

  /** When the read model has proved not to be where it was. */
  forget(catalog: string): void {
    this.positions.delete(catalog);
  }

  /** Whether it would take long to get to this head. SQLite has one writer, so any catalog's long lag may cause that. */
  isFarFrom(head: number, { revision }: Position): boolean {
    return head - revision >= LONG_LAG || this.longReaches > 0;
  }

  /** A position that includes every commit acknowledged before this call, or `unavailable`. Never a stale one. */
  catchUp(catalog: string): Promise<Position> {
    return this.catchUpTo(catalog, () => false);
  }

  /** The same, but it settles for a position that `suffices`, once the log has shown that it still holds it. */
  async catchUpTo(catalog: string, suffices: (position: Position, head: number) => boolean): Promise<Position> {
    const head = await this.heads.next(catalog);
    const position = await this.position(catalog);
    if (position.revision >= head || suffices(position, head)) return position;

    const deadline = AbortSignal.timeout(this.timeoutMs);
    const late = new Promise<undefined>((resolve) => deadline.addEventListener('abort', () => resolve(undefined)));
    const reached = (await Promise.race([this.reach(catalog, head, deadline), late])) ?? (await this.position(catalog));
    if (reached.revision >= head) return reached;
    throw unavailable(
      `The read model of catalog ${quoteName(catalog)} is at revision ${reached.revision} of ${head}. ` +
        'Try again shortly, or pass consistency=eventual to accept an older answer.',
    );
  }

  private async reach(catalog: string, head: number, deadline?: AbortSignal): Promise<Position> {
    const { generation } = this.log;
    let position = await this.position(catalog);
    const isLong = head - position.revision >= LONG_LAG;
    if (isLong) this.longReaches++;
    try {
      // A log that has gone back may never get to that head again.
      while (position.revision < head && !deadline?.aborted && !this.isStopped && generation === this.log.generation) {
        position = await this.steps.current(catalog);
        // The embedded stores never wait, so a long replay would otherwise stall every request.
        if (position.revision < head) await nextTurn();
      }
      return position;
    } finally {
      if (isLong) this.longReaches--;
    }
  }

  private async step(catalog: string): Promise<Position> {
    const from = await this.position(catalog);
    const { revision, generation } = from;
    const commits = this.log.ownAppends.after(catalog, revision) ?? (await this.log.readCommits(catalog, revision));
    const last = commits.at(-1);
    if (last && generation === this.log.generation) {
      this.onEvents?.(catalog, commits);
      this.handedOver.set(catalog, { commandId: last.metadata.commandId, generation });
      await this.model.project(catalog, commits, from).catch((error: unknown) => {
        this.troubles.set(catalog, error as Error);
        throw error;
      });
    }
    this.troubles.delete(catalog);
    return this.reloads.next(catalog);
  }

  private async reload(catalog: string): Promise<Position> {
    const { generation } = this.log;
    const stored = await this.model.checkpoint(catalog).catch((error: unknown) => {
      if (this.model.isForeign) this.positions.clear();
      throw error;
    });
    const isKnown = [this.positions.get(catalog), this.handedOver.get(catalog)].some(
      (known) => known?.generation === generation && known.commandId === stored.commandId,
    );
    if (stored.revision !== NO_REVISION && !isKnown && !(await this.log.holds(catalog, stored))) {
      const trouble = aheadOfLog(catalog);
      this.forget(catalog);
      this.troubles.set(catalog, trouble);
      throw trouble;
    }
    if (generation !== this.log.generation) return this.reload(catalog);

    const position = { ...stored, catalog, generation };
    if (stored.commandId !== this.positions.get(catalog)?.commandId) this.troubles.delete(catalog);
    if (stored.revision === NO_REVISION) this.forget(catalog);
    else this.positions.set(catalog, position);
    return position;
  }

  /** `undefined` stands for the catalogs that have not been met. */
  private followSoon(catalog: string | undefined): void {
    if (this.gathering.has(catalog) || this.isStopped) return;
    const follow = (): void => {
      this.gathering.delete(catalog);
      void (catalog === undefined ? this.meetNew() : this.follow(catalog));
    };
    this.gathering.set(catalog, setTimeout(follow, GATHER_MS));
  }

  /** One pass at a time, since the first may be over thousands of catalogs. */
  private meetNew(): Promise<void> {
    if (this.meeting) this.followSoon(undefined);
    return (this.meeting ??= this.followSome((names) => names.filter((name) => !this.positions.has(name))).finally(
      () => (this.meeting = undefined),
    ));
  }

  private poll(): Promise<void> {
    return this.followSome((names) => {
      // A log that has gone back may no longer name a catalog that the read model holds.
      const all = [...new Set([...names, ...this.positions.keys()])];
      const from = this.polled < all.length ? this.polled : 0;
      this.polled = from + CATALOGS_PER_POLL;
      return new Set([...this.troubles.keys(), ...all.slice(from, this.polled)]);
    });
  }

  private async followSome(pick: (names: string[]) => Iterable<string>): Promise<void> {
    try {
      for (const catalog of pick(await this.log.names())) if (!this.isStopped) await this.follow(catalog);
    } catch (error) {
      this.logger.failure('The projection cannot list the catalogs', error);
    }
  }

  private async follow(catalog: string): Promise<void> {
    try {
      const head = await this.heads.next(catalog);
      await this.reloads.next(catalog);
      await this.reach(catalog, head);
    } catch (error) {
      this.logger.failure('The projection is stuck', error, { catalog });
    }
  }
}
