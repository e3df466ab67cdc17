import { expect, it } from 'vitest';
import { record } from '../avro/cases.js';
import { fromStack } from '../support/deployment.js';
import { eventually, startReceiver } from '../support/receiver.js';
import { startServer } from '../support/server.js';
import { proxyTo } from '../support/tcp-proxy.js';
import { topicsAt } from '../support/topics.js';
import { createCatalog, postgres } from './databases.js';
import { newDatabaseName, PATIENT } from './hive-support.js';

const receiver = await startReceiver();
const server = await startServer({
  ANNALOG_LISTENERS: 'hook',
  ANNALOG_LISTENERS_HOOK_FACTORY: 'webhook',
  ANNALOG_LISTENERS_HOOK_URL: receiver.url,
  ANNALOG_LISTENERS_HOOK_BREAKING_ONLY: 'true',
});

const alertedJobs = (catalog: string) =>
  receiver
    .events('/')
    .filter(({ data }) => data.catalog === catalog)
    .flatMap(({ data }) => data.breaks?.jobs ?? [])
    .map(({ name }) => name);
const historyOf = async (table: string) =>
  (await server.get(`${table}/history`)).items.map(({ type }: { type: string }) => type);

it('names the job that a column dropped in Postgres breaks', async () => {
  const database = await postgres.newDatabase([
    'CREATE TABLE orders (id BIGINT PRIMARY KEY, coupon TEXT)',
    'CREATE TABLE places (id INT)',
  ]);
  // Other specs make and drop databases on the same server, so only this one's are looked at.
  const D = `/v1/catalogs/pg/databases/${database}`;
  const typesIn = (table: string) => historyOf(`${D}/tables/public.${table}`);
  await server.sql(createCatalog('pg', { type: 'jdbc', ...postgres.options(database), 'annalog.track': '1 s' }));
  await eventually(() => typesIn('places'));
  for (const column of ['id', 'coupon'])
    await server.write('PUT', `/v1/jobs/reads-${column}`, {
      sql: `SELECT ${column} FROM pg.${database}.\`public.orders\``,
    });

  await postgres.run(database, 'ALTER TABLE places ADD spot POINT', 'ALTER TABLE orders DROP coupon');
  await eventually(() => expect(alertedJobs('pg')).toEqual(['reads-coupon']));
  const { unrecorded } = await eventually(async () => {
    const { status, body } = await server.request('POST', '/v1/catalogs/pg/sync');
    expect(status).toBe(200);
    return body;
  });
  expect(unrecorded).toContainEqual(expect.objectContaining({ database, name: 'public.places' }));
  expect([await typesIn('orders'), await typesIn('places')]).toEqual([
    ['TableCreated', 'TableAltered'],
    ['TableCreated'],
  ]);
  await server.sql('DROP CATALOG pg');
});

/** Other specs change the same source meanwhile, which can fail a sync. */
const sync = (catalog: string) =>
  eventually(async () => expect((await server.request('POST', `/v1/catalogs/${catalog}/sync`)).status).toBe(200));

it('names the job that a new version of a subject breaks, and records nothing while a server is down', async () => {
  const [broker, registry] = [fromStack('KAFKA_BROKERS'), new URL(fromStack('SCHEMA_REGISTRY_URL'))];
  const topics = await topicsAt(broker, registry.href);
  const proxies = [await proxyTo(new URL(`tcp://${broker}`)), await proxyTo(registry)] as const;
  const topic = `orders_${crypto.randomUUID().slice(0, 8)}`;
  const T = `/v1/catalogs/streams/databases/default/tables/${topic}`;
  await topics.register(`${topic}-value`, record('Order', { id: 'long', coupon: 'string' }));
  await topics.create(topic);
  await server.sql(
    createCatalog('streams', {
      type: 'kafka',
      'properties.bootstrap.servers': `127.0.0.1:${proxies[0].port}`,
      'schema-registry.url': `http://127.0.0.1:${proxies[1].port}${registry.pathname}`,
      'schema-registry.basic-auth.user-info': 'me:hunter2',
      'annalog.track': '1 h',
    }),
  );
  await sync('streams');
  for (const column of ['id', 'coupon'])
    await server.write('PUT', `/v1/jobs/consumes-${column}`, {
      sql: `SELECT ${column} FROM streams.\`default\`.${topic}`,
    });

  for (const proxy of proxies) {
    proxy.stop();
    expect(await server.refusal('POST', '/v1/catalogs/streams/sync')).toBe('503 unavailable');
    await proxy.start();
  }
  await sync('streams');
  expect(await historyOf(T)).toEqual(['TableCreated']);

  await topics.register(`${topic}-value`, record('Order', { id: 'long' }));
  await sync('streams');
  await eventually(() => expect(alertedJobs('streams')).toEqual(['consumes-coupon']));
  const { revision } = await server.get('/v1/catalogs/streams/revision');
  expect((await server.request('GET', `${T}?revision=${revision}&secrets=reveal`)).text).not.toContain('hunter2');
  await server.sql('DROP CATALOG streams');
});

it('follows a Hive table, in whichever case a statement spells it', async () => {
  const hive = { type: 'hive', uri: fromStack('HIVE_METASTORE_URI'), ...PATIENT };
  const database = newDatabaseName();
  await server.sql(`${createCatalog('untracked', hive)}; CREATE DATABASE untracked.${database};
    CREATE TABLE untracked.${database}.orders (id INT, coupon STRING) WITH ('connector' = 'hive');
    ${createCatalog('hms', { ...hive, 'annalog.track': '1 h' })}`);
  await sync('hms');
  await server.write('PUT', '/v1/jobs/on-hive', { sql: `SELECT coupon FROM hms.${database}.orders` });

  await server.sql(`ALTER TABLE untracked.${database}.orders DROP coupon`);
  await sync('hms');
  await eventually(() => expect(alertedJobs('hms')).toEqual(['on-hive']));

  await server.sql(`ALTER TABLE hms.${database.toUpperCase()}.Orders RENAME TO Sales`);
  expect(await historyOf(`/v1/catalogs/hms/databases/${database}/tables/sales`)).toContain('TableRenamed');
  await server.sql(`DROP CATALOG hms; DROP DATABASE untracked.${database} CASCADE`);
});
