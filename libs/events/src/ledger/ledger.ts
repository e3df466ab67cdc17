import {
  type CatalogState,
  emptyCatalog,
  endsCommit,
  evolve,
  NO_REVISION,
  notingRenames,
  type RecordedEvent,
  type Work,
} from '#domain';
import type { Masking } from '../masking/masking.js';
import { IdempotencyMemory } from './idempotency-memory.js';
import { withPackedColumns } from './packed-columns.js';

/** The end of a commit, exact enough to tell it from one at the same revision of another log. */
export interface Checkpoint {
  readonly revision: number;
  readonly timestamp: number;
  readonly commandId: string;
}

export const BEGINNING: Checkpoint = { revision: NO_REVISION, timestamp: 0, commandId: '' };

export function checkpointAt({ revision, metadata }: RecordedEvent): Checkpoint {
  return { revision, timestamp: metadata.timestamp, commandId: metadata.commandId };
}

/** All that a writer knows of one stream, up to a commit. */
export interface Ledger {
  readonly head: Checkpoint;
  readonly state: CatalogState;
  readonly keys: IdempotencyMemory;
  /** Its events were read through this masking, or a later one. */
  readonly masking: Masking;
}

export function emptyLedger(catalog: string, masking: Masking): Ledger {
  return { head: BEGINNING, state: emptyCatalog(catalog), keys: IdempotencyMemory.EMPTY, masking };
}

/** `commits` are the whole commits that follow the ledger's head. */
export function* advance(ledger: Ledger, commits: readonly RecordedEvent[]): Work<Ledger> {
  let { head, state, keys } = ledger;
  for (const recorded of commits) {
    const { commitRevision: revision, timestamp, principal, idempotency } = recorded.metadata;
    state = notingRenames(evolve(state, withPackedColumns(recorded.event), revision), recorded);
    yield;
    if (!endsCommit(recorded)) continue;
    head = checkpointAt(recorded);
    if (idempotency) keys = keys.with({ ...idempotency, principal, revision, timestamp });
  }
  return { head, state, keys: keys.withoutExpired(head.timestamp), masking: ledger.masking };
}
