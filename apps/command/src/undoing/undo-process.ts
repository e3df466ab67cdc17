import {
  AnnalogError,
  type CatalogModificationEvent,
  catalogsNamedIn,
  type CatalogState,
  checkExpectations,
  Collision,
  decideCommitAmongJobs,
  type DecidedCommit,
  type DecisionTools,
  type FindBrokenJobs,
  isStatistics,
  type Proposal,
  type RecordedEvent,
  type SecretUser,
  type Undoing,
  UndoPlan,
  UndoReach,
  type Work,
} from '#domain';
import { CatalogLog, Keyring, type Ledger } from '#events';
import { inTurns } from '#pacing';
import { ReadModelPort } from '#server';
import { patiently } from '../writing/find-broken-jobs.js';
import { isPreviewOf, previewOf } from './preview-token.js';
import { between, UndoPast } from './undo-past.js';

/** An undo that cannot be one commit anyway goes in small ones, so that other writers get in between. */
const PART_BYTES = 512 * 1024;

export interface UndoTools extends DecisionTools {
  readonly log: CatalogLog;
  readonly keyring: Keyring;
  readonly findBrokenJobs: FindBrokenJobs;
  readonly readModel?: ReadModelPort;
}

/** What the request allows. */
interface Terms {
  /** Whether what is too large for one commit may take several. */
  readonly maySplit: boolean;
  /** Whether its caller may learn that two secrets are equal. */
  readonly mayCompareSecrets: boolean;
  readonly user?: SecretUser;
}

/** The part that was last handed to the writer. */
export interface Progress {
  /** All that was left to do when it was last decided. */
  readonly plan: UndoPlan;
  readonly length: number;
  readonly isLast: boolean;
}

/** A decision, which holds until another writer's event is within its reach. */
interface Standing {
  readonly decision: DecidedCommit;
  readonly plan: UndoPlan;
  readonly reach: UndoReach;
  readonly elsewhere: readonly CatalogState[];
  /** How many of its events are in the log. */
  done: number;
  /** Of the last event that it is known to hold after. */
  revision: number;
}

/** How many of the first events fit in one commit, and within `bytes` if that is given. */
export type Fit = (events: readonly CatalogModificationEvent[], bytes?: number) => Work<number>;

/**
 * One restore or revert on its way through the writer. The past is read and the undo is decided before it joins the
 * writer's queue. In there it is decided again only if a commit has since come in its way.
 */
export class UndoProcess {
  progress?: Progress;
  private readonly past: UndoPast;
  private standing?: Standing;
  /** What the next decision must repeat. */
  private preview?: string;
  private isUnderWay = false;
  /** Small parts would be paid for with a decision each, if other writers keep coming in its way. */
  private wasOvertaken = false;

  constructor(
    catalog: string,
    private readonly command: Undoing,
    private readonly terms: Terms,
    private readonly tools: UndoTools,
  ) {
    this.past = new UndoPast(catalog, command, tools.log, terms.mayCompareSecrets ? tools.keyring : undefined);
    this.preview = command.ifPreview;
  }

  /** Those that the views which it brings back may read. */
  get otherCatalogs(): string[] {
    return catalogsNamedIn(this.past.replay.past.state);
  }

  readPast(): Promise<void> {
    return this.past.read(this.tools.readModel);
  }

  /** The decision for a ledger that the log holds. */
  async decide(request: Proposal, ledger: Ledger, elsewhere: readonly CatalogState[] = []): Promise<DecidedCommit> {
    checkExpectations(request.expected ?? [], ledger.state);
    const { standing } = this;
    this.wasOvertaken = standing !== undefined && !(await this.holds(standing, ledger.head.revision, elsewhere));
    if (standing && !this.wasOvertaken) return standing.decision;
    if (standing && standing.done > 0 && this.preview !== undefined) {
      this.preview = await previewOf(await inTurns(standing.plan.rest(standing.done)), this.tools.keyring);
    }
    this.standing = undefined;
    this.standing = await this.decideAnew(request, ledger, elsewhere);
    return this.standing.decision;
  }

  /** The events of that decision to commit now. */
  *nextPart(fit: Fit): Work<readonly CatalogModificationEvent[]> {
    if (!this.standing) throw new Error('An undo was committed before it was decided.');
    const { plan, done } = this.standing;
    const events = plan.events.slice(done);
    let length = done > 0 ? lastCut(events, yield* fit(events, PART_BYTES)) : 0;
    if (length === 0) {
      const fitting = this.terms.maySplit ? yield* fit(events) : events.length;
      const isSmall = fitting < events.length && !this.wasOvertaken;
      const small = isSmall ? lastCut(events, yield* fit(events, PART_BYTES)) : 0;
      length = small || lastCut(events, fitting) || Math.min(events.length, Math.max(fitting, 1));
    }
    this.progress = { plan, length, isLast: length === events.length };
    return events.slice(0, length);
  }

  /** That part is durable, and ends at this revision. */
  committed(revision: number): void {
    this.isUnderWay = true;
    if (!this.standing) return;
    this.standing.done += this.progress?.length ?? 0;
    this.standing.revision = revision;
  }

  /** The refusal, with the revision and the principal of the change that is in the way. */
  async explain(collision: Collision): Promise<AnnalogError> {
    const { past, reverted, now } = this.past.replay;
    let cause: RecordedEvent | undefined;
    for await (const recorded of this.past.eventsAt(between((reverted?.after ?? past).revision, now.revision))) {
      if (collision.isCause(recorded.event)) cause = recorded;
    }
    return cause ? collision.blaming(cause) : collision;
  }

  private async holds(standing: Standing, revision: number, elsewhere: readonly CatalogState[]): Promise<boolean> {
    if (elsewhere.length !== standing.elsewhere.length) return false;
    if (elsewhere.some((state) => !standing.elsewhere.includes(state))) return false;
    for await (const { event } of this.past.eventsAt(between(standing.revision, revision))) {
      if (standing.reach.includes(event)) return false;
    }
    standing.revision = revision;
    return true;
  }

  private async decideAnew(
    request: Proposal,
    { head: { revision }, state }: Ledger,
    elsewhere: readonly CatalogState[],
  ): Promise<Standing> {
    await this.past.reach(revision, state);
    const { replay } = this.past;
    const tools = { ...this.tools, user: this.terms.user, elsewhere, replay };
    const decision = await decideCommitAmongJobs(request, state, tools, patiently(tools.findBrokenJobs), inTurns);
    const { events, brokenJobs } = decision;
    // Once a part is committed, a job that comes or goes is no reason to stop halfway.
    const plan = new UndoPlan(replay.now, state, events, tools, replay.vault, this.isUnderWay ? [] : brokenJobs);
    if (this.preview !== undefined && !(await isPreviewOf(this.preview, plan, tools.keyring))) {
      throw new AnnalogError(
        'conflict',
        'What this would change is no longer what its preview showed. Preview it again.',
      );
    }
    const reach = new UndoReach(this.command, events.concat(replay.reverted?.events ?? []), state);
    return { decision, plan, reach, elsewhere, done: 0, revision };
  }
}

/**
 * The length of the longest part that has at most this many events, or 0. A later decision would not find statistics
 * without their object, nor a name that is on its way, so no part ends just before those.
 */
function lastCut(events: readonly CatalogModificationEvent[], most: number): number {
  if (most === events.length) return most;
  const cut = events.slice(0, most + 1).findLastIndex((event) => !isStatistics(event) && !('from' in event));
  return Math.max(cut, 0);
}
