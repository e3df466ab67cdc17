import { hasBlank, piecesAroundBlanks } from './blanks.js';
import type { Dataset, NamePart } from './dataset.js';
import { hasSchemas } from './jdbc-tables.js';
import { fixedStartOf } from './match-datasets.js';

// Keys for an index of datasets. The index finds too much, and `matchDatasets` has the last word. A name is filed whole.
// A pattern, or a name with a blank, is filed under its fixed start, or else its fixed end, cut to one of these lengths.

const ANCHOR_LENGTHS = [0, 4, 8, 16, 32];

/** With its mark, its hash and its place, a key stays under the length from which the read model would hash all of it. */
const MAX_KEY_TEXT = 36;

export interface DatasetProbes {
  readonly keys: readonly string[];
  /** For a pattern: every key that starts with one of these. Keys are printable ASCII, but for their first character. */
  readonly prefixes: readonly string[];
}

/** The keys to file a dataset under. None is a `mentionKey`, since no database's name is empty. */
export function datasetKeys({ store, names }: Dataset): string[] {
  return [...new Set(names.map((name) => `\n${store}${filedAs(name)}`))];
}

/** Where to look for the datasets that may match this one. */
export function datasetProbes({ store, names }: Dataset): DatasetProbes {
  const keys = names.flatMap((name) => {
    const [start, end] = [plain(fixedStartOf(name)), fixedEndOf(name)];
    return [
      filedAs(name),
      ...ANCHOR_LENGTHS.flatMap((length) => [`^${start.slice(0, length)}`, `$${lastOf(end, length)}`]),
    ];
  });
  const starts = names
    .filter(({ isPattern }) => isPattern)
    .map((name) => plain(fixedStartOf(name)).slice(0, MAX_KEY_TEXT));
  return {
    keys: Array.from(new Set(keys), (key) => `\n${store}${key}`),
    prefixes: starts.flatMap((start) => [`\n${store}=${start}`, `\n${store}^${start}`]),
  };
}

/**
 * Many datasets have one name, on other servers or in other databases. Two that both have places, and share none, are
 * different. There are none where a blank, a pattern or a missing part leaves the place open.
 */
export function placesOf({ namespaces, qualifiers }: Dataset): string[] {
  const isOpen =
    qualifiers.some(({ text, isPattern }) => text === '' || isPattern === true || hasBlank(text)) ||
    namespaces.some((namespace) => hasBlank(namespace) || /^jdbc:|:\/\/$/.test(namespace));
  // Where a database holds its tables directly, a name may or may not have a catalog before that.
  const told = (namespace: string): readonly NamePart[] => (hasSchemas(namespace) ? qualifiers : qualifiers.slice(-1));
  const placeAt = (namespace: string): string =>
    [namespace, ...told(namespace).map(({ text }) => text.toLowerCase())].join();
  return isOpen ? [] : namespaces.map((namespace) => hashOf(placeAt(namespace)));
}

function filedAs(name: NamePart): string {
  const start = plain(fixedStartOf(name));
  if (!name.isPattern && !hasBlank(name.text)) {
    return start.length > MAX_KEY_TEXT ? `=${start.slice(0, MAX_KEY_TEXT)}${hashOf(start)}` : `=${start}`;
  }
  const end = fixedEndOf(name);
  const anchor = (text: string): number => ANCHOR_LENGTHS.findLast((length) => length <= text.length) ?? 0;
  return anchor(end) > anchor(start) ? `$${lastOf(end, anchor(end))}` : `^${start.slice(0, anchor(start))}`;
}

function fixedEndOf({ text, isPattern }: NamePart): string {
  return isPattern ? '' : plain(piecesAroundBlanks(text).at(-1)?.toLowerCase() ?? '');
}

function lastOf(text: string, length: number): string {
  return text.slice(Math.max(0, text.length - length));
}

function plain(text: string): string {
  return text.replace(/[^ -~]/g, (character) => character.charCodeAt(0).toString(36));
}

function hashOf(text: string): string {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (Math.imul(hash, 31) + text.charCodeAt(index)) >>> 0;
  return hash.toString(36);
}
