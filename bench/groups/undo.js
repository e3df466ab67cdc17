// Restores, reverts, diffs and the other long work of the server.
import { deepEqual, equal } from 'node:assert/strict';
import {
  altering,
  commitBatch,
  creating,
  DATABASE_PATH,
  fillLargeTables,
  fillPartitions,
  headOf,
  listOf,
  runSql,
} from '../long-work/catalog.js';
import { longWork } from '../long-work/harness.js';
import { CATALOG_PATH, tablePath, TABLES_PATH } from '../subjects/annalog-client.js';
import { pathOf } from '../subjects/annalog.js';
import { DATABASE, tableName, tableOf } from '../table.js';

/** One small undo costs too little to be measured alone. */
const REPEATS = 20;

const restore = (site, body) => site.json('POST', `${CATALOG_PATH}/restore`, { database: DATABASE, ...body });
const revert = (site, revision) => site.json('POST', `${CATALOG_PATH}/revert`, { revision });

/** Returns the revision before the drop. */
async function drop(site, path) {
  const revision = await headOf(site);
  await site.json('DELETE', path);
  return revision;
}

async function countInDiff(site, query, change) {
  const { items } = await site.json('GET', `${DATABASE_PATH}/diff?${query}`);
  return items.filter((item) => item.change === change).length;
}

function amidHistory(name, undoAlter) {
  return {
    name,
    unit: 'events of other tables',
    size: 5000,
    growth: 1.5,
    async prepare(site, size) {
      const tables = Math.ceil(size / 10) + 1;
      await site.subject.fill(tables);
      await site.subject.inBatches(size, (index) => altering(1 + (index % (tables - 1)), index + 1));
      return async () => {
        for (let version = 1; version <= REPEATS; version++) {
          const before = await headOf(site);
          const { revision } = await commitBatch(site, [altering(0, version)]);
          deepEqual((await undoAlter(site, { before, revision })).events, { TableAltered: 1 });
        }
      };
    },
  };
}

export const undo = longWork([
  {
    name: 'restore a dropped table',
    unit: 'partitions',
    size: 10_000,
    async prepare(site, size) {
      await fillPartitions(site, size);
      const revision = await drop(site, tablePath(0));
      return async () => equal((await restore(site, { name: tableName(0), revision })).events.PartitionCreated, size);
    },
  },
  {
    name: 'restore a dropped database',
    unit: 'tables',
    size: 2000,
    async prepare(site, size) {
      await site.subject.fill(size);
      const revision = await drop(site, `${DATABASE_PATH}?cascade=true`);
      return async () => equal((await restore(site, { revision })).events.TableCreated, size);
    },
  },
  {
    name: 'revert a batch of alters',
    unit: 'tables',
    size: 400,
    async prepare(site, size) {
      await site.subject.fill(size);
      const commands = listOf(size, (index) => altering(index, 1));
      const { revision } = await commitBatch(site, commands);
      return async () => equal((await revert(site, revision)).events.TableAltered, size);
    },
  },
  amidHistory('restore one table', (site, { before }) => restore(site, { name: tableName(0), revision: before })),
  amidHistory('revert one alter', (site, { revision }) => revert(site, revision)),
]);

export const diff = longWork([
  {
    name: 'diff over new tables',
    unit: 'tables',
    size: 2000,
    async prepare(site, size) {
      const revision = await headOf(site);
      await site.subject.fill(size);
      return async () => equal(await countInDiff(site, `fromRevision=${revision}`, 'added'), size);
    },
  },
  {
    name: 'diff that breaks views',
    unit: 'views',
    size: 200,
    async prepare(site, size) {
      await runSql(site, [
        'CREATE TABLE base (id INT, price INT)',
        ...listOf(size, (index) => `CREATE VIEW v${index} AS SELECT id FROM base WHERE price > ${index}`),
      ]);
      const revision = await headOf(site);
      await runSql(site, ['ALTER TABLE base DROP price']);
      return async () => equal(await countInDiff(site, `fromRevision=${revision}`, 'broken'), size);
    },
  },
  {
    name: 'diff over large tables',
    unit: 'tables of 100 kB',
    size: 150,
    async prepare(site, size) {
      const revision = await headOf(site);
      await fillLargeTables(site, size);
      return async () => equal(await countInDiff(site, `fromRevision=${revision}`, 'added'), size);
    },
  },
]);

export const upkeep = longWork([
  {
    name: 'verify',
    unit: 'tables',
    size: 2000,
    async prepare(site, size) {
      await site.subject.fill(size);
      return async () => {
        const { text } = await site.send('GET', '/v1/verification');
        const { logProblems, differing } = JSON.parse(text.trim().split('\n').at(-1)).result;
        deepEqual({ logProblems, differing }, { logProblems: [], differing: 0 });
      };
    },
  },
  {
    name: 'create and drop one name',
    unit: 'times',
    size: 500,
    prepare: async (site, size) => async () => {
      const pair = [creating(0), { type: 'DropTable', path: pathOf(0) }];
      for (let done = 0; done < size; done += 10) await commitBatch(site, listOf(10, () => pair).flat());
      await site.json('POST', TABLES_PATH, tableOf(0));
      equal((await site.json('GET', TABLES_PATH)).items.length, 1);
    },
  },
  {
    name: 'create catalogs',
    unit: 'catalogs',
    size: 1000,
    prepare: async (site, size) => async () => {
      for (let index = 0; index < size; index++) {
        await site.json('POST', '/v1/catalogs', { name: `team_${index}`, options: { type: 'annalog' } });
      }
      equal((await site.json('GET', `/v1/catalogs/team_${size - 1}/databases`)).items.length, 1);
    },
  },
  {
    name: 'create a chain of views in SQL',
    unit: 'views',
    size: 30,
    prepare: async (site, size) => async () => {
      const views = listOf(size, (index) => `CREATE VIEW v${index + 1} AS SELECT id, price FROM v${index}`);
      await runSql(site, ['CREATE TABLE v0 (id INT, price INT)', ...views]);
      equal((await site.json('GET', `${TABLES_PATH}/v${size}`)).columns.length, 2);
    },
  },
  {
    name: 'large batches from 4 clients',
    unit: 'tables in each of 8',
    size: 400,
    prepare: async (site, size) => async () => {
      const batchAt = (batch) => listOf(size, (index) => creating(batch * size + index));
      const sendTwo = async (first) => {
        for (const batch of [first, first + 4]) await commitBatch(site, batchAt(batch));
      };
      await Promise.all(listOf(4, sendTwo));
      await site.json('GET', tablePath(8 * size - 1));
    },
  },
]);
