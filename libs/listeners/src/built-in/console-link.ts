import type { FeedEvent } from '#domain';

/**
 * The console's page for the commit of an event. It is in the catalog's history, which holds whatever is later renamed
 * or dropped. A notice is in no history.
 */
export function consoleLinkTo({ data }: FeedEvent, { origin, pathname }: URL): string | undefined {
  if ('notice' in data) return undefined;
  const place = new URLSearchParams({ catalog: data.catalog, tab: 'history', to: String(data.commitRevision) });
  return `${origin}${pathname.replace(/\/?$/, '/')}?${place.toString()}`;
}
