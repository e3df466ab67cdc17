import { setImmediate as nextTurn } from 'node:timers/promises';
import { NO_REVISION, quoteName, type RecordedEvent, unavailable } from '#domain';
import { type CatalogLog, type Checkpoint, NOTICES, SharedCalls } from '#events';
import type { Logger } from '#server';
import type { ReadModel } from '../read-model/read-model.js';

/** Hints from the log can be lost. */
const POLL_MS = 5000;

/** Commits that no read is waiting for gather this long, and are then projected together. */
const GATHER_MS = 250;

export interface ProjectionObserver {
  /** The read model has proved to be behind where it was, as after a failover of its database. */
  onSetback(): void;
  /** These are about to be projected. Those that another node projects first may never be shown. */
  onEvents(catalog: string, events: readonly RecordedEvent[]): void;
}

/** Keeps the read model up with the log: in the background, and at once for a read that needs it. */
export class Projector {
  /** The read model is at least this far. Another node may have taken it further. */
  private readonly checkpoints = new Map<string, Checkpoint>();
  private readonly heads = new SharedCalls((catalog) => this.log.head(catalog));
  private readonly steps = new SharedCalls((catalog) => this.step(catalog));
  /** One at a time, since a slow answer that came after a later one would look like a setback. */
  private readonly reloads = new SharedCalls((catalog) => this.reload(catalog));
  private readonly gathering = new Map<string | undefined, NodeJS.Timeout>();
  private stopFollowing?: () => void;
  private isStopped = false;

  constructor(
    private readonly log: CatalogLog,
    private readonly model: ReadModel,
    private readonly timeoutMs: number,
    private readonly logger: Logger,
    private readonly observer?: ProjectionObserver,
  ) {}

  start(): void {
    const unwatch = this.log.watch((catalog) => catalog !== NOTICES && this.followSoon(catalog));
    const poll = setInterval(() => this.followSoon(undefined), POLL_MS);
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

  /** How far the read model is known to be, without asking the log. */
  async position(catalog: string): Promise<Checkpoint> {
    return this.checkpoints.get(catalog) ?? this.reloads.next(catalog);
  }

  /** A checkpoint that includes every commit acknowledged before this call, or `unavailable`. Never a stale one. */
  async catchUp(catalog: string): Promise<Checkpoint> {
    const head = await this.heads.next(catalog);
    const position = await this.position(catalog);
    if (position.revision >= head) return position;

    const deadline = AbortSignal.timeout(this.timeoutMs);
    const late = new Promise<undefined>((resolve) => deadline.addEventListener('abort', () => resolve(undefined)));
    const reached = (await Promise.race([this.reach(catalog, head, deadline), late])) ?? (await this.position(catalog));
    if (reached.revision >= head) return reached;
    throw unavailable(
      `The read model of catalog ${quoteName(catalog)} is at revision ${reached.revision} of ${head}. ` +
        'Try again shortly, or pass consistency=eventual to accept an older answer.',
    );
  }

  private async reach(catalog: string, head: number, deadline?: AbortSignal): Promise<Checkpoint> {
    let position = await this.position(catalog);
    while (position.revision < head && !deadline?.aborted && !this.isStopped) {
      position = await this.steps.current(catalog);
      // The embedded stores never wait, so a long replay would otherwise stall every request.
      if (position.revision < head) await nextTurn();
    }
    return position;
  }

  private async step(catalog: string): Promise<Checkpoint> {
    const { revision } = await this.position(catalog);
    const commits = this.log.ownAppends.after(catalog, revision) ?? (await this.log.readCommits(catalog, revision));
    this.observer?.onEvents(catalog, commits);
    await this.model.project(catalog, commits);
    return this.reloads.next(catalog);
  }

  private async reload(catalog: string): Promise<Checkpoint> {
    const stored = await this.model.checkpoint(catalog);
    if (stored.revision < (this.checkpoints.get(catalog)?.revision ?? NO_REVISION)) this.observer?.onSetback();
    if (stored.revision === NO_REVISION) this.checkpoints.delete(catalog);
    else this.checkpoints.set(catalog, stored);
    return stored;
  }

  /** `undefined` stands for every catalog. */
  private followSoon(catalog: string | undefined): void {
    if (this.gathering.has(catalog)) return;
    const follow = (): void => {
      this.gathering.delete(catalog);
      void (catalog === undefined ? this.followAll() : this.follow(catalog));
    };
    this.gathering.set(catalog, setTimeout(follow, GATHER_MS));
  }

  private async followAll(): Promise<void> {
    try {
      for (const catalog of await this.log.names()) if (!this.isStopped) await this.follow(catalog);
    } catch (error) {
      this.logger.failure('The projection cannot list the catalogs', error);
    }
  }

  private async follow(catalog: string): Promise<void> {
    try {
      await this.reloads.next(catalog);
      await this.reach(catalog, await this.heads.next(catalog));
    } catch (error) {
      this.logger.failure('The projection is stuck', error, { catalog });
    }
  }
}
