import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, scratchFolder } from '../support/folders.js';
import { ANNALOG } from '../support/program.js';
import { startGatewayBeside } from '../support/racing.js';
import { eventually } from '../support/receiver.js';
import { failToStart, startServer } from '../support/server.js';

const plugins = { ANNALOG_PLUGINS: join(ROOT, 'test/fixtures/plugins/binder.js') };

it('has one of two gateways poll, and the other when that one stops', async () => {
  const roles = await startServer({}, [...ANNALOG, 'serve', '--role', 'command,query']);
  const gateways = await Promise.all([startGatewayBeside(roles, plugins), startGatewayBeside(roles, plugins)]);
  const folder = join(scratchFolder(), 'missing');
  await gateways[0].sql(`CREATE CATALOG up WITH ('type' = 'binder', 'folder' = '${folder}', 'annalog.track' = '1 s')`);

  const failures = () => gateways.map((gateway) => gateway.logs().split('could not be synced').length - 1);
  await eventually(() => expect(Math.max(...failures())).toBeGreaterThanOrEqual(3));
  expect(Math.min(...failures())).toBe(0);
  for (const gateway of gateways)
    expect(await gateway.get('/metrics')).toContain('annalog_tracking_up{catalog="up"} 0');

  const [poller, other] = failures()[0] === 0 ? [gateways[1], gateways[0]] : gateways;
  await poller.stop();
  mkdirSync(folder);
  const tables = { t: { columns: [{ name: 'a', type: 'INT' }] } };
  writeFileSync(join(folder, 'd.json'), JSON.stringify({ definition: {}, tables, functions: {} }));
  await eventually(async () => expect(await other.get('/v1/catalogs/up/sync')).toMatchObject({ state: 'ok' }));

  await other.sql('ALTER TABLE up.d.t ADD b INT');
  expect((await other.get('/v1/catalogs/up/databases/d/tables/t/history')).items).toHaveLength(2);
  expect(await other.write('POST', '/v1/catalogs/up/sync')).toBeUndefined();
});

it('refuses to track a catalog whose descriptor is not in the log', async () => {
  const store = ['-D', 'table.catalog-store.kind=file', '-D', `table.catalog-store.file.path=${scratchFolder()}`];
  const refusal = "descriptor is in a server's log";
  const server = await startServer(plugins, [...ANNALOG, 'serve', ...store]);
  const sql = "CREATE CATALOG up WITH ('type' = 'binder', 'folder' = 'f', 'annalog.track' = '5 min')";
  expect((await server.request('POST', '/v1/sql', { sql })).body.detail).toContain(refusal);
  await server.sql("CREATE CATALOG up WITH ('type' = 'binder', 'folder' = 'f')");
  expect((await server.request('POST', '/v1/catalogs/up/sync')).body.detail).toContain(refusal);

  const file = join(scratchFolder(), 'annalog.yaml');
  writeFileSync(file, "catalogs: [{ name: up, type: binder, folder: f, annalog.track: '5 min' }]");
  expect(await failToStart(plugins, [...ANNALOG, 'serve', '--config', file])).toMatchObject({
    stderr: expect.stringContaining(refusal),
  });
});
