import { ALL_KINDS, type Drop, type Kind } from '#domain';
import { type Subject, subjectOf } from '../api/subject.js';
import { parseTime } from '../ui/format.js';

/** `shell/pages.tsx` gives each of these its component. */
const PAGES = ['search', 'activity', 'dropped', 'sql', 'map', 'jobs'] as const;

/** The parameters that belong to one page. No link to another page carries them. */
const PAGE_TEXTS = ['job', 'tab', 'named', 'q', 'field', 'node', 'column'] as const;

export type PageName = (typeof PAGES)[number];

/** All that the address holds. It is a query string, which can carry any name. */
export interface Place extends Readonly<Partial<Record<(typeof PAGE_TEXTS)[number], string>>> {
  /** Absent while browsing. */
  readonly page?: PageName;
  readonly catalog?: string;
  readonly database?: string;
  readonly kind?: Kind;
  readonly name?: string;
  /** Of the database or the object. The page follows it, and the name is only one that it has had. */
  readonly id?: string;
  /** The time that is shown, in ISO 8601. Absent in the present. */
  readonly at?: string;
  /** The catalog that the timeline shows, on a page that is about no catalog. */
  readonly timeline?: string;
  /** Of the timeline's catalog. It tells apart commits that share the time `at`. */
  readonly revision?: number;
  /** The two versions that a history compares. */
  readonly from?: number;
  readonly to?: number;
}

export function parsePlace(search: string): Place {
  const parameters = new URLSearchParams(search);
  const text = (name: string): string | undefined => parameters.get(name) || undefined;
  const count = (name: string): number | undefined =>
    /^\d{1,15}$/.test(text(name) ?? '') ? Number(text(name)) : undefined;
  const kind = ALL_KINDS.find(text);
  const at = text('at');
  return {
    ...Object.fromEntries(PAGE_TEXTS.map((name) => [name, text(name)])),
    page: PAGES.find((page) => page === text('page')),
    catalog: text('catalog'),
    database: text('database'),
    kind,
    name: kind && text(kind),
    id: text('id'),
    at,
    timeline: text('timeline'),
    revision: at === undefined ? undefined : count('revision'),
    from: count('from'),
    to: count('to'),
  };
}

export function printPlace(place: Place): string {
  const { page, catalog, database, kind, name, id, from, to, timeline, at, revision } = place;
  const texts = Object.fromEntries(PAGE_TEXTS.map((key) => [key, place[key]]));
  const all = { page, catalog, database, [kind ?? 'table']: name, ...texts, from, to, timeline, at, revision, id };
  const parts = Object.entries(all).flatMap(([key, value]) => (value === undefined ? [] : [[key, `${value}`]]));
  return parts.length > 0 ? `./?${new URLSearchParams(parts).toString().replaceAll('%3A', ':')}` : './';
}

export function subjectAt({ catalog, database, name, kind, id }: Place): Subject | undefined {
  if (catalog === undefined) return undefined;
  return { ...subjectOf({ catalog, database, name, kind }), id: database === undefined ? undefined : id };
}

/** The parameters that read a catalog at some time. The present has neither. */
export type Point = Readonly<{ asOf?: string; revision?: number }>;

export function pointIn(place: Place, catalog?: string): Point {
  if (place.at === undefined) return {};
  const isOwn = catalog !== undefined && catalog === (place.catalog ?? place.timeline);
  return isOwn && place.revision !== undefined ? { revision: place.revision } : { asOf: place.at };
}

/** Another subject, at the same time. */
export function placeOf(subject: Subject, from: Place = {}): Place {
  const { catalog, database, name, id } = subject;
  const kind = ALL_KINDS.find((member) => member === subject.kind);
  return { catalog, database, kind, name, id, at: from.at, revision: pointIn(from, catalog).revision };
}

/** A subject at the last moment before its drop. */
export function placeBefore(subject: Subject, { timestamp, previousRevision }: Drop): Place {
  return { ...placeOf(subject), at: new Date(Date.parse(timestamp) - 1).toISOString(), revision: previousRevision };
}

/** A page that is about no catalog. It takes the time and the timeline from the place that leads there, and nothing else. */
export function placeOfPage(page: PageName | undefined, { catalog, timeline, at, revision }: Place): Place {
  return { page, timeline: catalog ?? timeline, at, revision };
}

export function inPresent(place: Place): Place {
  return { ...place, at: undefined, revision: undefined };
}

/** A commit is never of the future, whatever the browser's clock says. */
export function isFuture({ at = '', revision }: Place): boolean {
  return revision === undefined && (parseTime(at)?.getTime() ?? 0) > Date.now();
}
