import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  AnnalogError,
  type CatalogState,
  isUndoing,
  mayBreakUsers,
  type NameInLog,
  nameInLog,
  NO_REVISION,
  quoteName,
  rateLimited,
  SYSTEM,
  tooLarge,
  type UndoResult,
  type WriteResult,
} from '#domain';
import {
  advance,
  type CatalogLog,
  Conflict,
  type Ledger,
  plainBytesOf,
  reachedEnd,
  type ReadEvent,
  retryConflicts,
} from '#events';
import { inTurns } from '#pacing';
import { ReadModelPort } from '#server';
import { commitUndoing, type UndoWriter } from '../undoing/commit-undoing.js';
import { BackPressure } from './back-pressure.js';
import type { CommitClock } from './commit-clock.js';
import { newAllowance } from './commit-meter.js';
import { Fairness } from './fairness.js';
import { StillJudging } from './find-broken-jobs.js';
import { Group, type GroupTools, type Submission } from './group.js';
import type { LedgerKeeper } from './ledger-keeper.js';
import { ReferringCatalogs } from './referring-catalogs.js';
import type { WriteMetrics } from './write-metrics.js';

/** A group that has taken this long to decide takes no more, so that its first writers are answered. */
const GROUP_MS = 50;

/** A batch of this many is a large commit. */
const MANY_COMMANDS = 100;

export interface WriterTools extends GroupTools {
  readonly log: CatalogLog;
  readonly clock: CommitClock;
  readonly ledgers: LedgerKeeper;
  readonly metrics: WriteMetrics;
  readonly referring: Pick<ReferringCatalogs, 'of'>;
  readonly queueLength: number;
  readonly catalogNames: number;
  readonly readModel?: ReadModelPort;
}

interface Waiting {
  readonly submission: Submission;
  readonly resolve: (result: WriteResult) => void;
  readonly reject: (error: unknown) => void;
}

/**
 * Decides and appends for one catalog, with one append in flight. The ledger is only a cache:
 * no answer leaves until the log has confirmed that it was decided on the stream's head.
 */
export class CatalogWriter {
  private readonly queue: Waiting[] = [];
  private readonly fairness = new Fairness();
  private readonly backPressure: BackPressure;
  private ledger?: Ledger;
  /** The log's, when the ledger was loaded. */
  private view?: string;
  private mayBeBehind = true;
  private draining?: Promise<void>;

  constructor(
    private readonly catalog: string,
    private readonly tools: WriterTools,
  ) {
    this.backPressure = new BackPressure(catalog, tools.readModel);
  }

  /** It is 0 while it knows of no event, as after a request for a catalog that never was. */
  get weight(): number {
    return this.ledger ? this.tools.ledgers.weigh(this.ledger) : 0;
  }

  get waiting(): number {
    return this.queue.length + this.backPressure.waiting;
  }

  async submit(submission: Submission): Promise<UndoResult> {
    const undoing = submission.commands.find(isUndoing);
    if (!undoing)
      return submission.commands.length < MANY_COMMANDS ? this.enqueue(submission) : this.enqueueLarge(submission);
    const { log } = this.tools;
    return retryConflicts('this catalog', async () => {
      await Promise.all([log.maskings.recent(), log.head(this.catalog)]);
      const { view } = log;
      const writer: UndoWriter = {
        look: async (part) => [
          await this.ledgerAt(await log.head(this.catalog)),
          await this.tools.referring.of(this.catalog, otherCatalogsOf(part)),
        ],
        enqueue: (part) => this.enqueue({ ...part, view }),
        enqueueLarge: (part) => this.enqueueLarge({ ...part, view }),
      };
      const undone = commitUndoing(submission, undoing, writer, this.tools);
      // Before its first commit it can simply read the past again.
      return undone.catch((error: unknown) =>
        error instanceof PastChanged ? new Conflict(NO_REVISION) : Promise.reject(error as Error),
      );
    });
  }

  /** An empty commit is checked against the stream's head like any other, and so brings the ledger up to date. */
  async find(): Promise<NameInLog> {
    await this.enqueue({ catalog: this.catalog, principal: SYSTEM, commands: [] });
    return nameInLog(this.ledger?.state.catalog, (this.ledger?.head.revision ?? NO_REVISION) !== NO_REVISION);
  }

  private async enqueueLarge(submission: Submission): Promise<WriteResult> {
    this.checkRoomAmong(this.waiting);
    return this.backPressure.admit(() => this.enqueue(submission));
  }

  private enqueue(submission: Submission): Promise<WriteResult> {
    return new Promise<WriteResult>((resolve, reject) => {
      this.checkRoomAmong(this.queue.length);
      this.queue.push({ submission, resolve, reject });
      this.draining ??= this.drain();
    }).catch(async (error: unknown) => {
      if (!(error instanceof StillJudging)) throw error;
      return this.enqueue({ ...submission, findBrokenJobs: await error.next });
    });
  }

  private checkRoomAmong(waiting: number): void {
    if (waiting < this.tools.queueLength) return;
    throw rateLimited(
      `Too many writes are waiting for catalog ${quoteName(this.catalog)}. Nothing was stored, so try again.`,
    );
  }

  /** For another catalog's decision. It does not wait in the queue, where two catalogs could wait for each other. */
  async stateAt(head: number): Promise<CatalogState> {
    return (await this.ledgerAt(head)).state;
  }

  private async ledgerAt(head: number): Promise<Ledger> {
    const { log, ledgers } = this.tools;
    const { view } = log;
    let ledger = (this.view === view ? this.ledger : undefined) ?? (await ledgers.load(this.catalog));
    while (ledger.head.revision < head && log.view === view) {
      ledger = await inTurns(advance(ledger, await this.readAfter(ledger)));
      await nextTurn();
    }
    if (!this.draining) [this.ledger, this.view, this.mayBeBehind] = [ledger, view, true];
    return ledger;
  }

