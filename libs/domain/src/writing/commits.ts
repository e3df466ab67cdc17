import type { CatalogCommand } from './commands.js';

export interface Commit {
  readonly catalog: string;
  /** Of the commit's last event. */
  readonly revision: number;
  /** ISO 8601, in UTC. */
  readonly timestamp: string;
}

export interface WriteResult {
  /** Absent when nothing had to change. */
  readonly commit?: Commit;
  readonly notices?: readonly string[];
}

export interface Idempotency {
  readonly key: string;
  /** Which statement of a script this is; 0 outside of scripts. */
  readonly index: number;
  /** A digest of the whole request, to tell a retry from another use of the key. */
  readonly request: string;
}

/** Why a write happened. */
export interface Origin {
  /** Reprinted, with secrets masked and without comments. */
  readonly statement?: string;
  readonly message?: string;
  readonly idempotency?: Idempotency;
}

export interface CommitRequest extends Origin {
  readonly catalog: string;
  /** All of them become one commit, or none does. With none, it only recalls what `idempotency` committed before. */
  readonly commands: readonly CatalogCommand[];
}

/** The way to write, on behalf of one caller. */
export interface Commands {
  commit(request: CommitRequest): Promise<WriteResult>;
}
