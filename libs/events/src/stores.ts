import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { Snapshots } from './ledger/snapshots.js';
import { CatalogLog } from './log/catalog-log.js';
import { generateKeyFile, readKeyFile } from './secrets/key-file.js';
import { Keyring } from './secrets/keyring.js';
import { lockFolder } from './sqlite/folder-lock.js';
import { SqliteEventLog } from './sqlite/sqlite-event-log.js';

export interface StoreSettings {
  readonly dataDir: string;
  readonly secretKey?: string;
  readonly oldSecretKeys: readonly string[];
}

/** The log and what goes with it, opened once and shared by every role in a process. */
export class Stores {
  private constructor(
    readonly log: CatalogLog,
    readonly snapshots: Snapshots,
    readonly keyring: Keyring,
    readonly close: () => Promise<void>,
  ) {}

  static async open(settings: StoreSettings): Promise<Stores> {
    const { dataDir } = settings;
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    const unlock = lockFolder(dataDir);
    try {
      const keyring = openKeyring(settings);
      const store = new SqliteEventLog(join(dataDir, 'log.db'));
      const log = await CatalogLog.open(store);
      const snapshots = new Snapshots(join(dataDir, 'snapshots'), log);
      return new Stores(log, snapshots, keyring, () => store.close().finally(unlock));
    } catch (error) {
      unlock();
      throw error;
    }
  }
}

/** A key that was generated earlier still opens its secrets after the operator sets one. */
function openKeyring({ dataDir, secretKey, oldSecretKeys }: StoreSettings): Keyring {
  const file = join(dataDir, 'secret.key');
  const generated = readKeyFile(file);
  const oldKeys = generated === undefined ? oldSecretKeys : [...oldSecretKeys, generated];
  return new Keyring(secretKey ?? generated ?? generateKeyFile(file), oldKeys);
}
