import type { Dataset, ObjectPath, PlannedAt } from '#domain';
import type { Catalogs } from '../scripts/job-catalogs.js';
import type { TableRef } from '../tracing/trace.js';

/** The catalogs at the time of a question, with nothing hidden. Each list may hold too much. */
export interface Neighbours extends Catalogs {
  /** The views and tables whose query, or whose CTAS, may have this name in it. */
  mentioning(path: ObjectPath): Promise<TableRef[]>;
  onDataset(dataset: Dataset): Promise<TableRef[]>;
  /** Those that the table has had before, in its catalog. */
  formerNames(table: TableRef): Promise<ObjectPath[]>;
  /** What has become of a table that a run was planned on. The columns that it lists include all that were renamed. */
  follow(table: TableRef, planned: PlannedAt): Promise<Successor | undefined>;
}

/** The same catalogs, with their past. */
export interface Sources extends Neighbours {
  /** By a column's name, those that it has had before, the latest first. */
  formerColumns(table: TableRef): Promise<ReadonlyMap<string, readonly string[]>>;
  /** The catalogs at an earlier time. Those in `revisions` are at that revision instead. */
  pastAt(time: number, revisions?: ReadonlyMap<string, number>): Past;
  /** The catalogs when a view or a materialized table was given its present query. */
  whenQueried(table: TableRef): Promise<Past | undefined>;
  creationOf(table: TableRef): Promise<Creation | undefined>;
}

export interface Past extends Catalogs {
  /** The same for the same point in time. */
  readonly key: string;
  /** What has since become of the table that had this name. Nothing, if there was none or it has been dropped. */
  follow(table: TableRef): Promise<Successor | undefined>;
}

export interface Successor {
  readonly table: TableRef;
  /** By the earlier name. A column that has been dropped is left out. */
  readonly columns: ReadonlyMap<string, string>;
}

export interface Creation {
  /** As the table's history has it. */
  readonly statement: string;
  /** The catalogs as the statement found them. */
  readonly before: Past;
  successor(): Promise<Successor | undefined>;
}

export function tableKey({ catalog, database, name, job }: TableRef): string {
  return JSON.stringify([catalog, database, name, job]);
}

/** Leaves out all else that the object holds. */
export function refOf({ catalog, database, name, job }: TableRef): TableRef {
  return { catalog, database, name, ...(job !== undefined && { job }) };
}
