import { describe, expect, it, vi } from 'vitest';
import { Connection, remoteJobFinder } from '#client';
import { startServer } from '../support/server.js';
import { filesOf, plannerOf } from './support.js';

const MOST_REQUESTS = 20;

const server = await startServer();
const planner = plannerOf(server.url);
const serverJobs = remoteJobFinder(new Connection({ url: server.url }));

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);

async function inFewRequests<T>(work: () => Promise<T>): Promise<T> {
  const requests = vi.spyOn(globalThis, 'fetch');
  try {
    const result = await work();
    expect(requests.mock.calls.length).toBeLessThanOrEqual(MOST_REQUESTS);
    return result;
  } finally {
    requests.mockRestore();
  }
}

describe.each([1, 100])('2,000 tables in %i databases', async (databases) => {
  const { name } = await server.newCatalog();
  const tableAt = (index: number) => `d${index % databases}.t${index}`;
  const others = upTo(databases).map(
    (index) => `CREATE DATABASE d${index}; CREATE FUNCTION d${index}.f AS 'F';
      CREATE MODEL d${index}.m INPUT (a INT) OUTPUT (b INT) WITH ('provider' = 'p')`,
  );
  const tables = upTo(2000).map(
    (index) => `CREATE TABLE ${tableAt(index)} (a INT, b INT) ${index % 20 === 0 ? 'PARTITIONED BY (b)' : ''}`,
  );
  const views = upTo(100).map((index) => `CREATE VIEW ${tableAt(index)}_view AS SELECT a FROM ${tableAt(index)}`);
  const all = { 'a.sql': [...others, ...tables, ...views].join(';') };
  await planner.apply(name, all);
  await server.sql(`ALTER TABLE ${name}.d0.t0 ADD PARTITION (b = 1)`);

  it('are exported and planned in a few requests', async () => {
    const files = await inFewRequests(() => planner.exported(name));
    expect(Object.keys(files)).toHaveLength(2100 + 3 * databases + 1);
    expect(await inFewRequests(() => planner.changes(name, files))).toEqual([]);
  });

  it('take no more when the plan drops them all', async () => {
    const { report } = await inFewRequests(() => planner.plan(name, { 'a.sql': others.join(';') }, { serverJobs }));
    expect(report.changes).toHaveLength(2100);
    expect(report.losses).toEqual(['d0.t0 is dropped with its 1 partition.']);
  });
});

describe('views and jobs across catalogs', async () => {
  const [base, top] = [(await server.newCatalog()).name, (await server.newCatalog()).name];
  const each = (statementOf: (index: number) => string) => upTo(50).map(statementOf);
  const tables = (columns: string) => ({ 'a.sql': each((index) => `CREATE TABLE t${index} (${columns})`).join(';') });
  const queries = each((index) => `SELECT b FROM ${base}.sales.t${index}`);
  const views = { 'a.sql': each((index) => `CREATE VIEW v${index} AS ${queries[index]}`).join(';') };
  await planner.apply(base, tables('a INT, b INT'));
  await planner.apply(top, views);

  it('take no request for each table that they read', async () => {
    await inFewRequests(() => planner.exported(top));
    expect(await inFewRequests(() => planner.changes(top, views))).toEqual([]);
    const jobs = filesOf(Object.fromEntries(queries.map((query, index) => [`${index}.sql`, query])));
    const { report } = await inFewRequests(() => planner.plan(top, { 'a.sql': '' }, { jobs }));
    expect([report.broken, report.unchecked]).toEqual([[], []]);
  });

  it('take none for each view that breaks', async () => {
    const { report } = await inFewRequests(() => planner.plan(base, tables('a INT')));
    expect(report.broken).toHaveLength(50);
  });
});

it('does not take a server without bulk reads for one without the catalog', async () => {
  await expect(plannerOf(`${server.url}/no-such-routes`).exported('lake')).rejects.toThrow('has no bulk reads');
});
