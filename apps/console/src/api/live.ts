import { createContext, use, useEffect, useState, useSyncExternalStore } from 'react';
import { openFeed, pause, ROUTES } from '#client';
import { type CatalogCommit, hasCode, NO_REVISION } from '#domain';
import { server } from './http.js';
import { askWhoAgain } from './reads.js';
import { type Due, refresher } from './refresher.js';

const RECONNECT_MS = 2000;
const POLL_MS = 2000;
const COMMITS_POLLED = 5;

/** A server that hangs is as far out of reach as one that refuses. */
const POLL_TIMEOUT_MS = 10_000;

/** `behind` is a page that is known to have changed, and is slow to be read again. */
export type FeedState = 'connecting' | 'live' | 'behind' | 'broken';

export const FeedContext = createContext<FeedState>('connecting');

/** Whether the page may show what is no longer so. Nothing is then copied from it, or begun on it. */
export function useIsOutdated(): boolean {
  const state = use(FeedContext);
  return state === 'behind' || state === 'broken';
}

interface Conditions {
  readonly hasAnswered?: boolean;
  readonly isPollBroken?: boolean;
  readonly isFeedBroken?: boolean;
  readonly isBehind?: boolean;
}

interface Watch {
  readonly signal: AbortSignal;
  readonly report: (conditions: Conditions) => void;
  readonly refresh: (due: Due) => void;
}

/**
 * Keeps the page up to date: at once with one catalog, and within seconds with the others. A browser allows a server
 * few connections, so only one catalog's feed is held open, and a hidden tab lets go.
 */
export function useLiveFeed(catalog: string | undefined): FeedState {
  const [conditions, setConditions] = useState<Conditions>({});
  const isVisible = useSyncExternalStore(watchVisibility, () => !document.hidden);
  useEffect(() => {
    if (!isVisible) return undefined;
    const stop = new AbortController();
    const { signal } = stop;
    function report(changed: Conditions): void {
      const isKnown = (known: Conditions): boolean =>
        Object.entries(changed).every(([name, value]) => known[name as keyof Conditions] === value);
      if (!signal.aborted) setConditions((known) => (isKnown(known) ? known : { ...known, ...changed }));
    }
    const watch = { signal, report, refresh: refresher((isBehind) => report({ isBehind })) };
    void poll(catalog, watch);
    if (catalog !== undefined) void follow(catalog, watch);
    return () => {
      stop.abort();
      setConditions({});
    };
  }, [catalog, isVisible]);
  if (conditions.isPollBroken === true || conditions.isFeedBroken) return 'broken';
  if (conditions.isBehind) return 'behind';
  return conditions.hasAnswered ? 'live' : 'connecting';
}

function watchVisibility(notify: () => void): () => void {
  document.addEventListener('visibilitychange', notify);
  return () => document.removeEventListener('visibilitychange', notify);
}

async function follow(catalog: string, { signal, report, refresh }: Watch): Promise<void> {
  while (!signal.aborted) {
    // The server ends a feed when its token expires, which is no outage: the next one has the renewed token.
    let isFeedBroken = false;
    try {
      const { items } = await server.call({ ...ROUTES.commits(catalog), query: { pageSize: 1 }, signal });
      const events = openFeed(server, catalog, { after: items[0]?.revision ?? NO_REVISION, signal }, () => {
        report({ isFeedBroken: false });
        // The feed starts at the head, so this makes up for whatever came before.
        refresh({ names: true, hasChanged: false });
      });
      for await (const { type } of events) refresh({ names: !type.endsWith('Altered'), hasChanged: true });
    } catch (error) {
      if (hasCode(error, 'unauthorized')) askWhoAgain();
      isFeedBroken = !hasCode(error, 'not_found') && !hasCode(error, 'forbidden');
    }
    report({ isFeedBroken });
    await pause(RECONNECT_MS);
  }
}

async function poll(followed: string | undefined, { signal, report, refresh }: Watch): Promise<void> {
  const query = { pageSize: COMMITS_POLLED, consistency: 'eventual' };
  const keyOf = ({ catalog, revision }: CatalogCommit): string => `${revision} ${catalog}`;
  let last: { readonly text: string; readonly keys: readonly string[] } | undefined;
  while (!signal.aborted) {
    try {
      const inTime = AbortSignal.any([signal, AbortSignal.timeout(POLL_TIMEOUT_MS)]);
      const page = await server.call({ ...ROUTES.activity, query, signal: inTime });
      const text = JSON.stringify(page);
      if (text !== last?.text) {
        const fresh = page.items.filter((commit) => !last?.keys.includes(keyOf(commit)));
        const mayHaveMissed = fresh.length === page.items.length;
        const hasChanged = last !== undefined && fresh.some(({ catalog }) => catalog === followed);
        refresh({ names: mayHaveMissed || !fresh.every(onlyAlters), hasChanged });
      }
      last = { text, keys: page.items.map(keyOf) };
      report({ hasAnswered: true, isPollBroken: false });
    } catch (error) {
      if (hasCode(error, 'unauthorized')) askWhoAgain();
      last = undefined;
      report({ isPollBroken: true });
    }
    await pause(POLL_MS);
  }
}

function onlyAlters({ events, eventCount }: CatalogCommit): boolean {
  return events.length === eventCount && events.every(({ type }) => type.endsWith('Altered'));
}
