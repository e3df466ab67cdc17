import { useState } from 'react';
import { ROUTES } from '#client';
import type { CommitSummary, HistoryEntry } from '#domain';
import { type PagedList, usePages } from '../api/reads.js';
import type { Subject } from '../api/subject.js';
import type { Point } from '../place/place.js';
import { type Version, versionOfCommit, versionsOf } from './versions.js';

const PAGE_SIZE = 50;

/** From a point backwards. A catalog's are all its commits. */
export function useVersions(subject: Subject, point: Point, enabled = true): PagedList<Version> {
  const isCatalog = subject.kind === 'catalog';
  const read = usePages<CommitSummary | HistoryEntry>(
    isCatalog ? ROUTES.commits(subject.catalog) : ROUTES.history(subject),
    { ...point, pageSize: PAGE_SIZE, ...(isCatalog ? {} : { order: 'newest', id: subject.id }) },
    enabled,
  );
  if (!enabled) return { data: [], error: null, refetch: read.refetch };
  const data = isCatalog
    ? (read.data as CommitSummary[] | undefined)?.map((commit) => versionOfCommit(commit, subject))
    : read.data && versionsOf(read.data as HistoryEntry[], subject);
  return { ...read, data };
}

/**
 * The versions from a revision backwards, if that lies beyond what is loaded of the newest. So a link to any version
 * costs one request. They stay while the revision moves among them.
 */
export function useVersionsFrom(subject: Subject, newest: PagedList<Version>, revision?: number): PagedList<Version> {
  const [start, setStart] = useState<number>();
  const end = newest.data?.at(-1)?.revision ?? Infinity;
  const read = useVersions(subject, { revision: start }, start !== undefined);
  const isBeyond = revision !== undefined && revision < end && newest.loadMore !== undefined;
  if (isBeyond && start !== revision && !read.data?.some((version) => version.revision === revision))
    setStart(revision);
  if (!newest.loadMore) return { data: [], error: null, refetch: read.refetch };
  return { ...read, data: read.data?.filter((version) => version.revision < end) };
}
