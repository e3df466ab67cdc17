import { type CatalogLog, NOTICES } from '#events';

// A feed is a catalog's events, or the notices. It goes by the catalog's name, or by `NOTICES`.

/** Revisions, by feed. */
export type Positions = ReadonlyMap<string, number>;

/** With no `catalogs`, every feed is followed. Notices can be about any catalog, so theirs always is. */
export function follows(catalogs: readonly string[] | undefined, feed: string): boolean {
  return feed === NOTICES || (catalogs?.includes(feed) ?? true);
}

export async function feedsOf(log: CatalogLog): Promise<string[]> {
  return [...(await log.names()), NOTICES];
}

/** One feed at a time, so that many catalogs cannot crowd DDL out of the store's connections. */
export async function headsOf(log: CatalogLog): Promise<Positions> {
  const heads = new Map<string, number>();
  for (const feed of await feedsOf(log)) heads.set(feed, await log.head(feed));
  return heads;
}
