import { randomUUID } from 'node:crypto';
import {
  abbreviate,
  type CatalogModificationEvent,
  checkStorable,
  type CommitRequest,
  decideAll,
  type DecisionTools,
  type EventMetadata,
  invalid,
  LIMITS,
  tooLarge,
  type WriteResult,
} from '#domain';
import { advance, type Checkpoint, encode, type Keyring, type Ledger, type LogEntry, sizeOf } from '#events';

/** The recorded statement is for people to read. The event beside it holds the whole definition. */
const LONGEST_STATEMENT = 32 * 1024;

export interface Submission extends CommitRequest {
  readonly principal: string;
}

export interface GroupTools extends DecisionTools {
  readonly keyring: Keyring;
  readonly maxAppendBytes: number;
}

/** Commits that share one append and its timestamp. Each is decided on the ledger that the ones before it leave. */
export class Group {
  readonly entries: LogEntry[] = [];
  /** The size of the entries before compression. */
  plainBytes = 0;
  private readonly capacity: number;
  private bytes = 0;

  constructor(
    public ledger: Ledger,
    private readonly timestamp: number,
    private readonly tools: GroupTools,
  ) {
    this.capacity = Math.min(tools.maxAppendBytes, LIMITS.commitBytes);
  }

  /** Returns what to answer once the group is durable, or `'full'`. A refusal throws, and leaves the group as it was. */
  add(submission: Submission): WriteResult | 'full' {
    const earlier = this.recall(submission);
    if (earlier) return this.resultOf(earlier);

    const provenance = this.provenanceOf(submission);
    const { events, notices } = decideAll(submission.commands, this.ledger.state, this.tools);
    if (events.length === 0) return {};
    return this.commit(events, provenance) ? this.resultOf(this.ledger.head, notices) : 'full';
  }

  private recall({ principal, idempotency }: Submission): Omit<Checkpoint, 'commandId'> | undefined {
    if (!idempotency) return undefined;
    const { key, index, request } = idempotency;
    const anyUse = this.ledger.keys.recall(this.timestamp, principal, key);
    if (anyUse && !this.tools.keyring.isHashOf(anyUse.requestHash, request)) {
      throw invalid('This Idempotency-Key was already used for another request. Use a new key for each request.');
    }
    return this.ledger.keys.recall(this.timestamp, principal, key, index);
  }

  private provenanceOf({
    principal,
    statement,
    message,
    idempotency,
  }: Submission): Omit<EventMetadata, 'commitRevision'> {
    checkStorable({ principal, statement, message, idempotency });
    if (message !== undefined && message.length > LIMITS.messageLength) {
      throw tooLarge(`A commit's message can have ${LIMITS.messageLength} characters at most.`);
    }
    const { keyring, secrets } = this.tools;
    return {
      timestamp: this.timestamp,
      commandId: randomUUID(),
      principal,
      statement: statement && abbreviate(statement, LONGEST_STATEMENT),
      message: message && (secrets.policy.concealText(message) ?? message),
      idempotency: idempotency && {
        key: idempotency.key,
        index: idempotency.index,
        requestHash: keyring.hash(idempotency.request),
      },
    };
  }

  private commit(
    events: readonly CatalogModificationEvent[],
    provenance: Omit<EventMetadata, 'commitRevision'>,
  ): boolean {
    const first = this.ledger.head.revision + 1;
    const metadata = { commitRevision: first + events.length - 1, ...provenance };
    const entries: LogEntry[] = [];
    let plainBytes = 0;
    let bytes = 0;
    for (const event of events) {
      const encoded = encode(event, metadata);
      entries.push(encoded.entry);
      plainBytes += encoded.plainBytes;
      bytes += sizeOf(encoded.entry);
      if (plainBytes > LIMITS.commitBytes) throw commitTooLarge('A commit', LIMITS.commitBytes);
      if (bytes > this.capacity) throw commitTooLarge('An append to this event log', this.capacity);
    }
    if (this.bytes + bytes > this.capacity) return false;

    this.bytes += bytes;
    this.plainBytes += plainBytes;
    for (const entry of entries) this.entries.push(entry);
    this.ledger = advance(
      this.ledger,
      events.map((event, index) => ({ revision: first + index, event, metadata })),
    );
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

function commitTooLarge(what: string, limit: number): Error {
  return tooLarge(`${what} can hold ${limit / 2 ** 20} MiB at most, and this change needs more.`);
}
