// Dependents, lineage, pushing jobs, and writes that have jobs to judge.
import { deepEqual, equal, match } from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { longWork } from '../long-work/harness.js';
import { forEachIndex } from '../rounds.js';
import { CATALOG, CATALOG_PATH } from '../subjects/annalog-client.js';
import { DATABASE } from '../table.js';

/** Each database has a table of each of these names, and a job. Its topics have the same names, on a cluster of its own. */
const TABLES = ['orders', 'totals', 'users', 'events', 'status', 'items', 'stock', 'prices', 'carts'];
const OBJECTS_PER_JOB = TABLES.length + 1;
const COLUMNS = ['id', 'status', 'coupon'].map((name) => ({ name, type: 'STRING' }));
const QUESTIONS = 50;

const databaseOf = (index) => `shop_${index}`;
const serversOf = (index) => `kafka-${index}.example:9092`;
const jobOf = (index) => `job-${index}`;

function scriptOf(index, source = 'recent') {
  return `USE ${databaseOf(index)};
CREATE TEMPORARY TABLE src (id STRING, coupon STRING)
  WITH ('connector' = 'kafka', 'topic' = 'orders', 'properties.bootstrap.servers' = '${serversOf(index)}');
INSERT INTO totals SELECT r.id, r.status, src.coupon FROM ${source} AS r JOIN src ON src.id = r.id;
`;
}

async function createShops({ subject }, count) {
  await subject.inBatches(count, (index) => ({ type: 'CreateDatabase', name: databaseOf(index), database: {} }));
  await subject.inBatches(count * TABLES.length, (at) => {
    const [index, name] = [Math.floor(at / TABLES.length), TABLES[at % TABLES.length]];
    const options = { connector: 'kafka', topic: name, 'properties.bootstrap.servers': serversOf(index) };
    return { type: 'CreateTable', path: { database: databaseOf(index), name }, table: { columns: COLUMNS, options } };
  });
  await subject.inBatches(count, (index) => {
    const query = `SELECT id, status, coupon FROM ${CATALOG}.${databaseOf(index)}.orders`;
    const table = { kind: 'VIEW', columns: COLUMNS, originalQuery: query, expandedQuery: query };
    return { type: 'CreateTable', path: { database: databaseOf(index), name: 'recent' }, table };
  });
}

function pushJobs({ subject }, count, sqlOf) {
  return forEachIndex(subject, { count, clients: 8 }, (client, index) =>
    client.json('PUT', `/v1/jobs/${jobOf(index)}`, { sql: sqlOf(index), catalog: CATALOG }),
  );
}

const ordersOf = (index) => `${CATALOG_PATH}/databases/${databaseOf(index)}/tables/orders`;

/** Asks about one column, each time as the first request after a commit to its table. */
async function askAbout(site, index) {
  for (const [route, check] of [
    [
      'dependents',
      (items) =>
        deepEqual(
          items.map(({ name }) => name),
          ['recent', jobOf(index)],
        ),
    ],
    ['lineage', (items) => deepEqual(items.map(({ to }) => to.name).sort(), ['recent', 'src', 'totals'])],
  ]) {
    const changes = [{ type: 'setOption', key: 'properties.group.id', value: `${route}-${Date.now()}` }];
    await site.json('PATCH', ordersOf(index), { changes });
    check((await site.json('GET', `${ordersOf(index)}/${route}?column=coupon`)).items);
  }
}

export const impact = longWork([
  {
    name: 'dependents and lineage of a column',
    unit: `jobs, each with ${OBJECTS_PER_JOB} tables and views`,
    size: 1000,
    growth: 1.5,
    async prepare(site, size) {
      await createShops(site, size);
      await pushJobs(site, size, (index) => scriptOf(index));
      // Builds the index of the jobs, which the case that judges them measures.
      await askAbout(site, size - 1);
      return async () => {
        for (let asked = 0; asked < QUESTIONS; asked++) await askAbout(site, Math.floor((asked * size) / QUESTIONS));
      };
    },
  },
  {
    name: 'push jobs',
    unit: 'jobs',
    size: 200,
    async prepare(site, size) {
      await createShops(site, 1);
      mkdirSync(join(site.folder, 'jobs'));
      for (let index = 0; index < size; index++)
        writeFileSync(join(site.folder, 'jobs', `${jobOf(index)}.sql`), scriptOf(0));
      return async () => {
        match(
          await site.cli(['jobs', 'push', 'jobs', '--catalog', CATALOG, '--prune']),
          new RegExp(`Jobs: ${size} created`),
        );
      };
    },
  },
  {
    name: 'index jobs, and drop a column that they all use',
    unit: 'jobs',
    size: 300,
    async prepare(site, size) {
      await createShops(site, 1);
      await site.json('POST', `${CATALOG_PATH}/databases/${DATABASE}/tables`, { name: 'orders', columns: COLUMNS });
      await pushJobs(site, size, () => scriptOf(0, `${DATABASE}.orders`));
      return async () => {
        const commands = [
          {
            type: 'AlterTable',
            path: { database: DATABASE, name: 'orders' },
            alteration: [{ type: 'dropColumn', name: 'status' }],
          },
        ];
        const { commit } = await site.json('POST', `${CATALOG_PATH}/batch`, { commands });
        const { breaks } = await site.json('GET', `${CATALOG_PATH}/events/${commit.revision}/data`);
        equal(breaks.jobs.length + breaks.otherJobs, size);
      };
    },
  },
]);
