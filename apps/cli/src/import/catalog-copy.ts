import { type Batches, concernsOneObject, namesIn, readFrom } from '#catalogs';
import {
  type Catalog,
  type CatalogBaseTable,
  hasCode,
  type Kind,
  KINDS,
  type ObjectPath,
  partitionKeysOf,
  partitionName,
  type PartitionSpec,
  PLAIN_KINDS,
} from '#domain';
import { Differences, type ImportContext, type SourceObject } from './differences.js';
import type { Progress } from './progress.js';
import { type ImportReport, nameOf, type ReportedObject, subjectAt } from './report.js';
import type { PendingWrite } from './writes.js';

type LocatedSourceObject = SourceObject & { readonly path: ObjectPath };
type Writes = readonly (PendingWrite | undefined)[];

/** What is asked of the server about so many objects goes in one request. */
const OBJECTS_AT_ONCE = 100;

/** Walks the source a database at a time, so that a catalog of any size is never in memory whole. */
export class CatalogCopy {
  private readonly differences: Differences;

  constructor(
    private readonly sides: ImportContext,
    private readonly batches: Batches<PendingWrite>,
    private readonly report: ImportReport,
    private readonly progress: Progress,
  ) {
    this.differences = new Differences(sides, report);
  }

  /** `isDefault` says that creating the target has made this database, though empty. */
  async copyDatabase(database: string, isInTarget: boolean, isDefault: boolean): Promise<void> {
    const item = { subject: { kind: 'database', name: nameOf(database) }, isInTarget } as const;
    const contents = await this.orReport(item.subject, async () => ({
      source: await readFrom(this.sides.source, (source) => namesIn(source, database)),
      target: isInTarget ? await namesIn(this.sides.target, database) : undefined,
      change: await this.differences.ofEntry(item, { kind: 'database', database, name: database }),
    }));
    if (!contents) return;
    const { source, target } = contents;
    const change = contents.change && isDefault ? asAlteration(contents.change) : contents.change;
    await this.add([change]);

    const owner = isInTarget ? undefined : change;
    const itemsOf = (kind: Kind): LocatedSourceObject[] => {
      const list = KINDS[kind].plural;
      const isView = (name: string): boolean => kind === 'table' && [source, target].some((of) => of?.views.has(name));
      const subjectOf = (name: string): ReportedObject => subjectAt(isView(name) ? 'view' : kind, { database, name });
      for (const name of target?.[list] ?? []) {
        if (!source[list].has(name)) this.report.onlyInTarget.push(subjectOf(name));
      }
      return [...source[list]].map((name) => ({
        path: { database, name },
        subject: subjectOf(name),
        isInTarget: target?.[list].has(name) ?? false,
        owner,
      }));
    };

    // Tables come after the other kinds, since a computed column may call a function, and views come last.
    for (const kind of PLAIN_KINDS) {
      await this.addEach(itemsOf(kind), async (each) => [await this.differences.ofEntry(each, { kind, ...each.path })]);
    }
    const all = itemsOf('table');
    await this.copyTables(
      all.toSorted((a, b) => Number(a.subject.kind === 'view') - Number(b.subject.kind === 'view')),
    );
  }

  private async copyTables(items: readonly LocatedSourceObject[]): Promise<void> {
    const partitioned: (() => Promise<void>)[] = [];
    await this.addEach(items, async (item) => {
      const { change, table } = await this.differences.ofTable(item, item.path);
      if (table.kind === 'VIEW') return [change];
      const parent = { ...item, owner: change ?? item.owner };
      const hasPartitions = table.partitionKeys.length > 0;
      if (hasPartitions) partitioned.push(() => this.copyPartitions(parent, item.path, table));
      return [change, ...(await this.statisticsOf(parent, item.path, undefined, !hasPartitions))];
    });
    for (const copyPartitions of partitioned) await copyPartitions();
  }

  private async copyPartitions(parent: SourceObject, path: ObjectPath, table: CatalogBaseTable): Promise<void> {
    const keyOf = (spec: PartitionSpec): string | undefined => partitionName(spec, partitionKeysOf(table));
    const lists = await this.orReport({ kind: 'partition', name: `${parent.subject.name} (all)` }, () =>
      Promise.all([
        readFrom(this.sides.source, (source) => source.listPartitions(path)),
        parent.isInTarget ? partitionsIn(this.sides.target, path) : [],
      ]),
    );
    if (!lists) return;
    const [specs, held] = lists;
    const [sourceKeys, targetKeys] = [new Set(specs.map(keyOf)), new Set(held.map(keyOf))];
    for (const spec of held) {
      if (!sourceKeys.has(keyOf(spec))) this.report.onlyInTarget.push(subjectAt('partition', path, spec));
    }
    const items = specs.map((spec) => ({
      spec,
      subject: subjectAt('partition', path, spec),
      isInTarget: targetKeys.has(keyOf(spec)),
      owner: parent.owner,
    }));
    await this.addEach(items, async (item) => {
      const change = await this.differences.ofPartition(item, path, item.spec);
      return [change, ...(await this.statisticsOf({ ...item, owner: change ?? item.owner }, path, item.spec, true))];
    });
  }

  private statisticsOf(
    of: SourceObject,
    path: ObjectPath,
    spec: PartitionSpec | undefined,
    withColumns: boolean,
  ): Promise<Writes> {
    const whole = { ...of, subject: { kind: 'statistics', name: of.subject.name } } as const;
    const columns = { ...of, subject: { kind: 'statistics', name: `${of.subject.name}, by column` } } as const;
    return Promise.all([
      this.orReport(whole.subject, () => this.differences.ofStatistics(whole, path, spec)),
      withColumns
        ? this.orReport(columns.subject, () => this.differences.ofColumnStatistics(columns, path, spec))
        : undefined,
    ]);
  }

  /** Reads a group at once, and adds their changes in the order of `items`. */
  private async addEach<T extends SourceObject>(
    items: readonly T[],
    changesOf: (item: T) => Promise<Writes>,
  ): Promise<void> {
    for (let done = 0; done < items.length; done += OBJECTS_AT_ONCE) {
      const group = items.slice(done, done + OBJECTS_AT_ONCE);
      this.progress.within(group[0]?.subject, done, items.length);
      const found = await Promise.all(group.map((item) => this.orReport(item.subject, () => changesOf(item))));
      await this.add(found.flat());
    }
  }

  private async add(changes: Writes): Promise<void> {
    for (const change of changes) if (change) await this.batches.add(change);
  }

  /** If the object is at fault, that is reported and the import goes on. */
  private async orReport<T>(subject: ReportedObject, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!concernsOneObject(error)) throw error;
      this.report.refuse(subject, error.message);
      return undefined;
    }
  }
}

/** The target's table may have no partition keys until this import's change to it is committed. */
function partitionsIn(catalog: Catalog, path: ObjectPath): Promise<PartitionSpec[]> {
  return catalog.listPartitions(path).catch((error: unknown) => {
    if (hasCode(error, 'invalid') && error.exception === 'TableNotPartitionedException') return [];
    throw error;
  });
}

function asAlteration(change: PendingWrite): PendingWrite {
  const { command } = change;
  if (command.type !== 'CreateDatabase') return change;
  return { ...change, command: { type: 'AlterDatabase', name: command.name, alteration: command.database } };
}
