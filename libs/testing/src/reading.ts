import assert from 'node:assert/strict';
import {
  type ManagedCatalog,
  type ObjectPath,
  type TableInput,
  UNKNOWN_COLUMN_STATISTICS,
  UNKNOWN_TABLE_STATISTICS,
} from '#domain';
import { assertRefused, type Call } from './assertions.js';
import { FIXTURE } from './fixture.js';
import type { CatalogLimits } from './subject.js';

type Test = (title: string, body: (catalog: ManagedCatalog) => Promise<void>) => unknown;

const { emptyDatabase, tables, view } = FIXTURE;
const MISSING = 'contract_missing';
const SPEC = { day: '1' };

export function readingTests(test: Test, limits: CatalogLimits): void {
  const { tableName = (name) => name, columnType = (type) => type, views, onlyDatabase } = limits;
  const database = onlyDatabase ?? FIXTURE.database;
  const columnsOf = ({ columns }: TableInput): object[] =>
    columns
      .filter(({ metadata }) => !(metadata && limits.addsMetadataColumns))
      .map(({ name, type }) => ({ name, type }));
  const expectedOf = (columns: TableInput['columns']): object[] =>
    columns.map(({ name, type }) => ({ name, type: type && columnType(type) }));
  const at = (name: string): ObjectPath => ({ database, name: tableName(name) });
  const customers = at('customers');
  const missingPaths = [at(MISSING), { ...customers, database: emptyDatabase }, { ...customers, database: MISSING }];

  test('lists its databases in order, with the default one', async (catalog) => {
    const names = await catalog.listDatabases();
    assert.deepEqual(
      names.filter((name) => onlyDatabase !== undefined || [database, emptyDatabase, MISSING].includes(name)),
      onlyDatabase === undefined ? [emptyDatabase, database] : [database],
    );
    assert.ok(names.includes(await catalog.getDefaultDatabase()));
    assert.equal(await catalog.databaseExists(database), true);
    assert.equal(typeof (await catalog.getDatabase(database)).options, 'object');
  });

  test('says that a missing database does not exist', async (catalog) => {
    assert.equal(await catalog.databaseExists(MISSING), false);
    await assertRefused(
      'DatabaseNotExistException',
      () => catalog.getDatabase(MISSING),
      () => catalog.listTables(MISSING),
      () => catalog.listViews(MISSING),
      () => catalog.listMaterializedTables(MISSING),
      () => catalog.listFunctions(MISSING),
      () => catalog.listModels(MISSING),
    );
  });

  test("lists each database's own tables in order", async (catalog) => {
    const names = [...Object.keys(tables), ...(views === 'hidden' ? [] : [view.name])];
    assert.deepEqual(await catalog.listTables(database), names.map(tableName).sort());
    if (onlyDatabase === undefined) assert.deepEqual(await catalog.listTables(emptyDatabase), []);
    else await assertRefused('DatabaseNotExistException', () => catalog.listTables(emptyDatabase));
    assert.deepEqual(await catalog.listMaterializedTables(database), []);
  });

  test("reads a table's columns and key in their order", async (catalog) => {
    for (const [name, expected] of Object.entries<TableInput>(tables)) {
      const table = await catalog.getTable(at(name));
      assert.equal(table.kind, 'TABLE');
      assert.deepEqual(columnsOf(table), expectedOf(expected.columns));
      assert.deepEqual(table.primaryKey?.columns, expected.primaryKey?.columns);
      assert.deepEqual(table.partitionKeys, []);
      assert.equal(typeof table.options.connector, 'string');
      assert.equal(await catalog.tableExists(at(name)), true);
    }
  });

  test(views ? `has views ${views.replace('-', ' ')}, as it states` : 'reads a view', async (catalog) => {
    const path = at(view.name);
    assert.deepEqual(await catalog.listViews(database), views ? [] : [path.name]);
    if (views === 'hidden') return assertRefused('TableNotExistException', () => catalog.getTable(path));
    const read = await catalog.getTable(path);
    assert.equal(read.kind, views ? 'TABLE' : 'VIEW');
    assert.deepEqual(columnsOf(read), expectedOf(view.definition.columns));
  });

  test('says that a missing table does not exist', async (catalog) => {
    // The last three would match in a pattern, or break out of a quoted name.
    for (const path of [...missingPaths, at('cust%'), at('customer_'), at("x' OR '1'='1")]) {
      assert.equal(await catalog.tableExists(path), false);
      await assertRefused('TableNotExistException', () => catalog.getTable(path));
    }
  });

  test('has no statistics of a table that nobody has measured', async (catalog) => {
    assert.deepEqual(await catalog.getTableStatistics(customers), UNKNOWN_TABLE_STATISTICS);
    assert.deepEqual(await catalog.getTableColumnStatistics(customers), UNKNOWN_COLUMN_STATISTICS);
    await assertRefused(
      'TableNotExistException',
      () => catalog.getTableStatistics(at(MISSING)),
      () => catalog.getTableColumnStatistics(at(MISSING)),
    );
  });

  test('has no partitions of a table that is not partitioned', async (catalog) => {
    const lists = [() => catalog.listPartitions(customers), () => catalog.listPartitionsByFilter(customers, 'id = 1')];
    if (limits.noPartitions) for (const list of lists) assert.deepEqual(await list(), []);
    else await assertRefused('TableNotPartitionedException', ...lists);

    assert.equal(await catalog.partitionExists(customers, SPEC), false);
    await assertRefused(
      'PartitionNotExistException',
      () => catalog.getPartition(customers, SPEC),
      () => catalog.getPartitionStatistics(customers, SPEC),
      () => catalog.getPartitionColumnStatistics(customers, SPEC),
    );
  });

  test('says that a missing function or model does not exist', async (catalog) => {
    assert.deepEqual(await catalog.listFunctions(database), []);
    assert.deepEqual(await catalog.listModels(database), []);
    for (const path of missingPaths) {
      assert.equal(await catalog.functionExists(path), false);
      assert.equal(await catalog.modelExists(path), false);
      await assertRefused('FunctionNotExistException', () => catalog.getFunction(path));
      await assertRefused('ModelNotExistException', () => catalog.getModel(path));
    }
  });

  test(limits.noHistory ? 'keeps no history, as it states' : 'reads a table as of now', async (catalog) => {
    const read = (): Promise<TableInput> => catalog.getTable(customers, Date.now());
    if (limits.noHistory) await assertRefused('unsupported', read);
    else assert.deepEqual(columnsOf(await read()), expectedOf(tables.customers.columns));
  });

  if (limits.readOnly) {
    test('refuses every write, as it states', async (catalog) => {
      const contents: Call = () =>
        Promise.all([catalog.databaseExists(MISSING), catalog.listTables(database), catalog.getTable(customers)]);
      const before = await contents();
      await assertRefused('unsupported', ...everyWrite(catalog, customers, at(MISSING)));
      assert.deepEqual(await contents(), before);
    });
  }
}

