import { randomUUID } from 'node:crypto';
import {
  AnnalogError,
  type AssumedCommit,
  attempt,
  type Authorship,
  type Breaks,
  type CatalogModificationEvent,
  type CatalogState,
  checkMessage,
  checkStorable,
  type CommitRequest,
  type CommitResult,
  decideCommit,
  decideCommitAmongJobs,
  type DecidedCommit,
  type DecidedStep,
  type DecisionTools,
  type EventMetadata,
  evolve,
  type FindBrokenJobs,
  invalid,
  LIMITS,
  needsOfCommit,
  type SecretUser,
  splitIntoSteps,
  type Verdicts,
  type Work,
  type WriteResult,
} from '#domain';
import {
  advance,
  type Checkpoint,
  encode,
  type Keyring,
  type Ledger,
  type LogEntry,
  type MaskedEvent,
  sizeOf,
  withPackedColumns,
} from '#events';
import { inTurns, Pacer } from '#pacing';
import type { UndoProcess } from '../undoing/undo-process.js';
import type { CommitDate } from './commit-clock.js';
import { CommitMeter, commitTooLarge } from './commit-meter.js';
import { maskedMessage, withMaskedStatements } from './mask-origin.js';
import { isPrintable, withPrintedStatements } from './printed-statements.js';
import { statementsOf } from './recorded-statements.js';

export interface Submission extends CommitRequest, Authorship {
  /** Of a restore or a revert. */
  readonly undoProcess?: UndoProcess;
  /** The log's view when its undo began to read the past. */
  readonly view?: string;
  /** Absent for the server's own writes. */
  readonly user?: SecretUser;
  /** Of one that has left the queue while its jobs were judged. */
  readonly findBrokenJobs?: FindBrokenJobs;
}

export interface GroupTools extends DecisionTools {
  readonly keyring: Keyring;
  readonly maxAppendBytes: number;
  readonly findBrokenJobs: FindBrokenJobs;
}

type Provenance = Omit<EventMetadata, 'commitRevision'>;

/** Commits that share one append and its timestamp. Each is decided on the ledger that the ones before it leave. */
export class Group {
  readonly entries: LogEntry[] = [];
  /** What the entries encode. */
  readonly commits: MaskedEvent[] = [];
  /** The size of the entries before compression. */
  plainBytes = 0;
  private readonly capacity: number;
  private bytes = 0;
  /** Of the commit that was decided last. */
  private breaks?: Breaks;

  constructor(
    public ledger: Ledger,
    private readonly date: CommitDate,
    private readonly tools: GroupTools,
  ) {
    this.capacity = Math.min(tools.maxAppendBytes, LIMITS.commitBytes);
  }

  /** Returns what to answer once the group is durable, or `'full'`. A refusal throws, and leaves the group as it was. */
  async add(submission: Submission): Promise<CommitResult | 'full'> {
    if (submission.dryRun) return this.rehearse(submission);
    const earlier = this.recall(submission);
    if (earlier) return this.resultOf(earlier);
    if (this.isOvertaken(submission)) return {};

    const asked = this.provenanceOf(submission);
    const undoProcess = submission.commands.length > 0 ? submission.undoProcess : undefined;
    const decision = await (undoProcess?.decide(submission, this.ledger, this.tools.elsewhere) ??
      this.decide(submission));
    const { steps: decided, notices, overrodeGuard, breaks, verdicts } = decision;
    this.breaks = breaks;
    // The statement of an undo gives no secret.
    const steps = undoProcess ? decided : withMaskedStatements(decided, submission, this.tools);
    const provenance = overrodeGuard ? { ...asked, overrodeGuard } : asked;
    const outcome = submission.steps && {
      steps: steps.map(({ events, notices }) => ({ changed: events.length > 0, notices })),
    };
    const [taken, recorded] = undoProcess
      ? await inTurns(this.partOf(undoProcess, provenance, decision))
      : [steps, provenance];
    if (steps.every(({ events }) => events.length === 0)) return { ...outcome };
    if (!(await inTurns(this.commit(taken, recorded, verdicts)))) return 'full';
    return { ...this.resultOf(this.ledger.head, notices), ...outcome };
  }

  private decide(submission: Submission): Promise<DecidedCommit> {
    const meter = submission.commands.length > 1 ? new CommitMeter() : undefined;
    const tools = { ...this.tools, user: submission.user, meter: meter?.count };
    const pacer = new Pacer(meter?.pause);
    const { findBrokenJobs = tools.findBrokenJobs } = submission;
    return decideCommitAmongJobs(submission, this.ledger.state, tools, findBrokenJobs, (work) => pacer.run(work));
  }

  /** The next commit of an undo. Only its last uses up the idempotency key, so a retry finishes the rest. */
  private *partOf(
    undoProcess: UndoProcess,
    provenance: Provenance,
    { steps, verdicts }: DecidedCommit,
  ): Work<[DecidedStep[], Provenance]> {
    const { statement } = steps.find(({ events }) => events.length > 0) ?? {};
    const longest = { commitRevision: Number.MAX_SAFE_INTEGER, ...provenance };
    const { capacity } = this;
    const events = yield* undoProcess.nextPart(function* fit(all, most = LIMITS.commitBytes) {
      let [plainBytes, bytes] = [0, 0];
      for (const [index, event] of all.entries()) {
        const encoded = encode(event, { ...longest, ...sourceOf(event, statement), ...verdicts.get(event) });
        if ((plainBytes += encoded.plainBytes) > most || (bytes += sizeOf(encoded.entry)) > capacity) return index;
        yield;
      }
      return all.length;
    });
    const recorded = undoProcess.progress?.isLast ? provenance : { ...provenance, idempotency: undefined };
    return [[{ events, notices: [], statement }], recorded];
  }

