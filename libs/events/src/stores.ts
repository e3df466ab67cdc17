import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { invalid } from '#domain';
import { Snapshots } from './ledger/snapshots.js';
import { CatalogLog, reaching } from './log/catalog-log.js';
import type { EventLog } from './log/event-log.js';
import { generateKeyFile, readKeyFile } from './secrets/key-file.js';
import { Keyring } from './secrets/keyring.js';
import { lockFolder } from './sqlite/folder-lock.js';
import { SqliteEventLog } from './sqlite/sqlite-event-log.js';

export interface StoreSettings {
  readonly dataDir: string;
  readonly eventLogUrl?: string;
  readonly readModelUrl?: string;
  readonly secretKey?: string;
  readonly oldSecretKeys: readonly string[];
}

/** Where leases and positions are kept. A failure of the store becomes `unavailable`. */
export type Registers = Pick<EventLog, 'readRegister' | 'writeRegister' | 'now' | 'isShared'>;

/** The log and what goes with it, opened once and shared by every role in a process. */
export class Stores {
  readonly snapshots: Snapshots;
  readonly registers: Registers;

  private constructor(
    readonly log: CatalogLog,
    readonly keyring: Keyring,
    private readonly store: EventLog,
    dataDir: string,
    private readonly unlock?: () => void,
  ) {
    this.snapshots = new Snapshots(join(dataDir, 'snapshots'), log);
    this.registers = {
      isShared: store.isShared,
      readRegister: (name) => reaching(store.readRegister(name)),
      writeRegister: (name, expectedVersion, value) => reaching(store.writeRegister(name, expectedVersion, value)),
      now: () => log.now(),
    };
  }

  /** The data folder is locked if it holds a store that this process uses. Snapshots alone can be shared. */
  static async open(settings: StoreSettings, uses: { readonly readModel: boolean }): Promise<Stores> {
    const { dataDir, eventLogUrl, readModelUrl } = settings;
    const isEmbedded = eventLogUrl === undefined || (uses.readModel && readModelUrl === undefined);
    if (isEmbedded) mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    const unlock = isEmbedded ? lockFolder(dataDir) : undefined;
    let store: EventLog | undefined;
    try {
      const keyring = openKeyring(settings);
      store = await reaching(openEventLog(settings));
      return new Stores(await CatalogLog.open(store), keyring, store, dataDir, unlock);
    } catch (error) {
      await store?.close();
      unlock?.();
      throw error;
    }
  }

  close(): Promise<void> {
    return this.store.close().finally(this.unlock);
  }
}

export function embeddedLogFile(dataDir: string): string {
  return join(dataDir, 'log.db');
}

/** Each outside store's client is loaded only when it is used. */
async function openEventLog({ eventLogUrl: url, dataDir }: StoreSettings): Promise<EventLog> {
  if (url === undefined) return new SqliteEventLog(embeddedLogFile(dataDir));
  if (url.startsWith('esdb')) return (await import('./esdb/esdb-event-log.js')).EsdbEventLog.open(url);
  return (await import('./postgres/postgres-event-log.js')).PostgresEventLog.open(url);
}

function openKeyring({ dataDir, eventLogUrl, secretKey, oldSecretKeys }: StoreSettings): Keyring {
  if (eventLogUrl !== undefined) {
    if (secretKey !== undefined) return new Keyring(secretKey, oldSecretKeys);
    throw invalid('An outside event log needs ANNALOG_SECRET_KEY, the same on every node, of 32 characters or more.');
  }
  // A key that was generated earlier still opens its secrets after the operator sets one.
  const file = join(dataDir, 'secret.key');
  const generated = readKeyFile(file);
  const oldKeys = generated === undefined ? oldSecretKeys : [...oldSecretKeys, generated];
  return new Keyring(secretKey ?? generated ?? generateKeyFile(file), oldKeys);
}
