import { List, Map } from 'immutable';
import type { IdempotencyRecord } from '#domain';

const REMEMBER_MS = 24 * 60 * 60 * 1000;

/** Minutes of writing at full speed, and so longer than any client goes on retrying. */
const MOST_COMMITS = 500_000;

export interface RememberedCommit extends IdempotencyRecord {
  readonly principal: string;
  readonly revision: number;
  readonly timestamp: number;
}

/** The commits of the last 24 hours that had an `Idempotency-Key`, or the latest of them if there are very many. */
export class IdempotencyMemory {
  static readonly EMPTY = new IdempotencyMemory(List(), Map());

  private constructor(
    /** Oldest first. */
    readonly commits: List<RememberedCommit>,
    private readonly slots: Map<string, RememberedCommit>,
  ) {}

  /** What the key committed for one statement, or without `index` the last that it committed for any. */
  recall(now: number, principal: string, key: string, index?: number): RememberedCommit | undefined {
    const commit = this.slots.get(slotOf(principal, key, index));
    return commit && !hasExpired(commit, now) ? commit : undefined;
  }

  with(commit: RememberedCommit): IdempotencyMemory {
    const slots = slotsOf(commit).reduce((all, slot) => all.set(slot, commit), this.slots);
    return new IdempotencyMemory(this.commits.push(commit), slots);
  }

  withoutExpired(now: number, most = MOST_COMMITS): IdempotencyMemory {
    let { commits, slots } = this;
    for (let oldest = commits.first(); oldest; oldest = commits.first()) {
      if (commits.size <= most && !hasExpired(oldest, now)) break;
      for (const slot of slotsOf(oldest)) if (slots.get(slot) === oldest) slots = slots.delete(slot);
      commits = commits.shift();
    }
    return commits === this.commits ? this : new IdempotencyMemory(commits, slots);
  }
}

function hasExpired({ timestamp }: RememberedCommit, now: number): boolean {
  return now - timestamp > REMEMBER_MS;
}

function slotOf(principal: string, key: string, index?: number): string {
  return JSON.stringify([principal, key, index]);
}

function slotsOf({ principal, key, index }: RememberedCommit): string[] {
  return [slotOf(principal, key), slotOf(principal, key, index)];
}
