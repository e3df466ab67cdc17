import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { RequestListener } from 'node:http';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { beforeAll, describe, expect, it } from 'vitest';
import { AnnalogError } from '#domain';
import { readingContract } from '#testing';
import { envelope, record } from '../avro/cases.js';
import { fromStack } from '../support/deployment.js';
import { allBytesIn, finallyDo } from '../support/folders.js';
import { startServer } from '../support/server.js';
import { proxyTo } from '../support/tcp-proxy.js';
import { openKafka, topicsAt } from '../support/topics.js';
import { startOwnKafka, USER } from './own-kafka.js';

let kafka: Awaited<ReturnType<typeof startOwnKafka>>;
let topics: Awaited<ReturnType<typeof topicsAt>>;
let catalog: Awaited<ReturnType<typeof openKafka>>;

const FIXTURE_TOPICS = ['customers', 'order_lines', 'visits'];

beforeAll(async () => {
  kafka = await startOwnKafka({ 'auto.create.topics.enable': 'true' });
  topics = await topicsAt(kafka.address, fromStack('SCHEMA_REGISTRY_URL'));
  catalog = await openKafka(topics.options);

  const [born, price] = [
    { type: 'int', logicalType: 'date' },
    { type: 'bytes', logicalType: 'decimal', precision: 10, scale: 2 },
  ];
  for (const [subject, fields] of Object.entries({
    'customers-key': { id: 'int' },
    'customers-value': { name: ['null', 'string'], born: ['null', born] },
    'order_lines-key': { order_id: 'long', line: 'int' },
    'order_lines-value': { line: 'int', order_id: 'long', price },
    'visits-value': { page: ['null', 'string'] },
  })) {
    await topics.register(subject, record('R', fields));
  }
  for (const topic of FIXTURE_TOPICS) await topics.create(topic, { policy: 'compact' });
}, 300_000);

// It comes first, while the broker has only the fixture's topics.
readingContract({
  name: 'Kafka',
  describe,
  it,
  catalog: () => catalog,
  limits: {
    readOnly: true,
    noHistory: true,
    views: 'hidden',
    onlyDatabase: 'default',
    addsMetadataColumns: true,
    columnType: (type) => type.replace(/VARCHAR\(\d+\)/, 'STRING').replace('SMALLINT', 'INT'),
  },
});

const physical = async (name: string, from = catalog) =>
  (await from.table(name)).columns.filter(({ metadata }) => !metadata).map(({ name, type }) => `${name} ${type}`);

/** A registry behind TLS that answers as `listener` does, and the options that lead to it. */
async function standInRegistry(listener: RequestListener) {
  const server = createServer({ cert: readFileSync(kafka.pem.cert), key: readFileSync(kafka.pem.key) }, listener);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  finallyDo(() => void server.close());
  const options = {
    ...topics.options,
    'schema-registry.url': `https://127.0.0.1:${(server.address() as AddressInfo).port}`,
    'schema-registry.ssl.truststore.location': kafka.pem.cert,
    'schema-registry.ssl.truststore.type': 'PEM',
  };
  return { server, options };
}

