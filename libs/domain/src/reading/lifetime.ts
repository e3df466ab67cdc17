import type { Authorship } from '../access/author.js';
import type { ObjectKind } from '../diff/diff-item.js';

/** How many of an object's renames, and of all its changes, its lifetime goes back. */
export const LIFETIME_LIMITS = { renames: 20, changes: 500 } as const;

/** The commit that dropped an object, or the database or catalog around it. */
export interface Drop extends Authorship {
  readonly revision: number;
  /** Of the commit before, which is the last to hold the object. */
  readonly previousRevision: number;
  /** ISO 8601, in UTC. */
  readonly timestamp: string;
}

/** One object at one point. */
export interface Standing {
  readonly id: string;
  readonly kind: ObjectKind;
  /** Its name at that point. If it does not exist then, the name that it had last or gets first. */
  readonly name: string;
  readonly exists: boolean;
  /** Why it does not exist. Absent if it is yet to be created. */
  readonly drop?: Drop;
}

/** What became of one object, whatever has its name. */
export interface Lifetime extends Standing {
  readonly today: Standing;
  /** The other names that it had up to the point, the latest first. */
  readonly formerNames: readonly FormerName[];
  /** The revisions of the last events that changed it up to the point, the latest first. */
  readonly changes: readonly number[];
  /** Another object, which has its name at the point. */
  readonly holder?: Standing;
  /** Another object, which had its name before it did. */
  readonly predecessor?: Standing;
}

export interface FormerName {
  readonly name: string;
  /** Whether another object has it at the point. */
  readonly isTaken: boolean;
}

/** What was dropped and has not come back, under the name that it had last. */
export interface DroppedObject extends Drop {
  readonly catalog: string;
  readonly database?: string;
  readonly name?: string;
  readonly kind: ObjectKind;
  readonly id: string;
}
