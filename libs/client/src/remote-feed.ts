import type { CatalogCloudEvent, Page } from '#domain';
import { type Connection, route } from './connection.js';

/** Every event of a catalog so far, oldest first. */
export async function* remoteFeed(connection: Connection, catalog: string): AsyncGenerator<CatalogCloudEvent> {
  const path = route`/v1/catalogs/${catalog}/events`;
  let pageToken: string | undefined;
  do {
    const page = await connection.call<Page<CatalogCloudEvent>>({ path, query: { pageToken } });
    yield* page.items;
    pageToken = page.nextPageToken;
  } while (pageToken !== undefined);
}
