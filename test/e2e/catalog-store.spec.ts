import { describe, expect, it } from 'vitest';
import { restart, startServer, table } from '../support/server.js';

const PAIMON = { comment: 'The lake', options: { type: 'paimon', 's3.secret-key': 'hunter2' } };

describe("Flink's catalog store", () => {
  it('holds a type that only Flink can open', async () => {
    const server = await startServer();
    const C = '/v1/catalogs/paimon';
    const stored = await server.write('PUT', `${C}/descriptor`, PAIMON);

    expect(await server.names('/v1/descriptors')).toEqual(['paimon']);
    expect((await server.get(`${C}/descriptor`)).options['s3.secret-key']).toBe('******');
    for (const sql of [
      'SHOW DATABASES IN paimon',
      'USE CATALOG paimon; SHOW TABLES',
      'SHOW DATABASES IN paimon FOR SYSTEM_TIME AS OF CURRENT_TIMESTAMP',
    ]) {
      const { body } = await server.request('POST', '/v1/sql', { sql });
      expect(body.detail, sql).toMatch(/type 'paimon'.*Open it in Flink/);
    }
    expect(await server.refusal('POST', `${C}/databases`, { name: 'd' })).toMatch(/unsupported/);

    await server.write('DELETE', `${C}/descriptor`);
    expect(await server.names('/v1/catalogs')).toEqual(['default_catalog']);
    expect(await server.get(`${C}/descriptor?revision=${stored.revision}&secrets=reveal`)).toMatchObject(PAIMON);
  });

  it('keeps the contents of a catalog that it lets go, also through a restart', async () => {
    const first = await startServer({ ANNALOG_SNAPSHOT_INTERVAL: '1' });
    const { name, C, D } = await first.newCatalog();
    await first.write('POST', `${D}/tables`, table('t'));
    await first.write('POST', `${C}/batch`, { commands: [{ type: 'RemoveDescriptor' }] });

    const server = await restart(first);
    expect(await server.names('/v1/descriptors')).toEqual([]);
    expect(await server.refusal('GET', `${C}/descriptor`)).toBe('404 not_found CatalogNotExistException');
    expect(await server.names(`${D}/tables`)).toEqual(['t']);
    const read = await server.get(C);
    expect(read.removedFromStore).toBe(true);
    expect(await server.write('PUT', C, read)).toBeUndefined();

    await server.write('PUT', `${C}/descriptor`, read);
    expect(await server.names('/v1/descriptors')).toEqual([name]);
  });

  it('does not let go of a catalog whose drop a guard would refuse', async () => {
    const server = await startServer();
    const [own, read, far] = [await server.newCatalog(), await server.newCatalog(), await server.newCatalog()];
    const guard = (name: string, value: string) =>
      server.sql(`ALTER DATABASE ${name}.sales SET ('annalog.compatibility' = '${value}')`);
    await server.sql(`CREATE TABLE ${read.name}.sales.t (a INT);
      CREATE VIEW ${far.name}.sales.v AS SELECT a FROM ${read.name}.sales.t`);
    await guard(own.name, 'backward');
    await guard(far.name, 'backward');

    for (const { C } of [own, read]) {
      expect((await server.request('DELETE', `${C}/descriptor`)).body.detail).toMatch(/refuses breaking changes/);
    }
    expect(await server.names('/v1/descriptors')).toEqual([own.name, read.name, far.name]);

    await guard(own.name, 'none');
    await server.write('DELETE', `${own.C}/descriptor`);
    expect(await server.names('/v1/descriptors')).toEqual([read.name, far.name]);
  });

  it("leaves default_catalog to each of Flink's sessions", async () => {
    const server = await startServer();
    const route = '/v1/catalogs/default_catalog/descriptor';
    expect(await server.refusal('GET', route)).toBe('404 not_found CatalogNotExistException');
    expect(await server.refusal('DELETE', route)).toBe('404 not_found CatalogNotExistException');
    expect(await server.refusal('PUT', route, { options: { type: 'annalog' } })).toBe('400 invalid');
  });
});
