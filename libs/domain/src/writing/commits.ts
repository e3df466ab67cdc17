import type { DiffItem } from '../diff/diff-item.js';
import type { CatalogCommand } from './commands.js';
import type { Expectation } from './expectations.js';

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

/** What came of one step of a batch. */
export interface StepResult {
  readonly changed: boolean;
  readonly notices?: readonly string[];
}

export interface BrokenObject extends Pick<DiffItem, 'kind' | 'path' | 'owner' | 'state'> {
  readonly problem: string;
}

/** What a commit breaks, in any catalog. */
export interface Breaks {
  /** The views, tables and jobs that the caller may know of. */
  readonly objects: readonly BrokenObject[];
  /** How many more views and tables there are, in databases that it may not read. */
  readonly unseen: number;
  readonly unseenJobs?: number;
}

export interface CommitResult extends WriteResult {
  /** Only of a dry run, which has no `commit` to tell it. */
  readonly wouldChange?: boolean;
  /** Only of a dry run of one commit in the log, and only if it breaks something. */
  readonly breaks?: Breaks;
  /** One for each step that was sent. Absent when an earlier commit is recalled. */
  readonly steps?: readonly StepResult[];
}

/** Of a restore or a revert. One that recalls an earlier commit has only that. */
export interface UndoResult extends CommitResult {
  readonly changes?: readonly DiffItem[];
  /** How many there are of each type. They include statistics, and the partitions of a table that comes back. */
  readonly events?: Readonly<Record<string, number>>;
  /** Only of a dry run, for `ifPreview`. */
  readonly preview?: string;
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
  /** Go ahead though it breaks a view in a guarded database that it does not change. It needs `admin` on those that it does. */
  readonly overrideGuards?: boolean;
}

/** The commands of a batch that came from one statement. */
export interface Step {
  /** How many commands it has. They follow those of the steps before it. */
  readonly size: number;
  readonly statement?: string;
}

export interface AssumedCommit {
  readonly catalog: string;
  readonly commands: readonly CatalogCommand[];
  /** The index of the first step that follows it. */
  readonly before: number;
}

export interface CommitRequest extends Origin {
  readonly catalog: string;
  /** All of them become one commit, or none does. With none, it only recalls what `idempotency` committed before. */
  readonly commands: readonly CatalogCommand[];
  /** Divides the commands, so that each event is recorded with its own statement. */
  readonly steps?: readonly Step[];
  /** What the commands were made from. The request is refused with `conflict` if any of it has changed. */
  readonly expected?: readonly Expectation[];
  /** The commands say what has happened in a catalog outside the log, and are only recorded. See decide/observed.ts. */
  readonly observed?: boolean;
  /** Decide on the log's state and append nothing. It neither recalls nor uses up an idempotency key. */
  readonly dryRun?: boolean;
  /** In a dry run, treat each step as a commit of its own. */
  readonly separately?: boolean;
  /** With `separately`: the commits that the same script would make in other catalogs, whose views it may change. */
  readonly assuming?: readonly AssumedCommit[];
}

/** The way to write, on behalf of one caller. */
export interface Commands {
  commit(request: CommitRequest): Promise<CommitResult>;
}
