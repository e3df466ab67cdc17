import { Map } from 'immutable';
import type { Kind } from '../kinds.js';
import type { ObjectPath } from '../model/object-path.js';
import type { PartitionSpec } from '../model/partition.js';
import type { ColumnStatistics, TableStatistics } from '../model/statistics.js';
import type { TableKind } from '../model/table.js';
import type { StoredText } from '../secrets/secret.js';
import { type CatalogModificationEvent, NO_REVISION, type RecordedEvent } from '../writing/events.js';
import { applyChange, evolve } from '../writing/evolve.js';
import type { EventChange } from '../writing/object-change.js';
import {
  type CatalogEntry,
  type CatalogState,
  type DatabaseEntry,
  emptyCatalog,
  type EntryOf,
  findObject,
  objectsOf,
  ofKind,
  type PartitionEntry,
} from '../writing/state.js';
import { type CatalogReader, inRange, type PlacedPartition, type Range } from './catalog-reader.js';
import type { Listed } from './queries.js';

/** What reads need and decisions do not, by the id of its object. */
interface Details {
  readonly spec?: PartitionSpec;
  readonly position?: number;
  readonly statistics?: TableStatistics<StoredText>;
  readonly columnStatistics?: ColumnStatistics<StoredText>;
}

/** The plain fold of a stream: all of an in-memory catalog, and the truth that a read model must equal. */
export class FoldedCatalog implements CatalogReader {
  private constructor(
    readonly state: CatalogState,
    readonly revision: number,
    private readonly details: Map<string, Details>,
  ) {}

  static empty(name: string): FoldedCatalog {
    return new FoldedCatalog(emptyCatalog(name), NO_REVISION, Map());
  }

  /** It knows no statistics, and no specs of partitions. */
  static of(state: CatalogState): FoldedCatalog {
    return new FoldedCatalog(state, 0, Map());
  }

  get name(): string {
    return this.state.name;
  }

  /** The catalog after one more commit. */
  after(events: readonly CatalogModificationEvent[]): FoldedCatalog {
    const revision = this.revision + events.length;
    let { state, details } = this;
    for (const [index, event] of events.entries()) {
      state = evolve(state, event, revision);
      details = evolveDetails(details, event, this.revision + 1 + index);
    }
    return new FoldedCatalog(state, revision, details);
  }

  /** The same catalog, with the events up to this revision passed over. */
  skippingTo(revision: number): FoldedCatalog {
    return new FoldedCatalog(this.state, revision, this.details);
  }

  /** The catalog after one event of a commit. */
  following({ revision, event, metadata }: RecordedEvent): FoldedCatalog {
    const state = evolve(this.state, event, metadata.commitRevision);
    return new FoldedCatalog(state, revision, evolveDetails(this.details, event, revision));
  }

  /** With an object as it was found elsewhere. It is no commit, so the fold's revision stays. */
  with(creation: EventChange, revision: number, spec?: PartitionSpec): FoldedCatalog {
    const details = spec ? this.details.set(creation.id, { spec }) : this.details;
    return new FoldedCatalog(applyChange(this.state, creation, revision), this.revision, details);
  }

  catalog(): CatalogEntry | undefined {
    return this.state.catalog;
  }

  database(name: string): DatabaseEntry | undefined {
    return this.state.databases.get(name);
  }

  object<K extends Kind>(kind: K, path: ObjectPath): EntryOf<K> | undefined {
    return findObject(this.state, kind, path);
  }

  partition(database: string, tableId: string, name: string): (PartitionEntry & { spec: PartitionSpec }) | undefined {
    const partition = this.partitionsOf(database, tableId).get(name);
    return partition && { ...partition, spec: this.details.get(partition.id)?.spec ?? {} };
  }

  databases(range: Range<string>): Listed[] {
    return inRange(
      Array.from(this.state.databases, ([name, { id }]) => ({ name, id })),
      range,
    );
  }

  objects(kind: Kind, database: string, range: Range<string>, tableKind?: TableKind): Listed[] {
    const objects = objectsOf(this.state.databases.get(database), kind).filter((found) => ofKind(found, tableKind));
    const listed = Array.from(objects, ([name, { id, definition }]) => ({
      name,
      id,
      ...('kind' in definition && { kind: definition.kind }),
    }));
    return inRange(listed, range);
  }

  partitions(database: string, tableId: string, { after, limit }: Range<number>): PlacedPartition[] {
    return [...this.partitionsOf(database, tableId)]
      .map(([name, { id }]) => ({ name, id, ...this.placeOf(id) }))
      .filter(({ position }) => position > after)
      .sort((a, b) => a.position - b.position)
      .slice(0, limit);
  }

  /** Of any partition that there has been. */
  placeOf(partitionId: string): Pick<PlacedPartition, 'spec' | 'position'> {
    const { spec = {}, position = 0 } = this.details.get(partitionId) ?? {};
    return { spec, position };
  }

  statistics(ownerId: string): TableStatistics<StoredText> | undefined {
    return this.details.get(ownerId)?.statistics;
  }

  columnStatistics(ownerId: string): ColumnStatistics<StoredText> | undefined {
    return this.details.get(ownerId)?.columnStatistics;
  }

  private partitionsOf(database: string, tableId: string): Map<string, PartitionEntry> {
    return this.state.databases.get(database)?.tables.find(({ id }) => id === tableId)?.partitions ?? Map();
  }
}

function evolveDetails(all: Map<string, Details>, event: CatalogModificationEvent, position: number): typeof all {
  const add = (id: string, details: Details): typeof all => all.set(id, { ...all.get(id), ...details });
  switch (event.type) {
    case 'PartitionCreated':
      return add(event.partitionId, { spec: event.spec, position: event.position ?? position });
    case 'StatisticsAltered':
      return add(event.partitionId ?? event.tableId, { statistics: event.statistics });
    case 'ColumnStatisticsAltered':
      return add(event.partitionId ?? event.tableId, { columnStatistics: event.statistics });
    default:
      return all;
  }
}
