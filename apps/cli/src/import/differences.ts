import { definitionOf, getEntry, readFrom } from '#catalogs';
import {
  type Catalog,
  type CatalogBaseTable,
  type CatalogCommand,
  definingCommand,
  type EntryRef,
  type Identity,
  type ObjectPath,
  type PartitionSpec,
  quoteNames,
  same,
  type SecretPolicy,
  UNKNOWN_COLUMN_STATISTICS,
  UNKNOWN_TABLE_STATISTICS,
  withRefreshStateOf,
} from '#domain';
import { asStored } from './definitions.js';
import { metastoreNeedOf } from './metastore.js';
import type { ImportReport, ReportedObject } from './report.js';
import type { PendingWrite } from './writes.js';

export interface ImportContext {
  readonly source: Catalog;
  readonly target: Catalog;
  /** The names by which the source's definitions know their own catalog. */
  readonly oldNames: ReadonlySet<string>;
  readonly knownCatalogs: ReadonlySet<string>;
  readonly policy: SecretPolicy;
}

/** An object of the source. */
export interface SourceObject {
  readonly subject: ReportedObject;
  readonly isInTarget: boolean;
  /** The change, if any, on which this object's own would depend. */
  readonly owner?: PendingWrite;
}

type MaybeWrite = Promise<PendingWrite | undefined>;

/** Compares one object at a time, and gives the change that would make the target's like the source's. */
export class Differences {
  constructor(
    private readonly sides: ImportContext,
    private readonly report: ImportReport,
  ) {}

  /** Of a database, or of an object that is no table. */
  async ofEntry(item: SourceObject, ref: EntryRef): MaybeWrite {
    const [wanted, held] = await this.both(item, (catalog) => getEntry(catalog, ref));
    return this.compare(item, wanted, held, definingCommand(held ? 'Alter' : 'Create', ref, wanted));
  }

  async ofTable(item: SourceObject, path: ObjectPath): Promise<{ change?: PendingWrite; table: CatalogBaseTable }> {
    const [found, held] = await this.both(item, (catalog) => catalog.getTable(path));
    const unknown = new Set<string>();
    const copy = await asStored(found, this.sides.policy, (catalog) => {
      if (this.sides.oldNames.has(catalog)) return this.report.target;
      if (!this.sides.knownCatalogs.has(catalog)) unknown.add(catalog);
      return undefined;
    });
    const table = withRefreshStateOf(copy, held);
    if (unknown.size > 0) this.report.unknownCatalogs.push({ ...item.subject, reason: quoteNames([...unknown]) });
    const reason = metastoreNeedOf(table);
    if (reason) this.report.needMetastore.push({ ...item.subject, reason });

    // The state of a refresh is written back as it was read, so Flink must not have changed it since.
    const { revision } = (held?.kind === 'MATERIALIZED_TABLE' ? held : {}) as Partial<Identity>;
    const command = definingCommand(held ? 'Alter' : 'Create', { kind: 'table', ...path }, table);
    const guarded = { ...command, ...(revision !== undefined && { ifRevision: [revision] }) };
    return { change: this.compare(item, table, held, guarded), table };
  }

  async ofPartition(item: SourceObject, path: ObjectPath, spec: PartitionSpec): MaybeWrite {
    const [partition, held] = await this.both(item, (catalog) => catalog.getPartition(path, spec));
    const command: CatalogCommand = held
      ? { type: 'AlterPartition', path, spec, alteration: partition }
      : { type: 'CreatePartition', path, spec, partition };
    return this.compare(item, partition, held, command);
  }

  /** `item` is the table or the partition that they are of. */
  async ofStatistics(item: SourceObject, path: ObjectPath, spec?: PartitionSpec): MaybeWrite {
    const [statistics, held] = await this.both(item, (catalog) =>
      spec ? catalog.getPartitionStatistics(path, spec) : catalog.getTableStatistics(path),
    );
    const command = { type: 'AlterStatistics', path, spec, statistics } as const;
    return this.compareFigures(item, command, held, UNKNOWN_TABLE_STATISTICS);
  }

  async ofColumnStatistics(item: SourceObject, path: ObjectPath, spec?: PartitionSpec): MaybeWrite {
    const [statistics, held] = await this.both(item, (catalog) =>
      spec ? catalog.getPartitionColumnStatistics(path, spec) : catalog.getTableColumnStatistics(path),
    );
    const command = { type: 'AlterColumnStatistics', path, spec, statistics } as const;
    return this.compareFigures(item, command, held, UNKNOWN_COLUMN_STATISTICS);
  }

  private async both<T extends object>(item: SourceObject, read: (catalog: Catalog) => Promise<T>): Promise<[T, T?]> {
    const { source, target } = this.sides;
    const [wanted, held] = await Promise.all([readFrom(source, read), item.isInTarget ? read(target) : undefined]);
    return [definitionOf(wanted), held];
  }

  private compare(
    { subject, owner }: SourceObject,
    wanted: object,
    held: object | undefined,
    command: CatalogCommand,
  ): PendingWrite | undefined {
    if (held && same(wanted, definitionOf(held))) {
      this.report.record(subject, 'unchanged');
      return undefined;
    }
    return { subject, outcome: held ? 'changed' : 'created', command, owner };
  }

  /** Unknown statistics count as none, so those of a JDBC catalog do not wipe what ANALYZE stored in the target. */
  private compareFigures(
    item: SourceObject,
    command: CatalogCommand<'AlterStatistics' | 'AlterColumnStatistics'>,
    held: object | undefined,
    unknown: object,
  ): PendingWrite | undefined {
    if (same(command.statistics, unknown)) return undefined;
    const known = held && !same(definitionOf(held), unknown) ? held : undefined;
    return this.compare(item, command.statistics, known, command);
  }
}
