import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { type ColumnStatistics, type ObjectPath, setOptions, type TableChange, type TableInput } from '#domain';
import { MetastoreClient } from '../../libs/catalogs/src/hive/metastore/metastore-client.js';
import { scratchFolder } from '../support/folders.js';
import { hivesOwnClient, newDatabaseName, openClient, openHive } from './hive-support.js';

const [hive, client] = [await openHive(), await openClient()];
const database = newDatabaseName();
const at = (name: string) => ({ database, name });
const columns = (...specs: string[]) => specs.map((it) => ({ name: it.split(' ')[0]!, type: it.replace(/^\S+ /, '') }));

const HIVE = { connector: 'hive' };
const HIVE_TABLE = { columns: columns('a INT', 'b STRING'), options: HIVE };
const FLINK_TABLE = { ...HIVE_TABLE, options: { connector: 'datagen' } };

let tables = 0;
async function create(table: TableInput) {
  const path = at(`t${++tables}`);
  await hive.createTable(path, table);
  return path;
}

const stored = async (path: ObjectPath) => (await client.call('get_table_req', { request: path })).table!;

/** As another writer would, which leaves the time of the last DDL alone. */
async function setParameters(path: ObjectPath, more: Record<string, string>) {
  const table = await stored(path);
  const [parameters, context] = [{ ...table.parameters, ...more }, { properties: { DO_NOT_UPDATE_STATS: 'true' } }];
  await client.call('alter_table_with_environment_context', { ...path, table: { ...table, parameters }, context });
}

const ADD_COLUMN: TableChange[] = [{ type: 'addColumn', column: { name: 'c', type: 'DATE' } }];

beforeAll(() => hive.createDatabase(database, {}));

describe("beside Hive's own client", () => {
  beforeAll(() => hivesOwnClient('write', database));

  it('reads its table, with partitions and their statistics', async () => {
    expect(await hive.getTable(at('SALES'))).toMatchObject({
      comment: 'All sales',
      columns: [
        { name: 'id', type: 'BIGINT', comment: 'The key' },
        ...columns('items ARRAY<ROW<`sku` STRING, `price` DECIMAL(10, 2)>>', 'at TIMESTAMP(9)', 'dt STRING', 'hr INT'),
      ],
      partitionKeys: ['dt', 'hr'],
      options: { ...HIVE, steward: 'payments', 'hive.is-external': 'true', 'hive.storage.file-format': 'orc' },
    });
    const late = { dt: 'a/b', hr: '10' };
    expect(await hive.listPartitionsByFilter(at('sales'), "dt = 'a/b' AND hr > 9")).toEqual([late]);
    expect(await hive.getPartitionStatistics(at('sales'), late)).toMatchObject({ rowCount: 42 });
  });

  it('reads its key, column statistics, view and function', async () => {
    expect(await hive.getTable(at('prices'))).toMatchObject({
      columns: columns('sku STRING NOT NULL', 'price DECIMAL(10, 2)'),
      primaryKey: { name: `${database}_key`, columns: ['sku'] },
    });
    expect((await hive.getTableColumnStatistics(at('prices'))).columns).toEqual({
      price: { type: 'double', min: -123.45, nullCount: 2, ndv: 30 },
    });
    const view = { kind: 'VIEW', columns: columns('id BIGINT'), originalQuery: 'select id from sales', options: HIVE };
    expect(await hive.getTable(at('recent'))).toMatchObject(view);
    await hive.alterTable(at('recent'), [{ type: 'setComment', comment: 'New' }]);
    expect(await hive.getTable(at('recent'))).toMatchObject({ ...view, comment: 'New' });
    expect(await hive.getFunction(at('mask'))).toMatchObject({
      className: 'com.example.Mask',
      resources: [{ type: 'JAR', uri: 'file:///mask.jar' }],
    });
  });

  it('pins the columns of its table with a foreign key', async () => {
    await expect(hive.alterTable(at('quotes'), ADD_COLUMN)).rejects.toThrow(/cannot safely change the columns/);
  });

  it('names a column that Flink has no type for, and can still drop its table', async () => {
    await expect(hive.getTable(at('odd'))).rejects.toThrow(/`odd` cannot be read. Column `either` has the Hive type/);
    await hive.dropTable(at('odd'));
    expect(await hive.listTables(database)).toEqual(['prices', 'quotes', 'recent', 'sales']);
  });

  it('writes what it reads right, and keeps the fields that we do not know', async () => {
    await expect(
      hive.alterTable(at('sales'), [{ type: 'modifyColumnName', name: 'id', newName: 'k' }]),
    ).rejects.toThrow(/buckets or sorts this table by `id`/);
    await hive.alterTable(at('sales'), [
      { type: 'addColumn', column: { name: 'note', type: 'VARCHAR(9)' } },
      ...setOptions({ tier: 'gold' }),
    ]);
    await hive.createTable(at('Trips'), {
      comment: 'Each ride',
      columns: [
        { name: 'ID', type: 'BIGINT', comment: 'The key' },
        ...columns('stops MAP<STRING, DATE>', 'city STRING'),
      ],
      primaryKey: { columns: ['ID'] },
      partitionKeys: ['city'],
      options: { ...HIVE, 'hive.serde.info.prop.field.delim': '|', 'sink.partition-commit.trigger': 'process-time' },
    });
    const oslo = { city: 'Oslo' };
    await hive.createPartition(at('trips'), oslo, {});
    await hive.alterPartitionStatistics(at('trips'), oslo, { rowCount: 5 });
    const id = { type: 'long', min: -1, max: '9223372036854775807', nullCount: 0, ndv: 5 } as const;
    await hive.alterPartitionColumnStatistics(at('trips'), oslo, { columns: { id } });
    await hive.createFunction(at('score'), { className: 'udfs.score', language: 'PYTHON' });

    expect(await hivesOwnClient('read', database)).toEqual({
      'sales.columns':
        '[id bigint (The key), items array<struct<sku:string,price:decimal(10,2)>>, at timestamp, note varchar(9)]',
      'sales.kept': '[payments-etl, 7, EXTERNAL_TABLE, 4, [id], [Order(col:id, order:1)], {[17]=file:/skewed}]',
      'sales.parameters': '{EXTERNAL=TRUE, comment=All sales, steward=payments, tier=gold}',
      'trips.columns': '[id bigint (The key), stops map<string,date>, city string]',
      'trips.parameters': '{comment=Each ride, sink.partition-commit.trigger=process-time}',
      'trips.storage':
        '[MANAGED_TABLE, org.apache.hadoop.mapred.TextInputFormat, {field.delim=|, serialization.format=|}]',
      'trips.key': '[id]',
      'trips.partition': '[[Oslo], 5]',
      'trips.statistics': 'LongColumnStatsData(lowValue:-1, highValue:9223372036854775807, numNulls:0, numDVs:5)',
      score: 'flink:python:udfs.score',
    });
  });
});

