// Syncs of a tracked catalog, and Flink's reports on a lake catalog.
import { deepEqual, equal } from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, URL } from 'node:url';
import { longWork } from '../long-work/harness.js';
import { madeUpTable } from '../long-work/made-up-table.js';

const UPSTREAM = '/v1/catalogs/upstream';
const NOTHING = { created: 0, changed: 0, dropped: 0, unrecorded: [] };
const settings = { plugins: [fileURLToPath(new URL('../programs/made-up-catalog.js', import.meta.url))] };

async function expectCounts(answer, counts) {
  const { created, changed, dropped, unrecorded, notices } = await answer;
  deepEqual({ created, changed, dropped, unrecorded }, { ...NOTHING, ...counts });
  return notices;
}

/** Tracks a catalog of so many tables. Returns a function that changes it, and syncs. */
async function tracked(site, tables) {
  const file = join(site.folder, 'upstream.json');
  const put = (contents) => writeFileSync(file, JSON.stringify({ databases: ['d', 'e'], tables, ...contents }));
  const sync = () => site.json('POST', `${UPSTREAM}/sync`);
  put({ tables: 0 });
  const options = { type: 'made-up', file, 'annalog.track': '1 d' };
  await site.json('POST', '/v1/catalogs', { name: 'upstream', options });
  // With a status, the server starts no sync of its own.
  await sync();
  put({});
  await sync();
  return (contents) => {
    put(contents);
    return sync();
  };
}

export const tracking = longWork([
  {
    name: 'sync new tables',
    unit: 'tables',
    size: 2000,
    settings,
    async prepare(site, size) {
      const sync = await tracked(site, 0);
      return () => expectCounts(sync({ tables: size }), { created: size });
    },
  },
  {
    name: 'sync tables of which one in 100 has lost a column that a job reads',
    unit: 'tables',
    size: 1000,
    settings,
    async prepare(site, size) {
      const sync = await tracked(site, size);
      const narrowed = Math.ceil(size / 100);
      for (let n = 0; n < narrowed; n++)
        await site.json('PUT', `/v1/jobs/job${n}`, { sql: `SELECT c19 FROM upstream.d.t${n}` });
      return async () => {
        const notices = await expectCounts(sync({ narrowed }), { changed: narrowed });
        equal(notices.filter((notice) => notice.includes('job')).length, narrowed);
      };
    },
  },
  {
    name: 'sync a dropped database',
    unit: 'tables',
    size: 1000,
    settings,
    async prepare(site, size) {
      const sync = await tracked(site, size);
      return () => expectCounts(sync({ databases: ['e'], tables: 0 }), { dropped: 1 });
    },
  },
  {
    name: "report a lake's renamed tables",
    unit: 'tables',
    size: 200,
    async prepare(site, size) {
      const tables = (prefix) => Array.from({ length: size }, (_, n) => ({ ...madeUpTable(n), name: prefix + n }));
      const report = (database) => site.json('POST', `${UPSTREAM}/report`, { databases: [{ name: 'd', ...database }] });
      await site.json('POST', '/v1/catalogs', { name: 'upstream', options: { type: 'paimon' } });
      await report({ tables: tables('old') });
      const droppedTables = tables('old').map(({ name }) => name);
      return () => expectCounts(report({ tables: tables('new'), droppedTables }), { changed: size });
    },
  },
]);
