import { setImmediate as nextTurn } from 'node:timers/promises';
import { ALL_KINDS, type Catalog, type EntryRef, hasCode, KINDS, type Unrecorded } from '#domain';
import { namesIn } from '../copying/contents.js';
import { concernsOneObject } from '../copying/failures.js';
import { databaseRef, keyOf, type Observation, type Rename } from './observation.js';
import { SourceReader } from './source-reader.js';

/** A database and all that it holds. */
export async function refsIn(catalog: Catalog, database: string): Promise<EntryRef[]> {
  const names = await namesIn(catalog, database);
  const objects = ALL_KINDS.flatMap((kind) =>
    Array.from(names[KINDS[kind].plural], (name) => ({ kind, database, name })),
  );
  return [databaseRef(database), ...objects];
}

/** The names in a catalog's record, which may not have begun. */
export async function recordedRefs(record: Catalog, wanted: (database: string) => boolean): Promise<EntryRef[]> {
  const databases = await record.listDatabases().catch((error: unknown) => {
    if (hasCode(error, 'unsupported')) return [];
    throw error;
  });
  const refs: EntryRef[][] = [];
  for (const database of databases.filter(wanted)) {
    await nextTurn();
    refs.push(await refsIn(record, database));
  }
  return refs.flat();
}

/**
 * Reads all of a source before anything is recorded, so one that stops answering halfway yields nothing.
 * A name is gone only if the source's list lacks it, and the source then says that it does not exist.
 */
export async function observe(
  source: Catalog,
  recorded: readonly EntryRef[],
  isWanted: (ref: EntryRef) => boolean = () => true,
): Promise<Observation> {
  const unlistable: Unrecorded[] = [];
  const lists = new Map<string, EntryRef[]>();
  for (const database of (await source.listDatabases()).filter((name) => isWanted(databaseRef(name)))) {
    await nextTurn();
    try {
      lists.set(database, await refsIn(source, database));
    } catch (error) {
      if (hasCode(error, 'forbidden') || concernsOneObject(error)) {
        unlistable.push({ ...databaseRef(database), reason: error.message });
      } else throw error;
    }
  }
  const reader = new SourceReader(source);
  const listed = [...lists.values()].flat().filter(isWanted);
  const found = await reader.readEach(listed);
  reader.checkAnswers();
  const vanished = found.gone.map((ref) => ({
    ...ref,
    reason: 'The catalog lists it, but says that it does not exist.',
  }));

  const keys = new Set(listed.map(keyOf));
  const skipped = new Set(unlistable.map(({ name }) => name));
  const unlisted = recorded.filter(
    (ref) =>
      isWanted(ref) &&
      !keys.has(keyOf(ref)) &&
      (ref.kind === 'database' ? !skipped.has(ref.name) : lists.has(ref.database)),
  );
  // A source that ignores case would find an old spelling under the new one.
  await nextTurn();
  const isRespelt = among(unlisted.length > 0 ? listed : []);
  const respelt = unlisted.filter(isRespelt);
  const checked = await reader.readEach(unlisted.filter((ref) => !isRespelt(ref)));
  return {
    present: [...found.present, ...checked.present],
    gone: [...respelt, ...checked.gone],
    unreadable: [...unlistable, ...found.unreadable, ...vanished, ...checked.unreadable],
  };
}

/** A source may keep a name in another case than it was given in, as Hive does. */
export function among(refs: readonly EntryRef[]): (ref: EntryRef) => boolean {
  const keys = new Set(refs.map(caselessKeyOf));
  return (ref) => keys.has(caselessKeyOf(ref));
}

/** Renames as a statement spelt them, under the names that the record and the source have. */
export function asKept(renamed: readonly Rename[], recorded: readonly EntryRef[], { present }: Observation): Rename[] {
  const kept = (refs: readonly EntryRef[], ref: EntryRef): EntryRef =>
    refs.find((other) => keyOf(other) === keyOf(ref)) ?? refs.find(among([ref])) ?? ref;
  const there = present.map(({ ref }) => ref);
  return renamed.map(({ ref, newName }) => ({
    ref: kept(recorded, ref),
    newName: kept(there, { ...ref, name: newName }).name,
  }));
}

function caselessKeyOf(ref: EntryRef): string {
  return keyOf(ref).toLowerCase();
}
