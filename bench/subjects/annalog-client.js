import { HttpConnection } from '../http-connection.js';
import { checkTable, COLUMN_COUNT, DATABASE, tableName, tableOf, VERSION, versionText } from '../table.js';

export const CATALOG = 'lake';
export const CATALOG_PATH = `/v1/catalogs/${CATALOG}`;
export const TABLES_PATH = `${CATALOG_PATH}/databases/${DATABASE}/tables`;

export const tablePath = (index) => `${TABLES_PATH}/${tableName(index)}`;
export const settingVersion = (version) => [{ type: 'setOption', key: VERSION, value: versionText(version) }];

export class AnnalogClient extends HttpConnection {
  ping() {
    return this.json('GET', '/health/live');
  }

  create(index) {
    return this.commit('POST', TABLES_PATH, tableOf(index));
  }

  alter(index, version) {
    return this.commit('PATCH', tablePath(index), { changes: settingVersion(version) });
  }

  async lookup(index, version, asOf) {
    const path = asOf === undefined ? tablePath(index) : `${tablePath(index)}?asOf=${asOf}`;
    const { name, columns, options } = await this.json('GET', path);
    checkTable({ name, lastColumn: columns[COLUMN_COUNT - 1]?.name, version: options[VERSION] }, index, version);
  }

  async confirm(index, version) {
    await this.lookup(index, version);
    await this.awaitProjection();
  }

  /** A strong read that only the read model can answer. */
  awaitProjection() {
    return this.json('GET', `${CATALOG_PATH}/history?pageSize=1`);
  }

  async commit(method, path, body) {
    const { commit } = await this.json(method, path, body);
    if (commit?.catalog !== CATALOG) throw new Error(`${method} ${path} committed nothing.`);
    return commit;
  }
}