describe('a topic', () => {
  it('is not created by a question about it', async () => {
    expect(await catalog.tableExists({ database: 'default', name: 'typo' })).toBe(false);
    // A broker creates topics in the order in which they were asked for.
    await topics.create('marker');
    expect((await topics.admin.listTopics()).sort()).toEqual([...FIXTURE_TOPICS, 'marker'].sort());
  });

  it('has the columns and the documentation of its latest subject, with its references', async () => {
    // The registry outlives a run under `npm run stack`.
    const bills = `bills-${crypto.randomUUID()}`;
    await topics.register('money', record('common.Money', { cents: 'long' }));
    const total = { name: 'total', type: 'common.Money', doc: 'With tax' };
    const references = [{ name: 'common.Money', subject: 'money', version: 1 }];
    await topics.register(`${bills}-value`, record('Bill', { id: 'int' }));
    await topics.create(bills);
    expect(await physical(bills)).toEqual(['id INT NOT NULL']);

    await topics.register(
      `${bills}-value`,
      { ...record('Bill', {}), doc: 'Sent bills', fields: [total] },
      { references },
    );
    expect(await catalog.table(bills)).toMatchObject({
      comment: 'Sent bills',
      columns: [
        { name: 'total', type: 'ROW<`cents` BIGINT NOT NULL> NOT NULL', comment: 'With tax' },
        { name: 'kafka_timestamp', type: 'TIMESTAMP_LTZ(3)', metadata: { key: 'timestamp', virtual: true } },
        { name: 'kafka_partition', type: 'INT', metadata: { key: 'partition', virtual: true } },
        { name: 'kafka_offset', type: 'BIGINT', metadata: { key: 'offset', virtual: true } },
      ],
      options: { connector: 'kafka', topic: bills, 'value.format': 'avro-confluent' },
    });
  });

  it("is a changelog of the row in Debezium's envelope", async () => {
    await topics.register('db.public.stock-value', envelope(record('Value', { sku: 'string' })));
    await topics.create('db.public.stock');
    expect(await physical('db.public.stock')).toEqual(['sku STRING NOT NULL']);
    expect((await catalog.table('db.public.stock')).options['value.format']).toBe('debezium-avro-confluent');
  });

  it('is raw bytes otherwise, and says why', async () => {
    await topics.register('proto-value', 'syntax = "proto3"; message M { int32 a = 1; }', { schemaType: 'PROTOBUF' });
    for (const [topic, reason] of Object.entries({ proto: /is PROTOBUF/, bare: /no subject 'bare-value'/ })) {
      await topics.create(topic);
      expect(await physical(topic)).toEqual(['key BYTES', 'val BYTES']);
      expect((await catalog.table(topic)).comment).toMatch(reason);
    }
  });

  it('has JSON columns from the two ends of its partitions, and no further in', async () => {
    await topics.create('clicks', { numPartitions: 2 });
    const values = Array.from({ length: 50 }, (_, n) => ({ n, ...{ 25: { middle: 1 }, 49: { late: true } }[n] }));
    const messages = values.map((value) => ({ partition: 1, value: JSON.stringify(value) }));
    await topics.send('clicks', messages);
    const inferring = await openKafka({ ...topics.options, 'json.infer-schema': 'true', 'json.sample-size': '10' });
    expect(await physical('clicks', inferring)).toEqual(['n BIGINT', 'late BOOLEAN']);
    expect((await topics.admin.listGroups()).groups).toEqual([]);
  });
});

