import {
  type Query,
  QueryCache,
  QueryClient,
  queryOptions,
  useInfiniteQuery,
  useQuery,
  type UseQueryOptions,
  type UseQueryResult,
} from '@tanstack/react-query';
import { useMemo, useState } from 'react';
import { listsNames, type QueryParameters, type Route, ROUTES } from '#client';
import { hasCode, type Page } from '#domain';
import { isVerdict, server } from './http.js';

export type ReadKey = readonly [path: string, query: QueryParameters, paged?: 'paged'];

const FRESH_MS = 10_000;
const TRIES_FOR_MORE = 10;

const WHOAMI = ROUTES.whoami.path;

export const reads: QueryClient = new QueryClient({
  defaultOptions: {
    // The server may well be on this machine, so the browser's idea of being offline says nothing.
    queries: {
      staleTime: FRESH_MS,
      // An older answer would be shown as a fact while it is read again.
      gcTime: FRESH_MS,
      networkMode: 'always',
      retry: (failures, error) => failures < 1 && hasCode(error, 'unavailable'),
    },
    mutations: { networkMode: 'always' },
  },
  queryCache: new QueryCache({
    // A token that has expired or been revoked leads back to the sign-in.
    onError(error, { queryKey: [path] }) {
      if (hasCode(error, 'unauthorized') && path !== WHOAMI) askWhoAgain();
    },
  }),
});

export function askWhoAgain(): void {
  void reads.invalidateQueries({ queryKey: [WHOAMI] });
}

export function reading<T>(route: Route<T>, parameters?: QueryParameters): UseQueryOptions<T, Error, T, ReadKey> {
  const [path, query] = [route.path, { ...route.query, ...parameters }];
  const queryKey: ReadKey = [path, query];
  return queryOptions({ queryKey, queryFn: ({ signal }) => server.call<T>({ path, query, signal }) });
}

/**
 * While the same thing is read at another time, the last answer stays as a placeholder, so that the page keeps its
 * shape and state. `Loaded` hides a placeholder, and whatever else shows an answer takes it from `answerOf`.
 */
export function useRead<T>(route: Route<T>, parameters?: QueryParameters, enabled = true): UseQueryResult<T> {
  const placeholderData = (last?: T, of?: { queryKey: ReadKey }): T | undefined =>
    enabled && of?.queryKey[0] === route.path ? last : undefined;
  return useQuery({ ...reading(route, parameters), enabled, placeholderData } as UseQueryOptions<T, Error, T, ReadKey>);
}

/** What `Loaded` needs of a read. */
export interface Outcome<T> {
  readonly data: T | undefined;
  readonly error: Error | null;
  readonly isPlaceholderData?: boolean;
  readonly refetch: () => unknown;
}

/** The answer to the very question that was asked: not a placeholder, nor what a failed read has left behind. */
export function answerOf<T>({ data, error, isPlaceholderData }: Outcome<T>): T | undefined {
  return error || isPlaceholderData ? undefined : data;
}

/** Whether a read has found nothing. That holds while the read is made again, which clears its error. */
export function useIsMissing({ error, isFetching, errorUpdatedAt, dataUpdatedAt }: UseQueryResult): boolean {
  const [wasMissing, setMissing] = useState(false);
  const isMissing = isFetching && errorUpdatedAt > dataUpdatedAt ? wasMissing : hasCode(error, 'not_found');
  if (isMissing !== wasMissing) setMissing(isMissing);
  return isMissing;
}

/** Two reads as one, which has an answer once both have. */
export function both<A, B>(first: Outcome<A>, second: Outcome<B>): Outcome<readonly [A, B]> {
  return {
    data: first.data === undefined || second.data === undefined ? undefined : [first.data, second.data],
    error: first.error ?? second.error,
    isPlaceholderData: first.isPlaceholderData === true || second.isPlaceholderData,
    refetch: () => [first.refetch(), second.refetch()],
  };
}

export interface PagedList<Item> extends Outcome<readonly Item[]> {
  /** Absent on the last page. */
  readonly loadMore?: () => unknown;
  readonly isFetching?: boolean;
}

export function usePages<Item>(
  route: Route<Page<Item>>,
  parameters?: QueryParameters,
  enabled = true,
): PagedList<Item> {
  const [path, query] = [route.path, { ...route.query, ...parameters }];
  const { data, error, refetch, isFetching, hasNextPage, fetchNextPage } = useInfiniteQuery({
    queryKey: [path, query, 'paged'] satisfies ReadKey,
    queryFn: ({ pageParam, signal }) =>
      server.call<Page<Item>>({ path, query: { ...query, pageToken: pageParam }, signal }),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.nextPageToken,
    enabled,
  });
  const items = useMemo(() => data?.pages.flatMap((page) => page.items), [data]);
  async function loadMore(): Promise<void> {
    // A refresh takes the place of a request for more that it meets, so that request is made again.
    for (let tries = 0; tries < TRIES_FOR_MORE; tries++) {
      const next = await fetchNextPage({ cancelRefetch: false });
      if (next.isError || !next.hasNextPage || next.data?.pages.length !== data?.pages.length) return;
    }
  }
  return { data: items, error, refetch, isFetching, loadMore: hasNextPage ? loadMore : undefined };
}

/** The past is final, but the server's clock may be behind the browser's. */
const SETTLED_MS = 60_000;

/**
 * Reads the present again, and what failed for want of a server.
 * Lists of names can be long, so they are left alone unless a name came or went.
 */
export async function refreshPresent({ names } = { names: true }): Promise<void> {
  function mayDiffer({ queryKey, state }: Query): boolean {
    const [path, { asOf, revision, toRevision }] = queryKey as ReadKey;
    const isFinal =
      asOf === undefined ? (revision ?? toRevision) !== undefined : Date.parse(String(asOf)) < Date.now() - SETTLED_MS;
    // A lifetime tells of today as well.
    if (isFinal && !path.endsWith('/lifetime')) return state.error !== null && !isVerdict(state.error);
    return path !== WHOAMI && (names || !listsNames(path));
  }
  const isUnwatched = (query: Query): boolean => query.getObserversCount() === 0 && mayDiffer(query);
  reads.removeQueries({ predicate: isUnwatched, fetchStatus: 'idle' });
  // A first read is not begun again, and its answer may be from before the change.
  const begun = reads
    .getQueryCache()
    .findAll({ predicate: (query) => query.state.data === undefined && mayDiffer(query), fetchStatus: 'fetching' });
  await reads.invalidateQueries({ predicate: mayDiffer });
  await reads.invalidateQueries({ predicate: (query) => begun.includes(query) });
}