  /** The real thing in groups that are thrown away, so that a dry run meets every refusal that it would. */
  private async rehearse(submission: Submission): Promise<CommitResult> {
    const real = { ...submission, dryRun: false, idempotency: undefined };
    let { ledger } = this;
    let { elsewhere } = this.tools;
    const results: CommitResult[] = [];
    for (const [index, part] of (real.separately ? splitIntoSteps(real) : [real]).entries()) {
      for (const commit of real.assuming?.filter(({ before }) => before === index) ?? []) {
        elsewhere = elsewhere?.map((state) =>
          state.name === commit.catalog ? this.assume(commit, state, real) : state,
        );
      }
      const scratch = new Group(ledger, this.date, { ...this.tools, elsewhere });
      const result = await scratch.add(part);
      ({ ledger } = scratch);
      if (result !== 'full') results.push({ ...result, breaks: scratch.breaks });
    }
    const notices = results.flatMap((result) => result.notices ?? []);
    // An undo lists what it breaks among its changes.
    const breaks = real.separately || real.undoProcess ? undefined : results[0]?.breaks;
    return {
      wouldChange: results.some(({ commit }) => commit),
      ...(notices.length > 0 && { notices }),
      ...(breaks && { breaks }),
      ...(real.steps && { steps: results.flatMap(({ steps = [] }) => steps) }),
    };
  }

  /** A commit that would be refused is left out, since its script would stop there. */
  private assume(commit: AssumedCommit, state: CatalogState, { user }: Submission): CatalogState {
    if (user && !needsOfCommit(commit).every((need) => user.rights.allows(need))) return state;
    const decided = attempt(() => decideCommit(commit, state, { ...this.tools, elsewhere: [], user }));
    const events = decided instanceof AnnalogError ? [] : decided.events;
    return events.reduce((earlier, event) => evolve(earlier, event, Infinity), state);
  }

  private recall({ principal, idempotency }: Submission): Omit<Checkpoint, 'commandId'> | undefined {
    if (!idempotency) return undefined;
    const { key, index, request } = idempotency;
    const anyUse = this.ledger.keys.recall(this.date.timestamp, principal, key);
    if (anyUse && !this.tools.keyring.isHashOf(anyUse.requestHash, request)) {
      throw invalid('This Idempotency-Key was already used for another request. Use a new key for each request.');
    }
    return this.ledger.keys.recall(this.date.timestamp, principal, key, index);
  }

  /** Whether a later statement of its script has a commit. Then another attempt has run this one, and it changed nothing. */
  private isOvertaken({ principal, idempotency }: Submission): boolean {
    if (!idempotency) return false;
    const last = this.ledger.keys.recall(this.date.timestamp, principal, idempotency.key);
    return last !== undefined && last.index > idempotency.index;
  }

  private provenanceOf(submission: Submission): Provenance {
    const { principal, onBehalfOf, statement, steps, message, idempotency } = submission;
    checkStorable({ principal, statement, steps, message, idempotency });
    checkMessage(message);
    const { keyring } = this.tools;
    return {
      ...this.date,
      commandId: randomUUID(),
      principal,
      onBehalfOf,
      ...this.ledger.masking.stamp,
      message: maskedMessage(submission, this.tools),
      idempotency: idempotency && {
        key: idempotency.key,
        index: idempotency.index,
        requestHash: keyring.hash(idempotency.request),
      },
    };
  }

  private *commit(steps: readonly DecidedStep[], provenance: Provenance, verdicts: Verdicts): Work<boolean> {
    const first = this.ledger.head.revision + 1;
    const commitRevision = steps.reduce((last, { events }) => last + events.length, this.ledger.head.revision);
    const statements = statementsOf(withPrintedStatements(steps, this.ledger.state, this.tools.secrets.policy));
    const records = steps
      .flatMap(({ events }) => events)
      .map((event, index) => ({
        event,
        metadata: { commitRevision, ...provenance, ...sourceOf(event, statements[index]), ...verdicts.get(event) },
      }));
    const entries: LogEntry[] = [];
    let plainBytes = 0;
    let bytes = 0;
    for (const { event, metadata } of records) {
      const encoded = encode(event, metadata);
      entries.push(encoded.entry);
      plainBytes += encoded.plainBytes;
      bytes += sizeOf(encoded.entry);
      if (plainBytes > LIMITS.commitBytes) throw commitTooLarge('A commit', LIMITS.commitBytes);
      if (bytes > this.capacity) throw commitTooLarge('An append to this event log', this.capacity);
      yield;
    }
    if (this.bytes + bytes > this.capacity) return false;

    this.bytes += bytes;
    this.plainBytes += plainBytes;
    for (const entry of entries) this.entries.push(entry);
    const { version: masking } = this.ledger.masking;
    const commit: MaskedEvent[] = [];
    for (const [index, { event, metadata }] of records.entries()) {
      commit.push({ revision: first + index, event: withPackedColumns(event), metadata, masking, stored: this.date });
      yield;
    }
    for (const recorded of commit) this.commits.push(recorded);
    this.ledger = yield* advance(this.ledger, commit);
    return true;
  }

  private resultOf(
    { revision, timestamp }: Omit<Checkpoint, 'commandId'>,
    notices: readonly string[] = [],
  ): WriteResult {
    const commit = { catalog: this.ledger.state.name, revision, timestamp: new Date(timestamp).toISOString() };
    return notices.length > 0 ? { commit, notices } : { commit };
  }
}

function sourceOf(event: CatalogModificationEvent, statement?: string): Pick<EventMetadata, 'statement' | 'printed'> {
  return { statement, printed: !statement && isPrintable(event) ? true : undefined };
}