describe('altering', () => {
  it('loses none of the changes that several nodes make at once', async () => {
    const path = await create(FLINK_TABLE);
    const nodes = [hive, await openHive(), await openHive()];
    const keys = Array.from({ length: 12 }, (_, index) => `k${index}`);
    await Promise.all(keys.map((key, index) => nodes[index % 3]!.alterTable(path, setOptions({ [key]: 'v' }))));
    expect(Object.keys((await hive.getTable(path)).options).sort()).toEqual(['connector', ...keys].sort());
  });

  it("keeps others' parameters, and the statistics, of Flink's table", async () => {
    const path = await create(FLINK_TABLE);
    await setParameters(path, { steward: 'payments' });
    await hive.alterTableStatistics(path, { rowCount: 3, totalSize: 90 });
    await hive.alterTable(path, { ...FLINK_TABLE, columns: columns('z DATE') });
    expect((await stored(path)).parameters).toMatchObject({ steward: 'payments', numRows: '3', totalSize: '90' });
  });

  it("never hands an external table's files to Hive because an option was left out", async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'data'), '1');
    const storage = { 'hive.is-external': 'true', 'hive.location-uri': pathToFileURL(folder).href };
    const path = await create({ ...HIVE_TABLE, options: { ...HIVE, ...storage } });
    expect((await hive.alterTable(path, HIVE_TABLE)).notices).toHaveLength(2);
    await hive.dropTable(path);
    expect(existsSync(join(folder, 'data'))).toBe(true);
  });

  it("keeps a Hive table's key, lets two tables have the same one, and says that it pins the columns", async () => {
    const keyed = { ...HIVE_TABLE, primaryKey: { columns: ['b', 'a'] } };
    for (const path of [await create(keyed), await create(keyed)]) {
      await hive.alterTable(path, setOptions({ tier: 'gold' }));
      await expect(hive.alterTable(path, ADD_COLUMN)).rejects.toThrow(/cannot safely change the columns/);
      expect(await hive.getTable(path)).toMatchObject({
        columns: columns('a INT NOT NULL', 'b STRING NOT NULL'),
        primaryKey: { name: 'PK_b_a', columns: ['b', 'a'] },
      });
      await hive.dropTable(path);
    }
  });

  it('pins the columns of a key that is not RELY, and sends an empty comment back as it was', async () => {
    const model = await stored(await create(HIVE_TABLE));
    const path = at('unrelied');
    const storage = { ...model.storage, location: undefined, columns: [{ name: 'a', type: 'int', comment: '' }] };
    const key = { database, table: path.name, column: 'a', position: 1, enable: false, validate: false, rely: false };
    const table = { ...model, ...path, storage };
    await client.call('create_table_with_constraints', { table, primaryKey: [key], foreignKeys: [] });

    await hive.alterTable(path, setOptions({ tier: 'gold' }));
    await expect(hive.alterTable(path, ADD_COLUMN)).rejects.toThrow(/cannot safely change the columns/);
  });

  it('keeps a SerDe when the format is only restated', async () => {
    const serde = { 'hive.serde.lib.class.name': 'org.apache.hadoop.hive.serde2.OpenCSVSerde' };
    const given = { ...HIVE_TABLE, options: { ...HIVE, 'hive.storage.file-format': 'textfile', ...serde } };
    const path = await create(given);
    await hive.alterTable(path, given);
    expect((await hive.getTable(path)).options).toEqual({ ...HIVE, ...serde });
    await hive.alterTable(path, setOptions({ 'hive.storage.file-format': 'orc' }));
    expect((await stored(path)).storage!.serde!.className).toMatch(/OrcSerde$/);
  });

  it("does not undo Iceberg's commit", async () => {
    const path = await create({ ...HIVE_TABLE, options: { ...HIVE, metadata_location: 'v1' } });
    const call = Reflect.get(MetastoreClient.prototype, 'call');
    const spy = vi.spyOn(MetastoreClient.prototype, 'call');
    spy.mockImplementation(async function (this: MetastoreClient, method, args) {
      if (method.startsWith('alter_table')) {
        spy.mockRestore();
        await setParameters(path, { metadata_location: 'v2' });
      }
      return call.call(this, method, args);
    });
    await hive.alterTable(path, setOptions({ tier: 'gold' }));
    expect((await hive.getTable(path)).options).toMatchObject({ tier: 'gold', metadata_location: 'v2' });
  });

  it('stops calling statistics exact once the table has moved', async () => {
    const path = await create(HIVE_TABLE);
    await setParameters(path, { COLUMN_STATS_ACCURATE: '{"BASIC_STATS":"true"}', numRows: '10' });
    await hive.alterTable(path, setOptions({ tier: 'gold' }));
    expect((await stored(path)).parameters).toHaveProperty('COLUMN_STATS_ACCURATE');
    await hive.alterTable(path, setOptions({ 'hive.location-uri': pathToFileURL(scratchFolder()).href }));
    expect((await stored(path)).parameters).not.toHaveProperty('COLUMN_STATS_ACCURATE');
  });

  it("reads an Avro table's columns from its schema, which may have grown", async () => {
    const path = await create({ columns: columns('a INT'), options: { ...HIVE, 'hive.storage.file-format': 'avro' } });
    const fields = ['a', 'later'].map((name) => ({ name, type: 'int' }));
    await setParameters(path, { 'avro.schema.literal': JSON.stringify({ type: 'record', name: 'r', fields }) });
    expect((await hive.getTable(path)).columns).toEqual(columns('a INT', 'later INT'));
    await hive.alterTable(path, setOptions({ tier: 'gold' }));
    await setParameters(path, { 'avro.schema.literal': 'none', 'avro.schema.url': 'file:/missing.avsc' });
    expect((await hive.getTable(path)).columns).toEqual(columns('a INT'));
  });

  it('replaces column statistics of every kind whole', async () => {
    const kinds = columns('b BOOLEAN', 'f DOUBLE', 'n DECIMAL(9, 2)', 'd DATE', 'y BYTES', 's ROW<`camelCase` INT>');
    const path = await create({ ...HIVE_TABLE, columns: kinds });
    expect((await hive.getTable(path)).columns).toEqual(kinds);
    const all: ColumnStatistics['columns'] = {
      b: { type: 'boolean', trueCount: 1, falseCount: 0 },
      f: { type: 'double', min: -0.5, max: 1e300, ndv: 2 },
      n: { type: 'double', min: -0.05, max: 1200, nullCount: 4 },
      d: { type: 'date', min: -1, max: 20_000 },
      y: { type: 'binary', maxLength: 9, avgLength: 2.5 },
    };
    for (const given of [all, { b: all.b! }, {}]) {
      await hive.alterTableColumnStatistics(path, { columns: given });
      expect((await hive.getTableColumnStatistics(path)).columns).toEqual(given);
    }
  });

  it("either changes a database's comment and location, or says that it did not", async () => {
    const key = 'hive.database.location-uri';
    const name = newDatabaseName();
    await hive.createDatabase(name, { comment: 'Old' });
    const { notices = [] } = await hive.alterDatabase(name, { options: { [key]: `file:${scratchFolder()}` } });
    const { comment, options } = await hive.getDatabase(name);
    expect(notices.join().includes('comment')).toBe(comment === 'Old');
    expect(notices.join().includes('location')).toBe(options[key]!.includes(name));
  });
});

