// The worst cases that docs/limits.md names, each at its limit. The refusals beyond them are in test/program/overload.spec.ts.
import { equal, ok } from 'node:assert/strict';
import { commitBatch, fillLargeTables, fillPartitions, headOf, listOf, runSql } from '../long-work/catalog.js';
import { longWork } from '../long-work/harness.js';
import { CATALOG_PATH, tablePath, TABLES_PATH } from '../subjects/annalog-client.js';
import { pathOf } from '../subjects/annalog.js';
import { DATABASE, tableName, tableOf } from '../table.js';

const MIB = 1024 * 1024;

const columnsOf = (count, type = 'INT') => listOf(count, (index) => ({ name: `c${index}`, type }));
const createTable = (site, fields) => site.json('POST', TABLES_PATH, { name: tableName(0), ...fields });
const readTable = (site, name = tableName(0)) => site.json('GET', `${TABLES_PATH}/${name}`);
/** Of this many words and symbols. */
const sumOf = (tokens) => `id${' + 1'.repeat(tokens >> 1)}`;

/** For work that needs nothing prepared. */
const just = (work) => async (site, size) => () => work(site, size);

const CASES = [
  {
    name: 'a batch that fills a commit',
    unit: 'partitions',
    size: 17_000,
    async prepare(site, size) {
      await createTable(site, { columns: columnsOf(2), partitionKeys: ['c0'] });
      const before = await headOf(site);
      const creating = (index) => ({
        type: 'CreatePartition',
        path: pathOf(0),
        spec: { c0: `${index}` },
        partition: {},
      });
      return async () => ok((await commitBatch(site, listOf(size, creating))).revision >= before + size);
    },
  },
  {
    name: 'a table with the most options',
    unit: 'options',
    size: 50_000,
    prepare: just(async (site, size) => {
      const options = Object.fromEntries(listOf(size, (index) => [`option.${index}`, 'v'.repeat(100)]));
      await createTable(site, { columns: columnsOf(1), options });
      equal(Object.keys((await readTable(site)).options).length, size);
    }),
  },
  {
    name: 'the widest table',
    unit: 'columns of 200 characters',
    size: 10_000,
    prepare: just(async (site, size) => {
      const type = `ROW<${listOf(13, (index) => `\`field_${index}\` INT`).join(', ')}>`;
      await createTable(site, { columns: columnsOf(size, type) });
      equal((await readTable(site)).columns.length, size);
    }),
  },
  {
    name: 'the most changes to a wide table',
    unit: 'changes',
    size: 50_000,
    async prepare(site, size) {
      const width = Math.ceil(size * 0.18);
      await createTable(site, { columns: columnsOf(width) });
      const changes = listOf(size, (index) => ({
        type: 'modifyColumnComment',
        name: `c${index % width}`,
        comment: 'x',
      }));
      return async () => {
        await site.json('PATCH', tablePath(0), { changes });
        equal((await readTable(site)).columns.at(-1).comment, 'x');
      };
    },
  },
  {
    name: 'the longest statement',
    unit: 'words and symbols',
    size: 399_000,
    prepare: just(async (site, size) => {
      await runSql(site, ['CREATE TABLE t (id INT)', `CREATE VIEW v AS SELECT ${sumOf(size)} AS total FROM t`]);
      equal((await readTable(site, 'v')).columns[0].name, 'total');
    }),
  },
  {
    name: 'the longest job statement',
    unit: 'words and symbols',
    size: 3_990_000,
    prepare: just((site, size) => runSql(site, [`INSERT INTO t SELECT ${sumOf(size)} FROM t`])),
  },
  {
    name: 'a wide query',
    unit: 'columns over its parts',
    size: 50_000,
    async prepare(site, size) {
      const width = Math.ceil(size / 50);
      await createTable(site, { columns: columnsOf(width) });
      const query = listOf(50, () => `SELECT * FROM ${tableName(0)}`).reduce((inner) => `SELECT * FROM (${inner})`);
      return async () => {
        await runSql(site, [`CREATE VIEW v AS ${query}`]);
        equal((await readTable(site, 'v')).columns.length, width);
      };
    },
  },
  {
    name: "a script's largest results",
    unit: 'KiB',
    size: 60 * 1024,
    async prepare(site, size) {
      await createTable(site, { columns: columnsOf(1), options: { schema: 'x '.repeat(size * 8) } });
      return () =>
        runSql(
          site,
          listOf(64, () => `SHOW CREATE TABLE ${tableName(0)}`),
        );
    },
  },
  {
    name: 'a session of large tables',
    unit: 'temporary tables of 30 kB',
    size: 500,
    prepare: just(async (site, size) => {
      const creating = (index) => `CREATE TEMPORARY TABLE t${index} (id INT) WITH ('a' = '${'x '.repeat(15_000)}')`;
      equal((await runSql(site, [...listOf(size, creating), 'SHOW TABLES'])).rows.length, size);
    }),
  },
  {
    name: 'the longest script of a job',
    unit: 'characters',
    size: 2 * MIB,
    async prepare(site, size) {
      await runSql(site, ['CREATE TABLE source (id INT)', 'CREATE TABLE sink (id INT)']);
      const statement = `INSERT INTO sink SELECT ${sumOf(200)} FROM source;\n`;
      const job = { sql: statement.repeat(Math.max(1, size / statement.length)), catalog: 'lake', database: DATABASE };
      return async () => {
        await site.json('PUT', '/v1/jobs/long', job);
        equal((await site.json('GET', '/v1/jobs/long')).reads.length, 1);
      };
    },
  },
  {
    name: 'the most reports of runs',
    unit: 'reports',
    size: 1000,
    prepare: just(async (site, size) => {
      const reportOf = (index) => ({
        id: `${index}`.padStart(32, '0'),
        name: `job-${index}`,
        time: Date.now(),
        state: 'running',
      });
      await site.json('POST', '/v1/runs', { reports: listOf(size, reportOf) });
      equal((await site.json('GET', `/v1/jobs/job-${size - 1}`)).state, 'running');
    }),
  },
  {
    name: 'drop a table',
    unit: 'partitions',
    size: 100_000,
    async prepare(site, size) {
      await fillPartitions(site, size);
      return async () => ok((await site.json('DELETE', tablePath(0))).commit);
    },
  },
  {
    name: 'restore large tables, and verify',
    unit: 'tables of 100 kB',
    size: 1500,
    async prepare(site, size) {
      await fillLargeTables(site, size);
      const revision = await headOf(site);
      await site.json('DELETE', `${CATALOG_PATH}/databases/${DATABASE}?cascade=true`);
      return async () => {
        const { events } = await site.json('POST', `${CATALOG_PATH}/restore`, { database: DATABASE, revision });
        equal(events.TableCreated, size);
        ok((await site.send('GET', '/v1/verification')).text.includes('"differing":0'));
      };
    },
  },
  {
    name: 'a redaction',
    unit: 'tables',
    size: 10_000,
    async prepare(site, size) {
      await site.subject.fill(size);
      const text = tableOf(0).options['properties.bootstrap.servers'];
      return async () => equal((await site.json('POST', '/v1/redactions', { text })).events, size);
    },
  },
];

export const limits = longWork(CASES.map((each) => ({ ...each, isWorstCase: true })));
