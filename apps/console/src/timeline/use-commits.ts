import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { ROUTES } from '#client';
import { type CommitSummary, NO_REVISION, type Page } from '#domain';
import { server } from '../api/http.js';
import { answerOf, useRead } from '../api/reads.js';
import type { Point } from '../place/place.js';
import { parseTime } from '../ui/format.js';

const MARKS = 120;

/** How far a stretch of the past reaches beyond the time shown. */
const EVENTS_AHEAD = 40;

export interface Stretch {
  /** Oldest first. */
  readonly commits: readonly CommitSummary[];
  /** Of the commit that the point shows: -1 before the first, and one past the last in the present. */
  readonly index: number;
  /** Whether no commit lies between the last of these and the present. */
  readonly reachesNow: boolean;
}

export interface StretchRead extends Stretch {
  /** False while the commits on either side of the point are not known. */
  readonly isReady: boolean;
  readonly error: Error | null;
}

function indexAt(commits: readonly CommitSummary[], { asOf, revision }: Point): number {
  if (revision !== undefined) return commits.findLastIndex((commit) => commit.revision <= revision);
  if (asOf === undefined) return commits.length;
  const time = parseTime(asOf)?.getTime() ?? 0;
  return commits.findLastIndex(({ timestamp }) => Date.parse(timestamp) <= time);
}

/** The latest commits, or those around a point that lies before them. */
export function useCommits(catalog: string, point: Point): StretchRead {
  const route = ROUTES.commits(catalog);
  const latest = useRead(route, { pageSize: MARKS });
  const newest = latest.data?.items.toReversed() ?? [];
  const isEarlier = latest.data?.nextPageToken !== undefined && indexAt(newest, point) <= 0;
  const earlier = useQuery({
    queryKey: [`${route.path}#around`, point],
    queryFn: () => commitsAround(catalog, point),
    enabled: isEarlier,
    placeholderData: keepPreviousData,
  });
  const commits = (isEarlier && earlier.data) || newest;
  const index = indexAt(commits, point);
  const isWithin = index > 0 && index < commits.length - 1;
  return {
    commits,
    index,
    reachesNow: commits.at(-1)?.revision === newest.at(-1)?.revision,
    isReady: isEarlier ? isWithin || answerOf(earlier) !== undefined : latest.data !== undefined,
    error: latest.error ?? (isEarlier ? earlier.error : null),
  };
}

async function commitsAround(catalog: string, point: Point): Promise<CommitSummary[]> {
  const commits = (query: Point & { pageSize: number }): Promise<Page<CommitSummary>> =>
    server.call({ ...ROUTES.commits(catalog), query: { ...query } });
  const after = point.revision ?? (await commits({ ...point, pageSize: 1 })).items[0]?.revision ?? NO_REVISION;
  const ahead = await server.call({ ...ROUTES.events(catalog), query: { after, pageSize: EVENTS_AHEAD } });
  return (await commits({ revision: ahead.items.at(-1)?.data.commitRevision, pageSize: MARKS })).items.toReversed();
}
