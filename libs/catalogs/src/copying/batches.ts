import type { CatalogCommand } from '#domain';
import { concernsOneObject } from './failures.js';

export interface Batched {
  readonly command: CatalogCommand;
  /** The change that makes what this one belongs to, such as a partition's table. */
  readonly owner?: Batched;
}

export interface BatchTarget<Change> {
  commit(changes: readonly Change[]): Promise<void>;
  refuse(change: Change, reason: string): void;
}

const MAX_COMMANDS = 500;
/** With room to spare in the smallest append that any log allows. */
const MAX_BYTES = 400_000;

/** Gathers changes into commits. A change that is refused takes only what belongs to it along. */
export class Batches<Change extends Batched> {
  private pending: Change[] = [];
  private bytes = 0;
  private readonly refused = new WeakSet<Batched>();

  constructor(private readonly target: BatchTarget<Change>) {}

  async add(change: Change): Promise<void> {
    const bytes = Buffer.byteLength(JSON.stringify(change.command));
    if (this.pending.length >= MAX_COMMANDS || this.bytes + bytes > MAX_BYTES) await this.flush();
    this.pending.push(change);
    this.bytes += bytes;
  }

  async flush(): Promise<void> {
    const changes = this.pending;
    this.pending = [];
    this.bytes = 0;
    await this.send(changes);
  }

  /** A refusal does not say which command it is about, so a refused batch is halved until one is left. */
  private async send(wanted: readonly Change[]): Promise<void> {
    const changes = wanted.filter((change) => !this.isOrphan(change));
    try {
      if (changes.length > 0) await this.target.commit(changes);
    } catch (error) {
      if (!concernsOneObject(error)) throw error;
      const [only] = changes;
      if (only && changes.length === 1) {
        this.refused.add(only);
        this.target.refuse(only, error.message);
        return;
      }
      const half = Math.ceil(changes.length / 2);
      await this.send(changes.slice(0, half));
      await this.send(changes.slice(half));
    }
  }

  private isOrphan({ owner }: Batched): boolean {
    return owner !== undefined && (this.refused.has(owner) || this.isOrphan(owner));
  }
}
