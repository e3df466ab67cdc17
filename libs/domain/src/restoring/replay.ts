import { ColumnTracer } from '../diff/column-identity.js';
import { FoldedCatalog } from '../reading/folded-catalog.js';
import type { Vault } from '../secrets/secret.js';
import type { Work } from '../work.js';
import type { CatalogCommand } from '../writing/commands.js';
import type { CatalogModificationEvent, EventMetadata, RecordedEvent } from '../writing/events.js';
import { ColumnOrders } from './column-order.js';
import { LaterDefinitions } from './later-definitions.js';

/** The commands that are decided on the past too. */
export type Undoing = CatalogCommand<'Restore' | 'Revert'>;

export function isUndoing(command: CatalogCommand): command is Undoing {
  return command.type === 'Restore' || command.type === 'Revert';
}

/**
 * What one restore or revert needs to know of a stream. It is shown each commit in turn, from the first. For an undo of
 * one object, the events about that object, its namesakes, its database and its catalog are enough.
 */
export class Replay {
  /** What a restore goes back to, or what was there just before the commit to revert. */
  past: FoldedCatalog;
  /** Unlike a writer's state, it has the statistics. */
  now: FoldedCatalog;
  /** The commit to revert, once it has been seen. */
  reverted?: { readonly events: readonly CatalogModificationEvent[]; readonly after: FoldedCatalog };
  readonly later = new LaterDefinitions();
  /** Through the events that are to be undone. */
  readonly columns = new ColumnTracer();
  /** Through those after the commit to revert. */
  readonly laterColumns = new ColumnTracer();
  /** Only for a revert. */
  readonly columnOrders = new ColumnOrders();

  constructor(
    catalog: string,
    private readonly command: Undoing,
    /** Tells a secret that was changed back from one that differs. That confirms a guess, so not every caller has it. */
    readonly vault?: Vault,
  ) {
    this.past = this.now = FoldedCatalog.empty(catalog);
  }

  /** The events of one commit, or those of them that matter. */
  *follow(commit: readonly RecordedEvent[]): Work<void> {
    const [first] = commit;
    if (!first) return;
    const isKept = this.isKept(first.metadata);
    const isRevert = this.command.type === 'Revert';
    const isReverted = isRevert && !isKept && !this.reverted;
    for (const recorded of commit) {
      const { event } = recorded;
      this.now = this.now.following(recorded);
      if (isRevert) this.columnOrders.follow(event, isReverted);
      if (!isKept) {
        this.later.follow(event);
        (this.reverted ? this.laterColumns : this.columns).follow(event);
      }
      yield;
    }
    this.skipTo(first.metadata.commitRevision);
    if (isKept) this.past = this.now;
    if (isReverted) this.reverted = { events: commit.map(({ event }) => event), after: this.now };
  }

  /** No other event up to this revision matters. */
  skipTo(revision: number): void {
    this.now = this.now.skippingTo(revision);
  }

  private isKept({ commitRevision, timestamp }: EventMetadata): boolean {
    const { command } = this;
    if (command.type === 'Revert') return commitRevision < command.revision;
    return commitRevision <= (command.revision ?? Infinity) && timestamp <= (command.asOf ?? Infinity);
  }
}
