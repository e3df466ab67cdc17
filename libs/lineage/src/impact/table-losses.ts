import {
  byPlural,
  type CatalogBaseTable,
  changedItems,
  type Column,
  type DatabasePair,
  type Dataset,
  datasetOf,
  findTable,
  matchDatasets,
  type NetEffect,
  type Options,
  type Pair,
  type Reason,
  type StoredText,
  type TableState,
} from '#domain';
import { sqlAnalyser } from '#sql';
import { refOf, tableKey } from '../graph/sources.js';
import { shareEventLoop } from '../share-event-loop.js';
import type { TableRef } from '../tracing/trace.js';
import { DatasetIndex } from './dataset-index.js';

type TablePair = Pair<TableState>;

/** One breaking change to a table: to a column, as it was before, or else to all of the table. */
export interface Loss extends Reason {
  readonly column?: Column;
  /** What the column becomes, if it stays. */
  readonly later?: Column;
}

/** What a change takes from those who use one table. */
export interface TableLosses {
  /** Before the change. */
  readonly table: TableRef;
  /** Masked. */
  readonly options: Options;
  readonly dataset?: Dataset;
  /** From those who use its name. A table that takes the name in the same change stands in for it. */
  readonly byName: readonly Loss[];
  /** From those who use another definition of its dataset, to whom its name means nothing. */
  readonly byDataset: readonly Loss[];
  /** What stands for the dataset after the change: the table itself, or one that is created on it. */
  readonly heir?: CatalogBaseTable<StoredText>;
}

/** What one change takes from the users of each table. */
export class Losses {
  /** Whether any table takes something from its dataset. */
  reachDatasets = false;
  private readonly byName = new Map<string, TableLosses>();
  private readonly byDataset = new DatasetIndex<TableLosses>();

  static async of({ before: { name: catalog }, pairs, after, renames }: NetEffect): Promise<Losses> {
    const losses = new Losses();
    const added = new DatasetIndex<TableState>();
    for (const { before, last } of pairs.databases.flatMap(({ tables }) => tables)) {
      await shareEventLoop();
      if (!before) added.add(datasetOf(last.definition), last);
    }
    for (const database of pairs.databases) {
      for (const pair of database.tables) {
        const { before } = pair;
        if (!before) continue;
        await shareEventLoop();
        const table = { catalog, database: database.last.name, name: before.name };
        const dataset = datasetOf(before.definition);
        const towards = (successor: TableState | undefined): Loss[] => {
          const next = successor && { ...successor, name: before.name };
          return lossesIn(database, next ? { before, after: next, last: next } : pair, renames);
        };
        const heir = pair.after ?? added.find(dataset).find(({ definition }) => isOn(dataset, definition));
        const byDataset = dataset ? towards(heir).filter(({ rule }) => rule !== 'watermark') : [];
        const options = JSON.parse(JSON.stringify(before.definition.options)) as Options;
        const byName = towards(findTable(after, table));
        losses.add({ table, options, dataset, byName, byDataset, heir: heir?.definition });
      }
    }
    return losses;
  }

  /** Of the tables that lose something. */
  get all(): TableLosses[] {
    return [...this.byName.values()];
  }

  at(table: TableRef): TableLosses | undefined {
    return this.byName.get(tableKey(refOf(table)));
  }

  /** Of the tables on the same dataset as this definition. */
  beside(definition: Pick<CatalogBaseTable, 'options'>): TableLosses[] {
    return this.byDataset.find(datasetOf(definition)).filter(({ dataset }) => isOn(dataset, definition));
  }

  private add(losses: TableLosses): void {
    if (losses.byName.length + losses.byDataset.length > 0) this.byName.set(tableKey(losses.table), losses);
    if (losses.byDataset.length === 0) return;
    this.byDataset.add(losses.dataset, losses);
    this.reachDatasets = true;
  }
}

/** Where a placeholder leaves it open, it counts. */
export function isOn(dataset: Dataset | undefined, table: Pick<CatalogBaseTable<StoredText>, 'options'>): boolean {
  const other = dataset && datasetOf(table);
  return other !== undefined && dataset !== undefined && matchDatasets(dataset, other) !== 'different';
}

function lossesIn(database: DatabasePair, pair: TablePair, renames: NetEffect['renames']): Loss[] {
  const { last } = database;
  const alone = { ...byPlural(() => []), before: last, after: last, last, tables: [pair] };
  return changedItems({ catalogs: [], databases: [alone] }, sqlAnalyser, renames).flatMap(
    ({ kind, before, after, reasons }) => {
      const [column, later] = kind === 'column' ? ([before, after] as (Column | undefined)[]) : [];
      return reasons.map((reason) => ({ ...reason, column, later }));
    },
  );
}