describe('a secured source', () => {
  const trust = () => ({
    'properties.ssl.truststore.type': 'PEM',
    'properties.ssl.truststore.location': kafka.pem.cert,
  });
  const sasl = (mechanism: string, password = USER.password) => ({
    ...trust(),
    'properties.bootstrap.servers': kafka.secure.sasl,
    'properties.security.protocol': 'SASL_SSL',
    'properties.sasl.mechanism': mechanism,
    'properties.sasl.jaas.config': `a.LoginModule required username="${USER.name}" password="${password}";`,
  });
  const certificate = () => ({
    'properties.bootstrap.servers': kafka.secure.certificates,
    'properties.security.protocol': 'SSL',
    'properties.ssl.truststore.certificates': readFileSync(kafka.pem.cert, 'utf8').replaceAll('\n', ' '),
    'properties.ssl.keystore.type': 'PEM',
    'properties.ssl.keystore.location': kafka.pem.both,
  });

  it.each([
    ['PLAIN', () => sasl('PLAIN')],
    ['SCRAM', () => sasl('SCRAM-SHA-512')],
    ['a client certificate', certificate],
  ])('is reached with %s, and its tables have the same properties', async (_, options) => {
    expect((await (await openKafka(options())).table('visits')).options).toMatchObject(options());
  });

  it('refuses a wrong password', async () => {
    const refused = (await openKafka(sasl('PLAIN', 'hunter3'))).listTables('default');
    await expect(refused).rejects.toMatchObject({
      code: 'unavailable',
      message: expect.stringMatching(/authentication failed/i),
    });
  });

  it.each([
    ['basic-auth.user-info', 'me:pw', 'Basic bWU6cHc='],
    ['bearer-auth.token', 'abc', 'Bearer abc'],
  ])("gets the registry's %s", async (key, value, header) => {
    const { options } = await standInRegistry(({ headers }, response) => {
      response.statusCode = headers.authorization === header ? 200 : 401;
      response.end(JSON.stringify({ schema: JSON.stringify(record('R', { a: 'int' })) }));
    });
    const table = await (await openKafka({ ...options, [`schema-registry.${key}`]: value })).table('visits');
    expect(table.options[`value.avro-confluent.${key}`]).toBe(value);
    await expect((await openKafka(options)).table('visits')).rejects.toThrow(/refused the catalog's credentials/);
  });

  it('is not followed to a broker that is no allowed target', async () => {
    const proxy = await proxyTo(new URL(`tcp://${kafka.address}`));
    const options = { 'properties.bootstrap.servers': `127.0.0.1:${proxy.port}`, 'json.infer-schema': 'true' };
    const guarded = await openKafka(options, (_, port) => {
      if (port !== proxy.port) throw new AnnalogError('forbidden', 'Not there.');
    });
    expect(await guarded.listTables('default')).toContain('visits');
    await expect(guarded.table('visits')).rejects.toMatchObject({ code: 'forbidden' });
  });
});

describe('a source that fails', () => {
  it('fails a listing, and lists again once it is back', async () => {
    const proxy = await proxyTo(new URL(`tcp://${kafka.address}`));
    const proxied = await openKafka({ 'properties.bootstrap.servers': `127.0.0.1:${proxy.port}` });
    const whole = await proxied.listTables('default');

    // Metadata, version 6.
    // eslint-disable-next-line no-control-regex
    const caught = proxy.intercept(/^.{4}\0\x03\0\x06/s, { reachesTarget: true });
    const listing = proxied.listTables('default');
    await expect.poll(caught, { timeout: 30_000 }).toBeDefined();
    proxy.stop();
    await expect(listing).rejects.toMatchObject({ code: 'unavailable' });
    await expect(proxied.table('visits')).rejects.toMatchObject({ code: 'unavailable' });

    await proxy.start();
    expect(await proxied.listTables('default')).toEqual(whole);
  });

  it.each<[string, RequestListener]>([
    ['an error', (_, response) => response.writeHead(500).end('{"error_code":50001}')],
    ["a 404 that is not a registry's", (_, response) => response.writeHead(404).end('<html>')],
    ['a redirect', (_, response) => response.writeHead(302, { location: '/elsewhere' }).end()],
    ['half an answer', (_, response) => response.write('{"schema":', () => response.destroy())],
  ])('makes no raw table of a registry that gives %s', async (_, listener) => {
    const broken = await openKafka((await standInRegistry(listener)).options);
    await expect(broken.table('visits')).rejects.toMatchObject({ code: 'unavailable' });
  });
});

it('lists beside 5,000 subjects without asking for any, and reads tables over eight connections at most', async () => {
  const subjects = new Set(Array.from({ length: 4999 }, (_, n) => `other${n}-value`)).add('visits-value');
  const asked: string[] = [];
  const { server, options } = await standInRegistry(({ url = '' }, response) => {
    asked.push(url);
    if (subjects.has(url.split('/')[2]!))
      response.end(JSON.stringify({ schema: JSON.stringify(record('R', { a: 'int' })) }));
    else response.writeHead(404).end('{"error_code":40401}');
  });
  let connections = 0;
  server.on('connection', () => connections++);
  const large = await openKafka(options);

  expect(await large.listTables('default')).toContain('visits');
  expect(asked).toEqual([]);
  await Promise.all(Array.from({ length: 50 }, () => large.table('visits')));
  expect(asked).toHaveLength(100);
  expect(connections).toBeLessThanOrEqual(8);
});

it('serves SQL, where LIKE adds a watermark, and neither a sampled value nor a password is shown or stored', async () => {
  await topics.create('logins');
  await topics.send('logins', [{ value: '{"who":"sampled-value","seen":{"sampled@example.com":1}}' }]);
  const server = await startServer();
  const options = { 'json.infer-schema': 'true', 'schema-registry.basic-auth.user-info': 'me:hunter2' };
  await server.write('POST', '/v1/catalogs', {
    name: 'streams',
    options: { type: 'kafka', ...topics.options, ...options },
  });
  const results = await server.sql(`
    CREATE TABLE timed (kafka_timestamp TIMESTAMP_LTZ(3) METADATA FROM 'timestamp' VIRTUAL,
      WATERMARK FOR kafka_timestamp AS kafka_timestamp) LIKE streams.\`default\`.logins (OVERWRITING METADATA);
    CREATE TABLE people LIKE streams.\`default\`.customers;
    SHOW CREATE TABLE streams.\`default\`.customers;
    SHOW CREATE TABLE timed`);

  const shown = JSON.stringify(results);
  expect(shown).toMatch(/`seen` MAP<.*WATERMARK FOR `kafka_timestamp`/);
  expect(shown).toContain("'key.format' = 'avro-confluent'");
  await server.stop();
  expect([shown, server.logs(), allBytesIn(server.dataDir)].join()).not.toMatch(/sampled[-@]|hunter2/);
});
