import {
  defaultDatabaseOf,
  EVERY_NAME,
  EVERY_PARTITION,
  findTable,
  type HistorySubject,
  listContents,
  loadWithReads,
  type ObjectPath,
  type ObjectRef,
  PartialState,
  partitionKeysOf,
  type TableState,
} from '#domain';
import { Pacer } from '#pacing';
import { sqlAnalyser } from '#sql';
import type { IndexedReader } from '../read-model/indexed-reader.js';
import type { Changes } from './changes.js';
import { stow } from './stow.js';

const LOOKUPS_AT_ONCE = 4;

/** Between them other requests may get a turn. */
const OBJECTS_AT_ONCE = 32;

/**
 * The parts of a catalog that a diff needs, at both of its points. Each name is loaded on both sides, so what is
 * missing from one really was. What contains the subject is taken to be the same on both, and so never differs.
 */
export class TwoStates {
  readonly before: PartialState;
  readonly after: PartialState;
  private readonly sides: readonly PartialState[];

  constructor(
    from: IndexedReader,
    to: IndexedReader,
    private readonly subject: HistorySubject,
    private readonly pacer: Pacer,
  ) {
    [this.before, this.after] = [new PartialState(from, stow), new PartialState(to, stow)];
    this.sides = [this.before, this.after];
  }

  /** Loads what changed within the databases that are `wanted`, and returns the places of all that changed. */
  async load(changes: Changes, wanted: (database: string) => boolean): Promise<ObjectRef[]> {
    await this.loadCatalog();
    const emptied = new Set(changes.dropped.databases);
    for (const side of changes.dropped.catalog ? this.sides : []) {
      for (const { name } of await side.base.databases(EVERY_NAME)) emptied.add(name);
    }
    for (const database of emptied) {
      for (const side of this.sides)
        for (const place of await listContents(side.base, database)) changes.addPlace(place);
    }
    for (const name of [...changes.databases, ...emptied].filter(wanted)) await this.loadDatabase(name);
    const places = [...changes.places.values()];
    await this.loadWithReads(places.filter(({ database }) => wanted(database)));

    const earlierIds = new Set(tablesOf(this.before).map(([, { id }]) => id));
    for (const [{ database }, { id }] of tablesOf(this.after)) {
      const cameBack = earlierIds.has(id) && (changes.dropped.tableIds.has(id) || emptied.has(database));
      for (const side of cameBack ? this.sides : []) {
        const names = (await side.base.partitions(database, id, EVERY_PARTITION)).map(({ name }) => name);
        changes.partitions.set(id, new Set([...(changes.partitions.get(id) ?? []), ...names]));
      }
    }
    for (const side of this.sides) {
      for (const [path, { id }] of tablesOf(side)) {
        await this.inParallel([...(changes.partitions.get(id) ?? [])], (name) => side.loadPartition(path, name));
      }
    }
    return places;
  }

  /** These objects and, through any depth, all that they read on either side. */
  async loadWithReads(places: readonly ObjectRef[]): Promise<void> {
    const catalog = this.after.name;
    for (let start = 0; start < places.length; start += OBJECTS_AT_ONCE) {
      const roots = places.slice(start, start + OBJECTS_AT_ONCE).map((place) => ({ ...place, catalog }));
      for (const { database } of roots) await this.loadDatabase(database);
      await loadWithReads(roots, (name) => (name === catalog ? this.sides : []), sqlAnalyser);
      await this.pacer.share();
    }
  }

  /** For a table that the SQL creates. It returns the ids of the table's partitions. */
  async loadAllPartitions(path: ObjectPath): Promise<string[]> {
    const table = findTable(this.after.state, path);
    if (!table || partitionKeysOf(table.definition).length === 0) return [];
    const all = await this.after.base.partitions(path.database, table.id, EVERY_PARTITION);
    const missing = all.filter(({ name }) => !table.partitions.has(name));
    await this.inParallel(missing, ({ name }) => this.after.loadPartition(path, name));
    return all.map(({ id }) => id);
  }

  private async inParallel<T>(items: readonly T[], work: (item: T) => Promise<void>): Promise<void> {
    for (let start = 0; start < items.length; start += LOOKUPS_AT_ONCE) {
      await Promise.all(items.slice(start, start + LOOKUPS_AT_ONCE).map(work));
      await this.pacer.share();
    }
  }

  private async loadCatalog(): Promise<void> {
    const is = await this.after.base.catalog();
    const around = this.subject.kind === 'catalog' ? undefined : (is ? this.after : this.before).base;
    for (const side of this.sides) await side.catalog(around);
    // Statements on a catalog may create its default database.
    if (is && !around) await this.loadDatabase(defaultDatabaseOf(is.definition));
  }

  private async loadDatabase(name: string): Promise<void> {
    const isAround = 'path' in this.subject && name === this.subject.path.database;
    const around = isAround ? ((await this.after.base.database(name)) ? this.after : this.before).base : undefined;
    for (const side of this.sides) await side.database(name, around);
  }
}

function tablesOf({ state }: PartialState): [ObjectPath, TableState][] {
  return [...state.databases].flatMap(([database, { tables }]) =>
    Array.from(tables, ([name, table]): [ObjectPath, TableState] => [{ database, name }, table]),
  );
}