  async finish(): Promise<void> {
    await this.draining;
    if (this.ledger) this.tools.ledgers.keepLast(this.ledger);
  }

  private async drain(): Promise<void> {
    while (this.queue.length > 0) {
      if (this.tools.log.isShared) await this.fairness.beforeAppend();
      // Requests that have already reached their sockets join this group. The embedded log
      // blocks while it syncs, so without this turn each of them would get an append of its own.
      await nextTurn();
      try {
        await this.tools.clock.verify();
        const answers = await retryConflicts('this catalog', () => this.commitGroup());
        this.queue.splice(0, answers.length);
        for (const answer of answers) answer();
      } catch (error) {
        this.mayBeBehind = true;
        for (const { reject } of this.queue.splice(0)) reject(error);
      }
    }
    this.draining = undefined;
  }

  /** Returns the answers for a leading part of the queue. */
  private async commitGroup(): Promise<(() => void)[] | Conflict> {
    const { log, clock, ledgers, metrics } = this.tools;
    // Those that arrive meanwhile wait for the next group, since what they may break has not been read.
    const waiting = this.queue.slice();
    const mayBreak = waiting.some(
      ({ submission }) => submission.observed === true || submission.commands.some(mayBreakUsers),
    );
    const also = waiting.flatMap(({ submission }) => otherCatalogsOf(submission));
    const elsewhere = mayBreak ? await this.tools.referring.of(this.catalog, also) : undefined;
    const base = await this.prepare();
    if (!base || this.view !== log.view) return new Conflict(NO_REVISION);
    const { view } = log;
    const { revision, timestamp } = base.head;
    const group = new Group(base, clock.after(timestamp), { ...this.tools, elsewhere });
    const answers = await this.fill(group, waiting, view);
    if (revision === NO_REVISION && group.entries.length > 0) await this.checkRoomForName();
    // The decisions let other work in, which may have seen the log go back.
    if (log.view !== view) return new Conflict(NO_REVISION);

    const sent = performance.now();
    const confirmed =
      group.entries.length > 0
        ? (await metrics.append(group.entries.length, () => log.append(this.catalog, revision, group.entries))) ===
          'appended'
        : (await log.head(this.catalog)) === revision && log.view === view;
    if (!confirmed) {
      this.mayBeBehind = true;
      this.fairness.sawRival();
      return new Conflict(revision);
    }
    this.fairness.appended(performance.now() - sent);
    this.ledger = group.ledger;
    log.ownAppends.add(this.catalog, group.commits, group.plainBytes, view);
    ledgers.count(this.catalog, group.plainBytes);
    ledgers.keep(group.ledger);
    return answers;
  }

  private async checkRoomForName(): Promise<void> {
    const { log, catalogNames } = this.tools;
    if (await log.hasRoomFor(this.catalog, catalogNames)) return;
    throw tooLarge(
      `Catalogs have had ${catalogNames} names, which is the most. Use the name of a dropped catalog, or raise annalog.limits.catalog-names.`,
    );
  }

  /** The ledger to decide on, or nothing if the log went back while it was being read. */
  private async prepare(): Promise<Ledger | undefined> {
    const { generation } = this.tools.log;
    // An undo may have read commits of other nodes that the ledger has yet to see.
    if (this.queue[0]?.submission.undoProcess) this.mayBeBehind = true;
    try {
      return await this.currentLedger();
    } catch (error) {
      if (generation === this.tools.log.generation) throw error;
      return undefined;
    }
  }

  private async fill(group: Group, waiting: readonly Waiting[], view: string): Promise<(() => void)[]> {
    const answers: (() => void)[] = [];
    const isTurnOver = newAllowance(GROUP_MS);
    for (const { submission, resolve, reject } of waiting) {
      // An undo reads the log up to the ledger's head, and so has to be the first of its group.
      if (answers.length > 0 && (submission.undoProcess || isTurnOver())) break;
      try {
        if (submission.view !== undefined && submission.view !== view) throw new PastChanged();
        const result = await group.add(submission);
        if (result === 'full') break;
        answers.push(() => resolve(result));
      } catch (refusal) {
        answers.push(() => reject(refusal));
      }
    }
    return answers;
  }

  private async currentLedger(): Promise<Ledger> {
    await this.tools.log.maskings.recent();
    const { view } = this.tools.log;
    if (!this.ledger || this.view !== view) {
      this.ledger = await this.tools.ledgers.load(this.catalog);
      this.view = view;
      this.mayBeBehind = true;
    }
    while (this.mayBeBehind) {
      const commits = await this.readAfter(this.ledger);
      this.ledger = await inTurns(advance(this.ledger, commits));
      // To make sure with one more read would take time in which a rival could append again.
      this.mayBeBehind = !reachedEnd(commits);
      // A long replay must not stall the other catalogs.
      if (this.mayBeBehind) await nextTurn();
    }
    return this.ledger;
  }

  private async readAfter({ head }: Ledger): Promise<ReadEvent[]> {
    const commits = await this.tools.log.readCommits(this.catalog, head.revision);
    this.tools.ledgers.count(this.catalog, plainBytesOf(commits));
    return commits;
  }
}

/** Those that a dry run would change too, and those that the views which an undo brings back may read. */
function otherCatalogsOf({ assuming = [], undoProcess }: Submission): string[] {
  return [...assuming.map(({ catalog }) => catalog), ...(undoProcess?.otherCatalogs ?? [])];
}

class PastChanged extends AnnalogError {
  constructor() {
    super('conflict', 'The past that this had read has changed, by a redaction, a redating or a log that went back.');
  }
}
