// Export, plan, apply and import, through the CLI.
import { equal, ok } from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { longWork } from '../long-work/harness.js';
import { COLUMN_COUNT, columnName, tableName, tableOf } from '../table.js';

const CATALOG = 'estate';
const TABLES_PER_DATABASE = 20;
/** One table in this many is partitioned, has a view over it, and is read by a job. */
const EVERY = 10;
const BASE = { unit: 'tables', size: 200 };

const databaseOf = (index) => `team_${Math.floor(index / TABLES_PER_DATABASE)}`;
const indexesTo = (size, step) => Array.from({ length: Math.ceil(size / step) }, (_, at) => at * step);

function statementsOf(index) {
  const { name, columns, options } = tableOf(index);
  const database = databaseOf(index);
  const isSpecial = index % EVERY === 0;
  const key = columnName(index, 0);
  const table = `CREATE TABLE ${database}.${name} (${columns.map((it) => `${it.name} ${it.type}`).join()})
    ${isSpecial ? `PARTITIONED BY (${key})` : ''}
    WITH (${Object.entries(options).map(([option, value]) => `'${option}' = '${value}'`)})`;
  const ofDatabase = [
    `CREATE DATABASE ${database}`,
    `CREATE FUNCTION ${database}.score AS 'com.example.Score'`,
    `CREATE MODEL ${database}.risk INPUT (n INT) OUTPUT (p DOUBLE) WITH ('provider' = 'openai')`,
  ];
  const ofSpecial = [
    `ALTER TABLE ${database}.${name} ADD PARTITION (${key} = 1)`,
    `CREATE VIEW ${database}.view_${index} AS SELECT ${key} FROM ${database}.${name}`,
  ];
  return [...(index % TABLES_PER_DATABASE === 0 ? ofDatabase : []), table, ...(isSpecial ? ofSpecial : [])];
}

async function fill(site, size) {
  await site.json('POST', '/v1/sql', { sql: `CREATE CATALOG ${CATALOG} WITH ('type' = 'annalog')` });
  for (const first of indexesTo(size, 500)) {
    const statements = indexesTo(Math.min(500, size - first), 1).flatMap((at) => statementsOf(first + at));
    await site.json('POST', '/v1/sql', { sql: [`USE CATALOG ${CATALOG}`, ...statements].join(';'), atomic: true });
  }
}

const tableFiles = (site) =>
  readdirSync(join(site.folder, 'ddl'))
    .filter((name) => name.startsWith('4-table'))
    .map((name) => join(site.folder, 'ddl', name));

const exportFiles = (site) => site.cli(['export', 'ddl', '--catalog', CATALOG]);

async function fillAndExport(site, size) {
  await fill(site, size);
  await exportFiles(site);
}

/** Each table loses a column that nothing uses. One job in two reads that column, and so breaks. */
async function prepareBreakingChange(site, size) {
  await fillAndExport(site, size);
  const lastColumn = new RegExp(`,\\s*\`field_${COLUMN_COUNT - 1}_\\d+\` BOOLEAN`);
  for (const file of tableFiles(site)) writeFileSync(file, readFileSync(file, 'utf8').replace(lastColumn, ''));
  mkdirSync(join(site.folder, 'jobs'));
  for (const index of indexesTo(size, EVERY)) {
    const column = columnName(index, index % (2 * EVERY) === 0 ? COLUMN_COUNT - 1 : 0);
    const sql = `SELECT ${column} FROM ${CATALOG}.${databaseOf(index)}.${tableName(index)};`;
    writeFileSync(join(site.folder, 'jobs', `job_${index}.sql`), sql);
  }
}

function checkBreakingChange({ changes, broken }, size) {
  equal(changes.length, size);
  equal(broken.length, indexesTo(size, 2 * EVERY).length);
}

async function importAll(site, size, outcome) {
  const { counts } = JSON.parse(await site.cli(['import', CATALOG, 'copy', '--json']));
  equal(counts.table[outcome], size);
}

export const files = longWork([
  {
    ...BASE,
    name: 'export',
    requests: 20,
    async prepare(site, size) {
      await fill(site, size);
      return async () => {
        await exportFiles(site);
        equal(tableFiles(site).length, size);
      };
    },
  },
  {
    ...BASE,
    name: 'plan that finds no change',
    requests: 20,
    async prepare(site, size) {
      await fillAndExport(site, size);
      return async () => equal(JSON.parse(await site.cli(['plan', 'ddl', '--json'])).drift, false);
    },
  },
  {
    ...BASE,
    name: 'plan that drops a column of each table, with jobs',
    requests: 20,
    async prepare(site, size) {
      await prepareBreakingChange(site, size);
      return async () =>
        checkBreakingChange(JSON.parse(await site.cli(['plan', 'ddl', '--jobs', 'jobs', '--json'])), size);
    },
  },
  {
    ...BASE,
    name: 'apply that drops a column of each table, with jobs',
    requests: 20,
    async prepare(site, size) {
      await prepareBreakingChange(site, size);
      const flags = ['--jobs', 'jobs', '--allow-drop', '--allow-breaking', '--json'];
      return async () => {
        const applied = JSON.parse(await site.cli(['apply', 'ddl', ...flags]));
        checkBreakingChange(applied, size);
        ok(applied.commit);
      };
    },
  },
  {
    ...BASE,
    name: 'apply into a new catalog',
    requests: 20,
    async prepare(site, size) {
      await fillAndExport(site, size);
      return async () => {
        const { changes, commit } = JSON.parse(await site.cli(['apply', 'ddl', '--catalog', 'copy', '--json']));
        equal(changes.filter(({ kind }) => kind === 'table').length, size);
        ok(commit);
      };
    },
  },
  {
    ...BASE,
    name: 'import into a new catalog',
    async prepare(site, size) {
      await fill(site, size);
      return () => importAll(site, size, 'created');
    },
  },
  {
    ...BASE,
    name: 'import that finds no change',
    async prepare(site, size) {
      await fill(site, size);
      await importAll(site, size, 'created');
      return () => importAll(site, size, 'unchanged');
    },
  },
]);
