import { NO_REVISION } from '#domain';
import type { Ledger, Snapshots } from '#events';
import type { Logger } from '#server';

/** Decides when a ledger is worth a snapshot, and writes it without holding up any commit. */
export class LedgerKeeper {
  private readonly dueAt = new Map<string, number>();
  private saving: Promise<void> = Promise.resolve();

  constructor(
    private readonly snapshots: Snapshots,
    private readonly interval: number,
    private readonly logger: Logger,
  ) {}

  async load(catalog: string): Promise<Ledger> {
    const ledger = await this.snapshots.load(catalog);
    if (ledger.head.revision !== NO_REVISION) this.scheduleAfter(ledger);
    return ledger;
  }

  keep(ledger: Ledger): void {
    const catalog = ledger.state.name;
    if (ledger.head.revision < (this.dueAt.get(catalog) ?? this.interval)) return;
    this.scheduleAfter(ledger);
    this.saving = this.saving
      .then(() => this.snapshots.save(ledger))
      .catch((error: unknown) => this.logger.failure('A snapshot could not be saved', error, { catalog }));
  }

  finish(): Promise<void> {
    return this.saving;
  }

  /** A larger ledger is saved less often, which keeps the cost for each event constant. */
  private scheduleAfter({ head, state, keys }: Ledger): void {
    let size = keys.commits.size;
    for (const { tables } of state.databases.values())
      for (const table of tables.values()) size += 1 + table.partitions.size;
    this.dueAt.set(state.name, head.revision + Math.max(this.interval, size / 2));
  }
}
