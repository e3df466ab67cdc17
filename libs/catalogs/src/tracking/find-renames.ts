import { setImmediate as nextTurn } from 'node:timers/promises';
import { AnnalogError, attempt, type Catalog, type EntryRef, type StoredTable } from '#domain';
import type { ForeignDefinitions } from '../hosted/foreign-definitions.js';
import { keyOf, type Observation, type Rename } from './observation.js';

/**
 * Flink tells no listener of a rename. So a table that is gone counts as renamed if just one new table of its database
 * has its columns, and no other table that is gone has them too.
 */
export async function findRenames(
  { present, gone }: Observation,
  recorded: readonly EntryRef[],
  record: Catalog,
  definitions: ForeignDefinitions,
): Promise<Rename[]> {
  const known = new Set(recorded.map(keyOf));
  const left = new Map<string, EntryRef[]>();
  for (const ref of gone.filter((each) => each.kind === 'table' && known.has(keyOf(each)))) {
    await nextTurn();
    add(left, ref, await record.getTable({ database: ref.database, name: ref.name }));
  }
  if (left.size === 0) return [];
  const arrived = new Map<string, EntryRef[]>();
  for (const { ref, json } of present.filter((each) => each.ref.kind === 'table' && !known.has(keyOf(each.ref)))) {
    await nextTurn();
    // The record has each type in its canonical spelling.
    const table = attempt(() => definitions.object('table', JSON.parse(json)));
    if (!(table instanceof AnnalogError)) add(arrived, ref, table);
  }
  return [...left].flatMap(([shape, [ref, other]]) => {
    const [only, rival] = arrived.get(shape) ?? [];
    return ref && only && !other && !rival ? [{ ref, newName: only.name }] : [];
  });
}

function add(byShape: Map<string, EntryRef[]>, ref: EntryRef, table: StoredTable): void {
  const shape = shapeOf(ref, table);
  const alike = byShape.get(shape) ?? [];
  alike.push(ref);
  byShape.set(shape, alike);
}

/** Options are left out, since a table's path holds its name. */
function shapeOf({ database }: EntryRef, { kind, columns }: StoredTable): string {
  return JSON.stringify([database, kind, columns.map(({ name, type }) => [name, type])]);
}
