import { URL } from 'node:url';
import { newStorage } from '../../dist/libs/catalogs/src/hive/forms/storage.js';
import { MetastoreClient } from '../../dist/libs/catalogs/src/hive/metastore/metastore-client.js';
import { startHive } from '../../scripts/stack/hive.js';
import { checkTable, COLUMN_COUNT, DATABASE, tableName, tableOf, VERSION, versionText } from '../table.js';
import { Subject } from './subject.js';

const TIMEOUT_MS = 120_000;
const STORAGE = newStorage('textfile');

/** It spares the metastore a look at the table's files. */
const NO_STATISTICS = { properties: { DO_NOT_UPDATE_STATS: 'true' } };

/** A real Hive Metastore, with tables in the form that Flink's HiveCatalog gives them. */
export class Hive extends Subject {
  static async start(database) {
    const server = await startHive({ postgresUrl: database.url });
    const { hostname, port } = new URL(server.env.HIVE_METASTORE_URI);
    const connect = () => new HiveClient({ host: hostname, port: Number(port), label: 'the metastore' });
    const hive = new Hive({ name: 'Hive Metastore', server, database, connect });
    const [client] = await hive.clients(1);
    await client.call('create_database', { definition: { name: DATABASE, parameters: {} } });
    return hive;
  }

  settle() {
    return this.database.settle();
  }
}

class HiveClient extends MetastoreClient {
  constructor(address) {
    const timeouts = { connectTimeoutMs: TIMEOUT_MS, requestTimeoutMs: TIMEOUT_MS };
    super({ catalog: 'hive', addresses: [address], user: 'bench', maxConnections: 1, ...timeouts });
  }

  ping() {
    return this.call('get_all_databases', {});
  }

  create(index) {
    const { name, columns, options } = tableOf(index);
    const parameters = {};
    for (const [position, column] of columns.entries()) {
      parameters[`flink.schema.${position}.name`] = column.name;
      parameters[`flink.schema.${position}.data-type`] = column.type;
    }
    for (const [key, value] of Object.entries(options)) parameters[`flink.${key}`] = value;
    const table = { name, database: DATABASE, type: 'MANAGED_TABLE', storage: STORAGE, partitionKeys: [], parameters };
    return this.call('create_table_with_environment_context', { table });
  }

  /** An alter replaces the whole table, so every client must get it first. */
  async alter(index, version) {
    const stored = await this.lookup(index);
    const table = { ...stored, parameters: { ...stored.parameters, [`flink.${VERSION}`]: versionText(version) } };
    const args = { database: DATABASE, name: table.name, table, context: NO_STATISTICS };
    await this.call('alter_table_with_environment_context', args);
  }

  async lookup(index, version) {
    const { table } = await this.call('get_table_req', { request: { database: DATABASE, name: tableName(index) } });
    const { name, parameters } = table;
    const lastColumn = parameters[`flink.schema.${COLUMN_COUNT - 1}.name`];
    checkTable({ name, lastColumn, version: parameters[`flink.${VERSION}`] }, index, version);
    return table;
  }

  confirm(index, version) {
    return this.lookup(index, version);
  }

  drop(index) {
    const args = { database: DATABASE, name: tableName(index), deleteData: true };
    return this.call('drop_table_with_environment_context', args);
  }
}