function everyWrite(catalog: ManagedCatalog, table: ObjectPath, free: ObjectPath): Call[] {
  const { database } = table;
  return [
    () => catalog.commit([{ type: 'DropTable', path: table }]),
    () => catalog.createDatabase(MISSING, {}),
    () => catalog.alterDatabase(database, { comment: 'new' }),
    () => catalog.dropDatabase(database, false, true),
    () => catalog.createTable(free, tables.visits),
    () => catalog.alterTable(table, tables.visits),
    () => catalog.renameTable(table, free.name),
    () => catalog.dropTable(table),
    () => catalog.createPartition(table, SPEC, {}),
    () => catalog.alterPartition(table, SPEC, {}),
    () => catalog.dropPartition(table, SPEC),
    () => catalog.createFunction(free, { className: 'a.B' }),
    () => catalog.alterFunction(free, { className: 'a.B' }),
    () => catalog.dropFunction(free),
    () => catalog.createModel(free, {}),
    () => catalog.alterModel(free, {}),
    () => catalog.renameModel(free, 'other'),
    () => catalog.dropModel(free),
    () => catalog.alterTableStatistics(table, { rowCount: 1 }),
    () => catalog.alterTableColumnStatistics(table, {}),
    () => catalog.alterPartitionStatistics(table, SPEC, { rowCount: 1 }),
    () => catalog.alterPartitionColumnStatistics(table, SPEC, {}),
  ];
}
