import type { JobState } from '../jobs/job.js';
import { KINDS, PLAIN_KINDS } from '../kinds.js';
import type { TableKind } from '../model/table.js';
import { quoteName } from '../text.js';

export const OBJECT_KINDS = ['catalog', 'database', 'table', 'view', 'materialized-table', ...PLAIN_KINDS] as const;

export const PART_KINDS = [
  'column',
  'option',
  'comment',
  'primary-key',
  'immutable-columns',
  'watermark',
  'partitioning',
  'distribution',
  'indexes',
  'query',
  'refresh',
  ...PLAIN_KINDS.map((kind) => KINDS[kind].body),
  'partition',
] as const;

export const ITEM_KINDS = [...OBJECT_KINDS, ...PART_KINDS, 'job'] as const;

/** `moved` is for a column. `broken` is for a job or an object that no longer works, whether or not it changed itself. */
export const CHANGES = ['added', 'dropped', 'renamed', 'altered', 'moved', 'broken'] as const;

/** docs/diff.md says what each of them means. */
export const BREAKING_RULES = [
  'drop',
  'rename',
  'type',
  'nullability',
  'column-kind',
  'primary-key',
  'watermark',
  'partitioning',
  'connector',
  'topic',
  'format',
  'dataset',
  'unresolved',
  'in-use',
] as const;

export type ObjectKind = (typeof OBJECT_KINDS)[number];

export interface Reason {
  readonly rule: (typeof BREAKING_RULES)[number];
  /** A sentence that stands alone. It quotes no option's value. */
  readonly message: string;
}

/** One difference between two states. Secrets in `before` and `after` are still sealed, and so serialise masked. */
export interface DiffItem {
  readonly kind: (typeof ITEM_KINDS)[number];
  /** For people, as in `sales.orders.price`. The next four fields are for programs. */
  readonly path: string;
  /** Only of something that is broken in another catalog than the one that changes. */
  readonly catalog?: string;
  readonly database?: string;
  /** A table, view, function or model, by its later name. */
  readonly object?: string;
  /** A column's name, an option's key or a partition's name. */
  readonly part?: string;
  /** Of the object, database or catalog that this is, or is a part of. A job's is its name. */
  readonly id: string;
  /** Only a job has these two. */
  readonly owner?: string;
  readonly state?: JobState;
  readonly change: (typeof CHANGES)[number];
  /** Of what was renamed. */
  readonly previousPath?: string;
  readonly before?: unknown;
  readonly after?: unknown;
  readonly breaking: boolean;
  readonly reasons: readonly Reason[];
}

/** What an item says, apart from whose it is. */
export interface Finding extends Pick<DiffItem, 'kind' | 'part' | 'change' | 'before' | 'after'> {
  readonly previousName?: string;
  readonly reasons?: readonly Reason[];
}

export function objectKindOf(kind: TableKind): 'table' | 'view' | 'materialized-table' {
  return kind === 'TABLE' ? 'table' : kind === 'VIEW' ? 'view' : 'materialized-table';
}

/** Names joined by dots, in backticks where they need them. */
export function printPath(...names: readonly (string | undefined)[]): string {
  return names.flatMap((name) => (name === undefined ? [] : /^\w+$/.test(name) ? name : quoteName(name))).join('.');
}

/** The names in a text such as `printPath` gives, where only a name with a dot or a backtick needs quotes. */
export function splitPath(text: string): string[] | undefined {
  const parts = [...text.matchAll(/`((?:[^`]|``)+)`|[^.`]+/g)];
  const isWhole = parts.length > 0 && parts.map(([whole]) => whole).join('.') === text;
  return isWhole ? parts.map(([whole, quoted]) => quoted?.replaceAll('``', '`') ?? whole) : undefined;
}
