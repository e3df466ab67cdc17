import type { Database } from '../database.js';
import { PostgresStore } from './postgres-store.js';
import { SqliteStore } from './sqlite-store.js';

/** Brings a new read model up to the log's heads. */
export type Fill = (database: Database) => Promise<void>;

/** Where a read model lives. */
export interface ReadModelStore {
  /** Creates or migrates it first, if need be. */
  open(): Promise<Database>;
  /** Puts a new, filled read model in the place of whatever is there. `fill` may be called more than once. */
  replace(fill: Fill): Promise<void>;
}

export function readModelStore({ readModelUrl, dataDir }: { readModelUrl?: string; dataDir: string }): ReadModelStore {
  return readModelUrl === undefined ? new SqliteStore(dataDir) : new PostgresStore(readModelUrl);
}
