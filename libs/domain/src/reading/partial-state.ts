import { type Kind, storedPath } from '../kinds.js';
import { describesContents } from '../model/catalog-descriptor.js';
import type { ObjectPath } from '../model/object-path.js';
import type { PartitionSpec } from '../model/partition.js';
import type { TableKind } from '../model/table.js';
import type { CatalogModificationEvent } from '../writing/events.js';
import type { Expectation } from '../writing/expectations.js';
import type { EventChange } from '../writing/object-change.js';
import {
  type CatalogEntry,
  type CatalogState,
  type DatabaseEntry,
  type Entry,
  type EntryOf,
  findTable,
  type PartitionEntry,
} from '../writing/state.js';
import {
  type CatalogReader,
  type Eventually,
  EVERY_NAME,
  EVERY_PARTITION,
  inRange,
  type PlacedPartition,
  type Range,
} from './catalog-reader.js';
import { FoldedCatalog } from './folded-catalog.js';
import type { Listed } from './queries.js';

type Subject = Pick<Expectation, 'kind' | 'names'>;
type FoundPartition = PartitionEntry & { readonly spec: PartitionSpec };

/**
 * As much of a catalog as has been asked for, with any uncommitted events on top. A name is loaded from `base` when it
 * is first looked up, after what contains it. From then on the fold alone knows what has that name.
 */
export class PartialState implements CatalogReader {
  readonly name: string;
  readonly revision: number;
  /** All that was loaded, in order, also the names that were free. */
  readonly loaded: Expectation[] = [];
  private folded: FoldedCatalog;
  private readonly loads = new Map<string, Promise<void>>();
  /** By id, the names under which `base` has each object that came from there. */
  private readonly origins = new Map<string, readonly string[]>();

  /** `keep` gives the equal of a loaded definition that the state is to hold. */
  constructor(
    readonly base: CatalogReader,
    private readonly keep = (definition: object): object => definition,
  ) {
    this.name = base.name;
    this.revision = base.revision;
    this.folded = FoldedCatalog.empty(base.name);
  }

  get state(): CatalogState {
    return this.folded.state;
  }

  /** Whatever the events are about must have been loaded. */
  apply(events: readonly CatalogModificationEvent[]): void {
    this.folded = this.folded.after(events);
  }

  async catalog(source = this.base): Promise<CatalogEntry | undefined> {
    await this.load({ kind: 'catalog', names: [] }, {}, () => source.catalog());
    return this.folded.catalog();
  }

  async database(name: string, source = this.base): Promise<DatabaseEntry | undefined> {
    if (await this.hasBaseContents()) {
      await this.load({ kind: 'database', names: [name] }, { database: name }, () => source.database(name));
    }
    return this.folded.database(name);
  }

  async object<K extends Kind>(kind: K, written: ObjectPath): Promise<EntryOf<K> | undefined> {
    const path = storedPath(kind, written);
    const { database, name } = path;
    if (await this.isInBase(database)) {
      await this.load({ kind, names: [database, name] }, { database, path }, () => this.base.object(kind, path));
    }
    return this.folded.object(kind, path);
  }

  async partition(database: string, tableId: string, name: string): Promise<FoundPartition | undefined> {
    const table = this.state.databases.get(database)?.tables.findKey(({ id }) => id === tableId);
    if (table !== undefined) await this.loadPartition({ database, name: table }, name);
    return this.folded.partition(database, tableId, name);
  }

  /** Of a table that has been loaded. */
  async loadPartition(path: ObjectPath, name: string): Promise<void> {
    const { database } = path;
    const tableId = findTable(this.state, path)?.id ?? '';
    const origin = this.origins.get(tableId);
    if (!origin) return;
    const find = (): ReturnType<CatalogReader['partition']> => this.base.partition(database, tableId, name);
    await this.load({ kind: 'partition', names: [...origin, name] }, { database, path, tableId, name }, find);
  }

  async databases(range: Range<string>): Promise<Listed[]> {
    const inBase = (await this.hasBaseContents()) ? await this.base.databases(EVERY_NAME) : [];
    return this.merge(inBase, this.folded.databases(EVERY_NAME), range, { kind: 'database', names: [] });
  }

  async objects(kind: Kind, database: string, range: Range<string>, tableKind?: TableKind): Promise<Listed[]> {
    const inBase = (await this.isInBase(database))
      ? await this.base.objects(kind, database, EVERY_NAME, tableKind)
      : [];
    const own = this.folded.objects(kind, database, EVERY_NAME, tableKind);
    return this.merge(inBase, own, range, { kind, names: [database] });
  }

  async partitions(database: string, tableId: string, { after, limit }: Range<number>): Promise<PlacedPartition[]> {
    const origin = this.origins.get(tableId);
    const own = this.folded.partitions(database, tableId, EVERY_PARTITION);
    const ownIds = new Set(own.map(({ id }) => id));
    const inBase = origin
      ? (await this.base.partitions(database, tableId, EVERY_PARTITION)).filter(
          ({ id, name }) => ownIds.has(id) || !this.loads.has(keyOf({ kind: 'partition', names: [...origin, name] })),
        )
      : [];
    return [...inBase, ...own.filter(({ id }) => !this.origins.has(id))]
      .map((partition, position) => ({ ...partition, position }))
      .slice(after + 1, after + 1 + limit);
  }

  statistics(ownerId: string): ReturnType<CatalogReader['statistics']> {
    return this.origins.has(ownerId) ? this.base.statistics(ownerId) : undefined;
  }

  columnStatistics(ownerId: string): ReturnType<CatalogReader['columnStatistics']> {
    return this.origins.has(ownerId) ? this.base.columnStatistics(ownerId) : undefined;
  }

  /** What was created on top holds nothing of the base's, even under a name that the base has. */
  private async hasBaseContents(): Promise<boolean> {
    const catalog = await this.catalog();
    return catalog !== undefined && this.origins.has(catalog.id) && describesContents(catalog.definition);
  }

  private async isInBase(name: string): Promise<boolean> {
    const database = await this.database(name);
    return database !== undefined && this.origins.has(database.id);
  }

  /** `where` has the fields that place a change of this kind. */
  private load(
    subject: Subject,
    where: object,
    find: () => Eventually<(Entry<object> & { readonly spec?: PartitionSpec }) | undefined>,
  ): Promise<void> {
    const fetch = async (): Promise<void> => {
      const found = await find();
      this.loaded.push({ ...subject, revision: found?.revision });
      if (!found) return;
      const { id, revision, spec } = found;
      const definition = this.keep(found.definition);
      this.origins.set(id, subject.names);
      const creation = { kind: subject.kind, verb: 'Created', id, definition, ...where } as EventChange;
      this.folded = this.folded.with(creation, revision, spec);
    };
    const load = this.loads.get(keyOf(subject)) ?? fetch();
    this.loads.set(keyOf(subject), load);
    return load;
  }

  private merge(inBase: Listed[], own: Listed[], range: Range<string>, parent: Subject): Listed[] {
    const untouched = inBase.filter(
      ({ name }) => !this.loads.has(keyOf({ ...parent, names: [...parent.names, name] })),
    );
    return inRange([...untouched, ...own], range);
  }
}

function keyOf({ kind, names }: Subject): string {
  return JSON.stringify([kind, names]);
}
