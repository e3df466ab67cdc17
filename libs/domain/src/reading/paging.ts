import { invalid } from '../errors.js';
import { MAX_PAGE_SIZE } from '../limits.js';
import { compareCodePoints } from '../text.js';
import type { Page, PageRequest } from './queries.js';

/** Where a list goes on. It pins the revision, so that the pages add up to one state whatever is written meanwhile. */
export interface Bookmark<Cursor = string | number> {
  readonly revision?: number;
  readonly after: Cursor;
}

export function writePageToken({ revision, after }: Bookmark): string {
  const base64 = btoa(encodeURIComponent(JSON.stringify([after, revision ?? null])));
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

export function readPageToken(token: string): Bookmark {
  const [after, revision] = decode(token);
  const isCursor = isStorableText(after) || isRevision(after);
  if (!isCursor || (revision !== null && !isRevision(revision))) throw notOurToken();
  return { after, revision: revision ?? undefined };
}

export function nameCursor({ pageToken }: PageRequest): string {
  const after = pageToken === undefined ? '' : readPageToken(pageToken).after;
  if (typeof after !== 'string') throw notOurToken();
  return after;
}

export function positionCursor({ pageToken }: PageRequest): number {
  const after = pageToken === undefined ? -1 : readPageToken(pageToken).after;
  if (typeof after !== 'number') throw notOurToken();
  return after;
}

/** For a list in the order of several texts, whose bookmark is those as JSON. */
export function keyCursor({ pageToken }: PageRequest, length: number): string[] | undefined {
  if (pageToken === undefined) return undefined;
  const key = listIn(() => nameCursor({ pageToken }));
  if (key.length !== length || !key.every(isStorableText)) throw notOurToken();
  return key;
}

export function pageSizeOf({ pageSize }: PageRequest): number {
  return pageSize ?? MAX_PAGE_SIZE;
}

/** `found` holds one item more than `size` if there is another page. */
export function toPage<Item>(found: readonly Item[], size: number, bookmark: (last: Item) => Bookmark): Page<Item> {
  const items = found.slice(0, size);
  const last = found.length > size ? items.at(-1) : undefined;
  return { items, nextPageToken: last === undefined ? undefined : writePageToken(bookmark(last)) };
}

/** A page of what is all at hand, in the order of its keys. */
export function pageOf<Item>(all: readonly Item[], keyOf: (item: Item) => string, request: PageRequest): Page<Item> {
  const after = nameCursor(request);
  const rest = all.filter((item) => compareCodePoints(keyOf(item), after) > 0);
  rest.sort((a, b) => compareCodePoints(keyOf(a), keyOf(b)));
  return toPage(rest, pageSizeOf(request), (last) => ({ after: keyOf(last) }));
}

function decode(token: string): unknown[] {
  return listIn(() => decodeURIComponent(atob(token.replaceAll('-', '+').replaceAll('_', '/'))));
}

function listIn(readJson: () => string): unknown[] {
  try {
    const parts: unknown = JSON.parse(readJson());
    return Array.isArray(parts) ? parts : [];
  } catch {
    return [];
  }
}

function isStorableText(value: unknown): value is string {
  return typeof value === 'string' && value.isWellFormed() && !value.includes('\0');
}

function isRevision(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

export function notOurToken(): Error {
  return invalid('The pageToken is not one that this list gave out. Pass nextPageToken back unchanged.');
}
