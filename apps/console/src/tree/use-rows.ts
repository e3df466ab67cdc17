import { useQueries } from '@tanstack/react-query';
import { useCallback, useState } from 'react';
import { compareCodePoints, type Page } from '#domain';
import { reading, reads } from '../api/reads.js';
import { nameOf, parentOf, type Subject } from '../api/subject.js';
import { type Place, pointIn } from '../place/place.js';
import { type Entry, type List, listsIn, type ListState, type Row, rowsOf, type TreeState } from './rows.js';

interface Rows {
  readonly rows: readonly Row[];
  readonly isBusy: boolean;
  readonly loadMore: (list: string) => void;
}

interface Seen {
  readonly pages: readonly Page<Entry>[];
  /** The point that they were read at, as JSON. */
  readonly time: string;
}

/** Which lists are needed depends on what others hold, so it walks what is cached and then asks for all that it met. */
export function useRows(tree: TreeState, place: Place, selected?: Subject): Rows {
  const [wanted, setWanted] = useState<ReadonlyMap<string, number>>(new Map());
  // A list keeps its rows until it has been read for the new time, so the tree keeps its place.
  const [lastSeen] = useState(() => new Map<string, Seen>());
  const queries: ReturnType<typeof reading<Page<Entry>>>[] = [];
  const sought = namesOnTheWayTo(selected);

  function read(list: List, catalog?: string): ListState {
    const { path } = list;
    const [point, seen] = [pointIn(place, catalog), lastSeen.get(path)];
    const time = JSON.stringify(point);
    const pages: Page<Entry>[] = [];
    const wantsMore = (): boolean =>
      pages.length < Math.max(wanted.get(path) ?? 1, seen?.pages.length ?? 1) ||
      compareCodePoints(pages.at(-1)?.items.at(-1)?.name ?? '', sought.get(path) ?? '') < 0;
    do {
      const query = reading(list, { ...point, pageToken: pages.at(-1)?.nextPageToken });
      queries.push(query);
      const { data, error } = reads.getQueryState<Page<Entry>>(query.queryKey) ?? {};
      if (error) return { pages, error };
      if (!data) return seen ? { pages: seen.pages, isPending: seen.time !== time } : { pages };
      pages.push(data);
    } while (pages.at(-1)?.nextPageToken !== undefined && wantsMore());
    lastSeen.set(path, { pages, time });
    return { pages };
  }

  const rows = rowsOf(tree, read);
  const results = useQueries({
    queries: queries.map((query) => ({ ...query, notifyOnChangeProps: ['data' as const, 'error' as const] })),
  });
  const loadMore = useCallback(
    (list: string) => {
      const count = (lastSeen.get(list)?.pages.length ?? 0) + 1;
      setWanted((counts) => (counts.get(list) === count ? counts : new Map(counts).set(list, count)));
    },
    [lastSeen],
  );
  return { rows, loadMore, isBusy: results.some(({ isPending }) => isPending) };
}

/** For each list that leads to a subject, the name up to which it must be read. */
function namesOnTheWayTo(subject: Subject | undefined): Map<string, string> {
  if (!subject) return new Map();
  const parent = parentOf(subject);
  const list = listsIn(parent).find(({ kind }) => kind === subject.kind);
  return namesOnTheWayTo(parent).set(list?.path ?? '', nameOf(subject));
}
