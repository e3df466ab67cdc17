import { type List, Map, type Set } from 'immutable';
import { type Kind, KINDS, PLAIN_KINDS, storedPath } from '../kinds.js';
import type { CatalogDescriptor } from '../model/catalog-descriptor.js';
import type { DefinitionOf } from '../model/definitions.js';
import type { ObjectPath } from '../model/object-path.js';
import type { CatalogDatabase } from '../model/options.js';
import { type CatalogPartition, partitionName, type PartitionSpec } from '../model/partition.js';
import { type CatalogBaseTable, partitionKeysOf, type TableKind } from '../model/table.js';
import type { SecretPlaces } from '../secrets/secret-places.js';
import type { StoredText } from '../secrets/secret.js';
import type { EventChange } from './object-change.js';

export interface Entry<Definition> {
  /** Survives renames, and is never given to another object. */
  readonly id: string;
  /** Of the commit that last created, altered or renamed the object. */
  readonly revision: number;
  readonly definition: Definition;
}

export type CatalogEntry = Entry<CatalogDescriptor<StoredText>>;
export type DatabaseEntry = Entry<CatalogDatabase<StoredText>>;
export type TableEntry = Entry<CatalogBaseTable<StoredText>>;
export type PartitionEntry = Entry<CatalogPartition<StoredText>>;
export type EntryOf<K extends Kind> = Entry<DefinitionOf<K, StoredText>>;

export interface TableState extends TableEntry {
  readonly partitions: Map<string, PartitionEntry>;
}

export type ObjectState<K extends Kind = Kind> = EntryOf<K> &
  { [Of in Kind]: Of extends 'table' ? TableState : unknown }[K];

/** It has `tables`, `functions` and so on, each by name. */
export type DatabaseState = DatabaseEntry & { readonly [K in Kind as `${K}s`]: Map<string, ObjectState<K>> };

/**
 * What decisions need to know of one catalog's stream, which leaves out statistics.
 * The maps are persistent: earlier states stay valid, and a change copies little.
 */
export interface CatalogState {
  readonly name: string;
  /** Absent before the catalog is created, and after it is dropped. */
  readonly catalog?: CatalogEntry;
  readonly databases: Map<string, DatabaseState>;
  /** For each name, the tables and views whose SQL mentions it. See impact/mentions.ts. */
  readonly mentions: Map<string, Set<string>>;
  /** For each name of a table, the renames that concern it, oldest first. Only a writer's fold has them. See impact/renames.ts. */
  readonly renames?: Map<string, List<Rename>>;
}

/** Of a table, or of some of its columns. */
export interface Rename {
  /** Of the event. */
  readonly revision: number;
  readonly time: number;
  readonly from: string;
  readonly to: string;
  readonly columns: readonly (readonly [later: string, earlier: string])[];
}

export function emptyCatalog(name: string): CatalogState {
  return { name, databases: Map(), mentions: Map() };
}

export function findTable(state: CatalogState, path: ObjectPath): TableState | undefined {
  return state.databases.get(path.database)?.tables.get(path.name);
}

export function ofKind<T extends Entry<object>>(found: T | undefined, kind: TableKind | undefined): T | undefined {
  return !kind || (found && 'kind' in found.definition && found.definition.kind === kind) ? found : undefined;
}

export function objectsOf<K extends Kind>(database: DatabaseState | undefined, kind: K): Map<string, ObjectState<K>> {
  return (database?.[KINDS[kind].plural] ?? Map()) as Map<string, ObjectState<K>>;
}

export function findObject<K extends Kind>(state: CatalogState, kind: K, path: ObjectPath): ObjectState<K> | undefined {
  return objectsOf(state.databases.get(path.database), kind).get(storedPath(kind, path).name);
}

/** An object with its kind and its name. */
export type LocatedObject = { [K in Kind]: ObjectState<K> & ObjectPath & { readonly kind: K } }[Kind];

/** Tables come last, since they may use the others. */
export function* contentsOf(state: CatalogState, database: string): Generator<LocatedObject> {
  for (const kind of [...PLAIN_KINDS, 'table'] as const) {
    for (const [name, found] of objectsOf(state.databases.get(database), kind)) {
      yield { ...found, kind, database, name } as LocatedObject;
    }
  }
}

export interface FoundPartition extends PartitionEntry {
  readonly tableId: string;
  readonly name: string;
}

export function findPartition(state: CatalogState, path: ObjectPath, spec: PartitionSpec): FoundPartition | undefined {
  const table = findTable(state, path);
  const name = table && partitionName(spec, partitionKeysOf(table.definition));
  if (!table || name === undefined) return undefined;
  const partition = table.partitions.get(name);
  return partition && { ...partition, tableId: table.id, name };
}

/** What holds the name that a change is about. For a rename, that is the new name. */
export function findChanged(state: CatalogState, change: EventChange): Entry<SecretPlaces> | undefined {
  if (change.kind === 'catalog') return state.catalog;
  if (change.kind === 'database') return state.databases.get(change.database);
  if (change.kind === 'partition') return findTable(state, change.path)?.partitions.get(change.name);
  return findObject(state, change.kind, change.path);
}

export type StoredTable = CatalogBaseTable<StoredText>;
