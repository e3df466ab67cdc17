import type { EntryRef } from './diff/as-commands.js';
import type { WriteResult } from './writing/commits.js';

/** A database or an object that is left as it was last recorded. */
export interface Unrecorded extends EntryRef {
  readonly reason: string;
}

/** What one sync, or one report from Flink, has recorded. `commit` is the last of its commits. */
export interface SyncResult extends WriteResult {
  readonly created: number;
  readonly changed: number;
  readonly dropped: number;
  readonly unrecorded: readonly Unrecorded[];
}

export const SYNC_STATES = ['pending', 'ok', 'incomplete', 'failing'] as const;

/** How the last sync of a tracked catalog went. Times are ISO 8601, in UTC. */
export interface SyncStatus {
  readonly state: (typeof SYNC_STATES)[number];
  readonly attemptedAt?: string;
  /** The start of the last sync that did not fail. */
  readonly syncedAt?: string;
  readonly error?: string;
  /** Of the descriptor that the attempt used. */
  readonly descriptorRevision?: number;
  readonly unrecordedCount: number;
  /** The first few. */
  readonly unrecorded: readonly Unrecorded[];
}

/** Where all nodes keep the statuses, each under its catalog's id. */
export interface SyncStatuses {
  read(catalogId: string): Promise<SyncStatus>;
  write(catalogId: string, status: SyncStatus): Promise<void>;
}
