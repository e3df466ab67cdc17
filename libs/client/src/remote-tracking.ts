import type { SyncResult, SyncStatus } from '#domain';
import type { Connection } from './connection.js';
import { route } from './routes.js';

export function syncCatalog(connection: Connection, catalog: string, message?: string): Promise<SyncResult> {
  return connection.call({ method: 'POST', path: route`/v1/catalogs/${catalog}/sync`, query: { message } });
}

export function readSyncStatus(connection: Connection, catalog: string): Promise<SyncStatus> {
  return connection.call({ path: route`/v1/catalogs/${catalog}/sync` });
}
