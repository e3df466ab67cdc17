import type { EntryRef, Unrecorded } from '#domain';
import { definitionTextOf } from '../copying/contents.js';

export interface Sighting {
  readonly ref: EntryRef;
  /** Its definition. A whole catalog is held at once, and as text it takes a fraction of the memory. */
  readonly json: string;
}

export interface Rename {
  readonly ref: EntryRef;
  readonly newName: string;
}

/** What was found in a catalog outside the log. Whatever it does not mention stays as it was recorded. */
export interface Observation {
  /** Each database comes before its objects. */
  readonly present: readonly Sighting[];
  readonly gone: readonly EntryRef[];
  readonly renamed?: readonly Rename[];
  readonly unreadable?: readonly Unrecorded[];
}

export function sightingOf(ref: EntryRef, read: object): Sighting {
  return { ref, json: definitionTextOf(read) };
}

export function databaseRef(name: string): EntryRef {
  return { kind: 'database', database: name, name };
}

export function keyOf({ kind, database, name }: EntryRef): string {
  return JSON.stringify([kind, database, name]);
}
