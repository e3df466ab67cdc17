import type { ObjectKind } from '../diff/diff-item.js';
import type { JobState } from '../jobs/job.js';
import type { PageRequest, ReadOptions } from './queries.js';

/** `column` is a column's or a nested field's name, and `option` is an option's value. */
export const SEARCH_FIELDS = ['name', 'column', 'comment', 'option'] as const;

export type SearchField = (typeof SEARCH_FIELDS)[number];

/** What a search such as `tag:pii` can ask for. */
export const SEARCH_PREFIXES = ['owner', 'tag', 'topic'] as const;

export type SearchPrefix = (typeof SEARCH_PREFIXES)[number];

const PREFIXED = new RegExp(`^\\s*(${SEARCH_PREFIXES.join('|')}):\\s*(\\S.*)$`, 'is');

export function splitSearchPrefix(q: string): { readonly prefix?: SearchPrefix; readonly text: string } {
  const [, written, text = q] = PREFIXED.exec(q) ?? [];
  const prefix = SEARCH_PREFIXES.find((known) => known === written?.toLowerCase());
  return { prefix, text: prefix ? text.trimEnd() : q };
}

/** The longest text to look for, the size of a page unless given, and the most matches that a hit lists. */
export const SEARCH_LIMITS = { textLength: 1000, pageSize: 100, matches: 20 } as const;

export interface SearchRequest extends PageRequest, Pick<ReadOptions, 'consistency'> {
  /**
   * Plain text or a qualified name, found anywhere and in any case. Without `fields`, `owner:NAME` and `tag:NAME` find a
   * whole owner or tag, and `topic:NAME` finds what reads or writes a Kafka topic.
   */
  readonly q: string;
  readonly catalog?: string;
  readonly database?: string;
  /** All of them, unless given. */
  readonly fields?: readonly SearchField[];
  /** The whole path of one hit. Only that one is given, with all of its matches. */
  readonly object?: string;
}

export interface SearchMatch {
  readonly field: SearchField;
  /** The option's key, or the column that has the name or the comment. A nested field is `column.field`. */
  readonly part?: string;
  /** With secrets masked. Of a long text, the part around the match. */
  readonly text: string;
  /** Only in a search for a topic. */
  readonly topic?: TopicUse;
}

/** How a hit is tied to a topic. The match's option is the one that names the topic. */
export interface TopicUse {
  /** Where the topic is, such as `kafka://broker:9092`. Two clusters can each have a topic of one name. */
  readonly cluster: string;
  /** Of a view, a materialized table or a job. A table that is on the topic has none. */
  readonly access?: 'reads' | 'writes';
  /** With `access`: the path of the table or view that is used, or the name of a table that the job declares. */
  readonly through?: string;
  /** A placeholder, a hint or a pattern that cannot be tried leaves it open. */
  readonly maybe?: boolean;
}

/** Such as "may read it through shop.sales.orders". */
export function describeTopicUse({ access, through = '', maybe }: TopicUse): string {
  if (access === undefined) return maybe ? 'may be on it' : 'is on it';
  return `${maybe ? `may ${access.slice(0, -1)}` : access} it through ${through}`;
}

export interface SearchHit {
  /** Absent for a job, which only a search for an owner, a tag or a topic finds. */
  readonly catalog?: string;
  /** Absent for a catalog or a job. */
  readonly database?: string;
  /** Absent for a catalog or a database. */
  readonly name?: string;
  readonly kind: ObjectKind | 'job';
  /** The first few. */
  readonly matches: readonly SearchMatch[];
  /** How many matches are left out. A search with `object` gives them. */
  readonly moreMatches?: number;
  /** Of a job that uses a topic. */
  readonly state?: JobState;
  readonly owner?: string;
}
