import {
  type AnswerTo,
  type CatalogQuery,
  type CatalogState,
  type DatabaseState,
  type Dataset,
  datasetOf,
  emptyCatalog,
  FoldedCatalog,
  formerNamesIn,
  mentioning,
  type ObjectPath,
  type PlannedAt,
  renamedSince,
} from '#domain';
import type { Neighbours, Successor } from '../graph/sources.js';
import { shareEventLoop } from '../share-event-loop.js';
import { catalogsOver } from '../scripts/catalogs-over.js';
import type { Catalogs } from '../scripts/job-catalogs.js';
import type { TableRef } from '../tracing/trace.js';
import { DatasetIndex } from './dataset-index.js';

/** Looking at a table that is filed already takes far less than asking the clock. */
const TABLES_PER_STEP = 200;

/** The names of one database's tables. A table that changes is filed again, and its old entries stay. */
interface Filed {
  readonly names: DatasetIndex<TableRef>;
  readonly entries: WeakSet<object>;
  count: number;
  upTo?: WeakRef<DatabaseState['tables']>;
}

/** By the database's definition, so that each goes with its fold. It is made when first needed, so a creation pays nothing for it. */
const FILED = new WeakMap<object, Filed>();

/** The neighbours of tables as a writer knows them, from folds. `open` gives the fold of any catalog. */
export class FoldedNeighbours implements Neighbours {
  private readonly catalogs: Catalogs;
  private datasets?: Promise<DatasetIndex<TableRef>[]>;

  constructor(
    /** The catalogs in which to look for views, renames and the other tables on a dataset. */
    private readonly searched: readonly CatalogState[],
    open: (catalog: string) => Promise<CatalogState>,
  ) {
    this.catalogs = catalogsOver(async (name) => FoldedCatalog.of(await open(name)));
  }

  ask<Q extends CatalogQuery>(catalog: string, query: Q): Promise<AnswerTo<Q['type']>> {
    return this.catalogs.ask(catalog, query);
  }

  mentioning(path: ObjectPath): Promise<TableRef[]> {
    return Promise.resolve(
      this.searched.flatMap((state) => mentioning(state, path).map((user) => ({ catalog: state.name, ...user }))),
    );
  }

  async onDataset(dataset: Dataset): Promise<TableRef[]> {
    return DatasetIndex.search(await (this.datasets ??= this.fileDatasets()), dataset);
  }

  formerNames(table: TableRef): Promise<ObjectPath[]> {
    return Promise.resolve(formerNamesIn(this.stateOf(table), table));
  }

  follow(table: TableRef, planned: PlannedAt): Promise<Successor> {
    const { name, columns } = renamedSince(this.stateOf(table), table, planned);
    return Promise.resolve({ table: { ...table, name }, columns });
  }

  private stateOf({ catalog }: TableRef): CatalogState {
    return this.searched.find(({ name }) => name === catalog) ?? emptyCatalog(catalog);
  }

  private async fileDatasets(): Promise<DatasetIndex<TableRef>[]> {
    const all: DatasetIndex<TableRef>[] = [];
    for (const { name: catalog, databases } of this.searched) {
      for (const [database, state] of databases) all.push(await datasetsOf(catalog, database, state));
    }
    return all;
  }
}

async function datasetsOf(
  catalog: string,
  database: string,
  { definition, tables }: DatabaseState,
): Promise<DatasetIndex<TableRef>> {
  const known = FILED.get(definition);
  const isLean = known && known.count <= 2 * tables.size;
  const filed: Filed = isLean ? known : { names: new DatasetIndex(), entries: new WeakSet(), count: 0 };
  FILED.set(definition, filed);
  if (filed.upTo?.deref() === tables) return filed.names;
  let seen = 0;
  for (const [name, table] of tables) {
    if (seen++ % TABLES_PER_STEP === 0) await shareEventLoop();
    if (filed.entries.has(table)) continue;
    filed.names.add(datasetOf(table.definition), { catalog, database, name });
    filed.entries.add(table);
    filed.count++;
  }
  filed.upTo = new WeakRef(tables);
  return filed.names;
}
