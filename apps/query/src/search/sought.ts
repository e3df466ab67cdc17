import { SEARCH_FIELDS, type SearchField, type SearchRequest, splitPath, splitSearchPrefix } from '#domain';
import { indexTextOf } from './labels.js';
import { fold } from './texts.js';

/** What a search looks for in the index, and then in the objects that the index gave. */
export interface Sought {
  readonly folded: string;
  readonly fields: readonly SearchField[];
  readonly isLabel?: boolean;
  /** The topic whose users come before whatever holds the text. */
  readonly topic?: string;
  /** Set if the text can also be read as a qualified name. */
  readonly path?: SoughtPath;
}

/** Folded. `sales.orders` may be an object in a database `sales`, or a database in a catalog `sales`. */
export interface SoughtPath {
  readonly qualifiers: readonly string[];
  /** A part of the last name. It is empty after a closing dot. */
  readonly name: string;
}

/** With `fields`, a text such as `tag:pii` is plain text like any other. */
export function soughtBy({ q, fields }: SearchRequest): Sought {
  const { prefix, text } = fields ? { prefix: undefined, text: q } : splitSearchPrefix(q);
  if (prefix === 'topic') return { folded: fold(q), fields: SEARCH_FIELDS, topic: text };
  if (prefix) return { folded: fold(indexTextOf({ kind: prefix, text })), fields: ['option'], isLabel: true };
  const looksAt = fields ?? SEARCH_FIELDS;
  return { folded: fold(q), fields: looksAt, path: looksAt.includes('name') ? pathIn(fold(q).trim()) : undefined };
}

function pathIn(text: string): SoughtPath | undefined {
  const isOpen = text.endsWith('.');
  const names = splitPath(isOpen ? text.slice(0, -1) : text) ?? [];
  const [qualifiers, name = ''] = isOpen ? [names] : [names.slice(0, -1), names.at(-1)];
  return qualifiers.length === 1 || qualifiers.length === 2 ? { qualifiers, name } : undefined;
}
