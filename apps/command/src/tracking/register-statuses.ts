import type { SyncStatus, SyncStatuses } from '#domain';
import type { Registers } from '#events';

const PENDING: SyncStatus = { state: 'pending', unrecordedCount: 0, unrecorded: [] };

/** Each status is a register of the log's store, so a sync that finds no change appends no event. */
export class RegisterStatuses implements SyncStatuses {
  constructor(private readonly registers: Registers) {}

  async read(catalogId: string): Promise<SyncStatus> {
    const found = await this.registers.readRegister(`sync.${catalogId}`);
    return found ? (JSON.parse(found.value) as SyncStatus) : PENDING;
  }

  /** Syncs take turns, so a write that loses a race is that of a node which has lost its turn. */
  async write(catalogId: string, status: SyncStatus): Promise<void> {
    const name = `sync.${catalogId}`;
    const { version = -1 } = (await this.registers.readRegister(name)) ?? {};
    await this.registers.writeRegister(name, version, JSON.stringify(status));
  }
}
