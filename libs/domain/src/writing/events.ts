import type { Authorship } from '../access/author.js';
import type { Verdict } from '../impact/verdict.js';
import type { Kind, PlainKind, RenamableKind } from '../kinds.js';
import type { CatalogDescriptor } from '../model/catalog-descriptor.js';
import type { DefinitionOf } from '../model/definitions.js';
import type { ObjectPath } from '../model/object-path.js';
import type { CatalogDatabase, DescribedChange } from '../model/options.js';
import type { CatalogPartition, PartitionSpec } from '../model/partition.js';
import type { ColumnStatistics, TableStatistics } from '../model/statistics.js';
import type { TableChange } from '../model/table-change.js';
import type { CatalogBaseTable, TableKind } from '../model/table.js';
import type { StoredText } from '../secrets/secret.js';

// These shapes are the stored format (docs/event-format.md). An event carries its result, so that a later
// change to the rules cannot rewrite history. `changes` is absent when a whole definition was replaced.

interface OfDatabase {
  databaseId: string;
  name: string;
}

interface OfTable {
  tableId: string;
  path: ObjectPath;
}

interface OfPartition extends OfTable {
  partitionId: string;
  name: string;
}

/** A partition's statistics name the partition too. */
type OfStatistics = OfTable & Partial<OfPartition>;

export interface ColumnRename {
  readonly from: string;
  readonly to: string;
}

type IdOf<K extends Kind> = Record<`${K}Id`, string>;
type Defining<K extends Kind, V> = IdOf<K> & { path: ObjectPath } & Record<K, DefinitionOf<K, V>>;

/** `ModelCreated` has `modelId`, `path` and `model`, and so on for each kind. */
type PlainEvents<V> = { [K in PlainKind as `${Capitalize<K>}Created`]: Defining<K, V> } & {
  [K in PlainKind as `${Capitalize<K>}Altered`]: Defining<K, V> & { changes?: readonly DescribedChange<V>[] };
} & { [K in PlainKind & RenamableKind as `${Capitalize<K>}Renamed`]: IdOf<K> & Record<'from' | 'to', ObjectPath> } & {
  [K in PlainKind as `${Capitalize<K>}Dropped`]: IdOf<K> & { path: ObjectPath };
};

interface EventFields<V> extends PlainEvents<V> {
  CatalogCreated: { catalogId: string; descriptor: CatalogDescriptor<V> };
  CatalogAltered: { catalogId: string; descriptor: CatalogDescriptor<V>; changes?: readonly DescribedChange<V>[] };
  CatalogDropped: { catalogId: string };
  DatabaseCreated: OfDatabase & { database: CatalogDatabase<V> };
  DatabaseAltered: OfDatabase & { database: CatalogDatabase<V>; changes?: readonly DescribedChange<V>[] };
  DatabaseDropped: OfDatabase & { cascade: boolean };
  TableCreated: OfTable & {
    table: CatalogBaseTable<V>;
    /** Of one that comes back with older names than it was dropped with. */
    renamedColumns?: readonly ColumnRename[];
  };
  TableAltered: OfTable & {
    table: CatalogBaseTable<V>;
    changes?: readonly TableChange<V>[];
    /** In place of `changes`, when a restore or a revert gives columns their old names. They are renamed all at once. */
    renamedColumns?: readonly ColumnRename[];
  };
  TableRenamed: { tableId: string; kind: TableKind; from: ObjectPath; to: ObjectPath };
  TableDropped: OfTable & { kind: TableKind };
  PartitionCreated: OfPartition & {
    spec: PartitionSpec;
    partition: CatalogPartition<V>;
    /** Of one that comes back: the revision that first created it, which is its place in the list. */
    position?: number;
  };
  PartitionAltered: OfPartition & { partition: CatalogPartition<V>; changes?: readonly DescribedChange<V>[] };
  PartitionDropped: OfPartition;
  StatisticsAltered: OfStatistics & { statistics: TableStatistics<V> };
  ColumnStatisticsAltered: OfStatistics & { statistics: ColumnStatistics<V> };
}

export type EventType = keyof EventFields<unknown>;

/** `V` is `string` once the event has been serialised for a reader, with its secrets masked. */
export type CatalogModificationEvent<T extends EventType = EventType, V = StoredText> = {
  [K in T]: Readonly<{ type: K } & EventFields<V>[K]>;
}[T];

/** What a commit remembers of an `Idempotency-Key`. */
export interface IdempotencyRecord {
  readonly key: string;
  /** Which statement of a script this was. */
  readonly index: number;
  /** A keyed hash, since the request may hold secrets. */
  readonly requestHash: string;
}

/** Which masking an event's writer had applied. A reader need apply only what has come since. */
export interface MaskingStamp {
  /** A short hash of the secret policy. */
  readonly policy?: string;
  /** How many redactions there had been. Absent for none. */
  readonly redactions?: number;
}

export interface EventMetadata extends Authorship, MaskingStamp, Verdict {
  /** The last revision of the event's commit. */
  readonly commitRevision: number;
  /** UTC milliseconds. */
  readonly timestamp: number;
  /** What the writer's clock read, if that was well before the commit that this one follows. One of the two is wrong. */
  readonly clock?: number;
  readonly commandId: string;
  readonly statement?: string;
  /** The write came without SQL, and whoever shows the event prints a statement for it. */
  readonly printed?: true;
  readonly message?: string;
  /** Its writer broke a view in another database, against that database's guard. */
  readonly overrodeGuard?: boolean;
  readonly idempotency?: IdempotencyRecord;
}

export interface RecordedEvent {
  readonly revision: number;
  readonly event: CatalogModificationEvent;
  readonly metadata: EventMetadata;
}

/** The revision of a stream with no events. */
export const NO_REVISION = -1;

export function endsCommit({ revision, metadata }: Pick<RecordedEvent, 'revision' | 'metadata'>): boolean {
  return revision === metadata.commitRevision;
}
