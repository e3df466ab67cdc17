import {
  QueryCache,
  QueryClient,
  queryOptions,
  useInfiniteQuery,
  useQuery,
  type UseQueryOptions,
  type UseQueryResult,
} from '@tanstack/react-query';
import { useMemo } from 'react';
import { hasCode, type Page } from '#domain';
import { call, type Parameters } from './http.js';

export type ReadKey = readonly [path: string, query: Parameters, paged?: 'paged'];

export const WHOAMI = '/whoami';

export const reads: QueryClient = new QueryClient({
  defaultOptions: {
    // The server may well be on this machine, so the browser's idea of being offline says nothing.
    queries: {
      staleTime: 10_000,
      networkMode: 'always',
      retry: (failures, error) => failures < 1 && hasCode(error, 'unavailable'),
    },
    mutations: { networkMode: 'always' },
  },
  queryCache: new QueryCache({
    // A token that has expired or been revoked leads back to the sign-in.
    onError(error, { queryKey: [path] }) {
      if (hasCode(error, 'unauthorized') && path !== WHOAMI) void reads.invalidateQueries({ queryKey: [WHOAMI] });
    },
  }),
});

export function reading<T>(path: string, query: Parameters = {}): UseQueryOptions<T, Error, T, ReadKey> {
  const queryKey: ReadKey = [path, query];
  return queryOptions({ queryKey, queryFn: ({ signal }) => call<T>(path, { query, signal }) });
}

/** While the same thing is read at another time, the last answer stays, so that moving the timeline does not flicker. */
export function useRead<T>(path: string, query: Parameters = {}, enabled = true): UseQueryResult<T> {
  const placeholderData = (last?: T, of?: { queryKey: ReadKey }): T | undefined =>
    enabled && of?.queryKey[0] === path ? last : undefined;
  return useQuery({ ...reading<T>(path, query), enabled, placeholderData } as UseQueryOptions<T, Error, T, ReadKey>);
}

/** What `Loaded` needs of a read. */
export interface Outcome<T> {
  readonly data: T | undefined;
  readonly error: Error | null;
  readonly isPlaceholderData?: boolean;
  readonly refetch: () => unknown;
}

export interface PagedList<Item> extends Outcome<readonly Item[]> {
  /** Absent on the last page. */
  readonly loadMore?: () => void;
}

export function usePages<Item>(path: string, query: Parameters = {}): PagedList<Item> {
  const { data, error, refetch, hasNextPage, fetchNextPage } = useInfiniteQuery({
    queryKey: [path, query, 'paged'] satisfies ReadKey,
    queryFn: ({ pageParam, signal }) => call<Page<Item>>(path, { query: { ...query, pageToken: pageParam }, signal }),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.nextPageToken,
  });
  const items = useMemo(() => data?.pages.flatMap((page) => page.items), [data]);
  const loadMore = hasNextPage ? () => void fetchNextPage({ cancelRefetch: false }) : undefined;
  return { data: items, error, refetch, loadMore };
}

const LIST_OF_NAMES = /^\/catalogs(\/[^/]+\/databases(\/[^/]+\/(tables|functions|models))?)?$/;

/** The past is final, but the server's clock may be behind the browser's. */
const SETTLED_MS = 60_000;

/**
 * Reads the present again, and what failed for want of a server.
 * Lists of names can be long, so they are left alone unless a name came or went.
 */
export function refreshPresent({ names } = { names: true }): Promise<void> {
  return reads.invalidateQueries({
    predicate({ queryKey, state }) {
      const [path, { asOf, revision, toRevision }] = queryKey as ReadKey;
      const isFinal =
        asOf === undefined
          ? (revision ?? toRevision) !== undefined
          : Date.parse(String(asOf)) < Date.now() - SETTLED_MS;
      if (isFinal) return hasCode(state.error, 'unavailable');
      return path !== WHOAMI && (names || !LIST_OF_NAMES.test(path));
    },
  });
}
