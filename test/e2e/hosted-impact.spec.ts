import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { startProtected } from '../support/access.js';
import { ROOT, scratchFolder } from '../support/folders.js';

const { admin, holderOf } = await startProtected({ ANNALOG_PLUGINS: join(ROOT, 'test/fixtures/plugins/binder.js') });

/** A catalog of the log, and beside it one of a plug-in with the table `d.t`. */
async function hosted(columns = 'a INT, b INT') {
  const { name: own } = await admin.newCatalog();
  const [name, folder] = [`${own}_hosted`, scratchFolder()];
  const sql = (text: string) => admin.request('POST', '/v1/sql', { sql: text });
  await admin.sql(`CREATE CATALOG ${name} WITH ('type' = 'binder', 'folder' = '${folder}'); CREATE DATABASE ${name}.d;
    CREATE TABLE ${name}.d.t (${columns}) WITH ('connector' = 'kafka', 'topic' = '${name}')`);
  const job = `${name}-job`;
  return {
    ...{ own, name, folder, job, sql },
    push: (script: string) => admin.write('PUT', `/v1/jobs/${job}`, { sql: script }),
    notices: async (text: string) => (await admin.sql(text)).at(-1).notices ?? [],
  };
}

describe('a change in a catalog of another type', () => {
  it('names the jobs and views that it breaks to listeners, as far as a reader may know of them', async () => {
    const { own, name, job, push, notices } = await hosted();
    await admin.sql(`CREATE VIEW ${own}.sales.v AS SELECT a FROM ${name}.d.t`);
    await push(`SET 'annalog.owner' = 'payments'; SELECT a FROM ${name}.d.t`);
    expect(await notices(`ALTER TABLE ${name}.d.t DROP a`)).toContainEqual(expect.stringContaining(job));
    const breaksFor = async (client: typeof admin) => (await client.get('/v1/notices')).items.at(-1).data.breaks;
    expect(await breaksFor(admin)).toEqual({
      reasons: ['Column `a` of table d.t is dropped.'],
      jobs: [{ name: job, owner: 'payments', state: 'registered' }],
      objects: [{ kind: 'view', catalog: own, database: 'sales', name: 'v' }],
      otherJobs: 0,
      otherObjects: 0,
    });
    expect(await breaksFor(await holderOf(`read:${name}`))).toMatchObject({ objects: [], otherObjects: 1 });
  });

  it.each(['its own', "the log's"])('names a job behind %s view when a table gets another topic', async (whose) => {
    const { own, name, job, push, notices } = await hosted();
    const view = whose === 'its own' ? `${name}.d.v` : `${own}.sales.v`;
    await admin.sql(`CREATE VIEW ${view} AS SELECT a FROM ${name}.d.t`);
    await push(`SELECT a FROM ${view}`);
    expect(await notices(`ALTER TABLE ${name}.d.t SET ('topic' = 'other')`)).toEqual([expect.stringContaining(job)]);
  });

  it('names a run under the new name of its table', async () => {
    const { name, job, notices } = await hosted();
    const plan = { reads: [{ catalog: name, database: 'd', name: 't' }], writes: [] };
    await admin.write('POST', '/v1/runs', { reports: [{ id: 'a', name: job, time: 1, state: 'running', plan }] });
    await admin.sql(`ALTER TABLE ${name}.d.t RENAME TO u`);
    expect(await notices(`ALTER TABLE ${name}.d.u DROP b`)).toEqual([expect.stringContaining(job)]);
  });
});

describe('pointing a catalog at another source', () => {
  it('names the views and jobs that this breaks, and no others', async () => {
    const [{ own, name, job, push, notices }, poorer] = [await hosted(), await hosted('a INT')];
    await admin.sql(`CREATE VIEW ${own}.sales.of_a AS SELECT a FROM ${name}.d.t;
      CREATE VIEW ${own}.sales.of_b AS SELECT b FROM ${name}.d.t; ALTER TABLE ${poorer.name}.d.t SET ('topic' = '${name}')`);
    await push(`SELECT b FROM ${name}.d.t`);
    expect(await notices(`ALTER CATALOG ${name} SET ('folder' = '${poorer.folder}')`)).toEqual([
      expect.stringContaining(`View ${own}.sales.of_b no longer resolves`),
      expect.stringContaining(job),
    ]);
  });

  it("is refused by a view's guard, unless an admin overrides that", async () => {
    const { own, name, folder, sql } = await hosted();
    await admin.sql(`CREATE VIEW ${own}.sales.v AS SELECT a FROM ${name}.d.t;
      ALTER DATABASE ${own}.sales SET ('annalog.compatibility' = 'in-use')`);
    const alter = `ALTER CATALOG ${name} SET ('folder' = '${scratchFolder()}')`;
    expect((await sql(alter)).body.detail).toMatch(`'in-use'. View ${own}.sales.v no longer resolves`);
    expect((await admin.get(`/v1/catalogs/${name}`)).options.folder).toBe(folder);
    expect((await sql(`SET 'annalog.override-guards' = 'true'; ${alter}`)).status).toBe(200);
  });
});

it('names the jobs that lose a dropped catalog of another type', async () => {
  const { name, job, push, notices } = await hosted();
  await push(`SELECT a FROM ${name}.d.t`);
  expect(await notices(`DROP CATALOG ${name}`)).toEqual([expect.stringContaining(job)]);
});
