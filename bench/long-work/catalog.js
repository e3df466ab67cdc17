// What the cases of long work put in the catalog, and ask of it.
import { equal } from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { CATALOG_PATH, settingVersion, TABLES_PATH } from '../subjects/annalog-client.js';
import { pathOf } from '../subjects/annalog.js';
import { DATABASE, tableOf } from '../table.js';

export const DATABASE_PATH = `${CATALOG_PATH}/databases/${DATABASE}`;

export const creating = (index) => ({ type: 'CreateTable', path: pathOf(index), table: tableOf(index) });
export const altering = (index, version) => ({
  type: 'AlterTable',
  path: pathOf(index),
  alteration: settingVersion(version),
});

export const listOf = (length, itemAt) => Array.from({ length }, (_, index) => itemAt(index));

export async function headOf(site) {
  return (await site.json('GET', `${CATALOG_PATH}/revision`)).revision;
}

export async function commitBatch(site, commands) {
  return (await site.json('POST', `${CATALOG_PATH}/batch`, { commands })).commit;
}

/** Table 0, with this many partitions. */
export async function fillPartitions(site, count) {
  const table = tableOf(0);
  const key = table.columns[0].name;
  await site.json('POST', TABLES_PATH, { ...table, partitionKeys: [key] });
  await site.subject.inBatches(count, (index) => ({
    type: 'CreatePartition',
    path: pathOf(0),
    spec: { [key]: String(index) },
    partition: {},
  }));
}

/** Each has an option of 100 kB. */
export async function fillLargeTables(site, count) {
  for (let index = 0; index < count; index++) {
    const table = tableOf(index);
    const options = { ...table.options, 'avro.schema': randomBytes(500).toString('hex').repeat(100) };
    await site.json('POST', TABLES_PATH, { ...table, options });
  }
}

/** Runs the statements in the database, and returns the last one's result. */
export async function runSql(site, statements) {
  const sql = [`USE lake.${DATABASE}`, ...statements].join(';\n');
  const { results } = await site.json('POST', '/v1/sql', { sql });
  equal(results.length, statements.length + 1);
  return results.at(-1);
}
