import {
  allPages,
  type CatalogCloudEvent,
  type HistoryEntry,
  historyEntryOf,
  type Listed,
  type ObjectPath,
  type Page,
} from '#domain';
import { type Connection, route } from './connection.js';

/** Reads what has happened on a server. */
export class RemoteHistory {
  constructor(private readonly connection: Connection) {}

  async catalogs(): Promise<string[]> {
    return (await this.list<Listed>('/v1/catalogs')).map(({ name }) => name);
  }

  /** Every event of a catalog, oldest first. */
  async *ofCatalog(catalog: string): AsyncGenerator<HistoryEntry> {
    const path = route`/v1/catalogs/${catalog}/events`;
    let pageToken: string | undefined;
    do {
      const page = await this.connection.call<Page<CatalogCloudEvent>>({ path, query: { pageToken } });
      yield* page.items.map(historyEntryOf);
      pageToken = page.nextPageToken;
    } while (pageToken !== undefined);
  }

  ofObject(catalog: string, list: 'tables' | 'functions', { database, name }: ObjectPath): Promise<HistoryEntry[]> {
    return this.list(route`/v1/catalogs/${catalog}/databases/${database}/${list}/${name}/history`);
  }

  private list<Item>(path: string): Promise<Item[]> {
    return allPages(({ pageToken }) => this.connection.call<Page<Item>>({ path, query: { pageToken } }));
  }
}