describe("Hive's own limits", () => {
  const refusal = (code: string, message: RegExp) => ({ code, message: expect.stringMatching(message) });
  const keyed = { columns: columns('a INT', 'b STRING', 'c INT'), options: HIVE };

  it.each<[string, Partial<TableInput>, string, RegExp]>([
    ['a computed column', { columns: [{ name: 'c', expression: '1' }] }, 'unsupported', /computed or metadata/],
    ['a distribution', { distribution: { buckets: 2 } }, 'unsupported', /no distribution/],
    ['a type of its own', { columns: columns('t TIMESTAMP(3)') }, 'unsupported', /nearest is TIMESTAMP\(9\)/],
    ['names that differ in case', { columns: columns('a INT', 'A INT') }, 'unsupported', /defined twice/],
    ['partition keys in front', { partitionKeys: ['a'] }, 'unsupported', /last columns must be/],
    ['NOT NULL', { columns: columns('a INT NOT NULL') }, 'unsupported', /Before Hive 3/],
    [
      'a key on a partition key',
      { partitionKeys: ['c'], primaryKey: { columns: ['c'] } },
      'unsupported',
      /Before Hive 3/,
    ],
    ['an unknown format', { options: { ...HIVE, 'hive.storage.file-format': 'csv' } }, 'invalid', /one of textfile/],
    ['a long value', { options: { ...HIVE, k: 'v'.repeat(40_000) } }, 'too_large', /32672 characters/],
    ['a long comment', { columns: [{ name: 'a', type: 'INT', comment: 'c'.repeat(257) }] }, 'too_large', /256/],
  ])('refuses a Hive table with %s', async (_, parts, code, message) => {
    await expect(hive.createTable(at('refused'), { ...keyed, ...parts })).rejects.toMatchObject(refusal(code, message));
    expect(await hive.tableExists(at('refused'))).toBe(false);
  });

  it.each<[TableChange, RegExp]>([
    [{ type: 'setOption', key: 'connector', value: 'kafka' }, /to or from the connector 'hive'/],
    [{ type: 'addUniqueConstraint', primaryKey: { columns: ['a'] } }, /primary key and NOT NULL/],
    [{ type: 'modifyPhysicalColumnType', name: 'c', newType: 'STRING' }, /partition keys cannot change/],
  ])('refuses the change %j', async (change, message) => {
    const path = await create({ ...keyed, partitionKeys: ['c'] });
    const before = await hive.getTable(path);
    await expect(hive.alterTable(path, [change])).rejects.toMatchObject(refusal('unsupported', message));
    expect(await hive.getTable(path)).toEqual(before);
  });

  it('refuses names and values that it cannot hold, and finds nothing by a near name', async () => {
    const path = await create({ ...keyed, partitionKeys: ['c'] });
    await expect(hive.createTable(at('a-b'), FLINK_TABLE)).rejects.toThrow(/Use only a to z/);
    await expect(hive.renameTable(path, 'a.b')).rejects.toThrow(/Use only a to z/);
    await expect(hive.createDatabase('a b', {})).rejects.toThrow(/Use only a to z/);
    await expect(hive.createPartition(path, { c: ' ' }, {})).rejects.toThrow(/cannot be blank/);
    expect(await hive.tableExists(at(` ${path.name}`))).toBe(false);
  });
});
