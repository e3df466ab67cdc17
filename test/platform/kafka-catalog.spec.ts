import { beforeAll, expect, it } from 'vitest';
import { envelope, record } from '../avro/cases.js';
import { fromStack } from '../support/deployment.js';
import { topicsAt } from '../support/topics.js';
import { openSession, type Session } from './gateway.js';
import { annalog, jobIs, newPerson, unique } from './stack.js';

const BOUNDED = "/*+ OPTIONS('scan.bounded.mode' = 'latest-offset') */";
const PASSWORD = 'registry-hunter2';

let topics: Awaited<ReturnType<typeof topicsAt>>;
let session: Session;

beforeAll(async () => {
  topics = await topicsAt(fromStack('KAFKA_BROKERS'), fromStack('SCHEMA_REGISTRY_URL'));
  const name = unique('streams');
  const options = { type: 'kafka', ...topics.options, 'json.infer-schema': 'true' };
  await annalog.write('POST', '/v1/catalogs', { name, options });
  session = await openSession();
  await session.run(`USE CATALOG ${name}`);
});

it('reads a topic by its name, and writes an upsert topic without changing its subjects', async () => {
  const [orders, latest, money] = [unique('orders'), unique('latest'), unique('money')];
  const status = { type: 'enum', name: 'Status', symbols: ['NEW', 'PAID'] };
  const at = { type: 'long', logicalType: 'timestamp-millis' };
  const cents = record('common.Money', { cents: 'long' });
  const order = (total: unknown) => record('shop.Order', { id: 'long', status, at, total: ['null', total] });
  await topics.register(money, cents);
  const references = [{ name: 'common.Money', subject: money, version: 1 }];
  const encode = await topics.register(`${orders}-value`, order('common.Money'), { references });
  // Spelt as Java prints them, since Apicurio tells versions apart by their text.
  await topics.register(`${latest}-key`, record('Key', { id: 'long' }, { namespace: 'shop' }));
  await topics.register(`${latest}-value`, {
    ...record('Latest', {}, { namespace: 'shop' }),
    fields: [
      { name: 'state', type: 'string', doc: 'The last one' },
      { name: 'cents', type: ['null', 'long'], default: null },
    ],
  });
  await topics.create(orders);
  await topics.create(latest, { policy: 'compact' });
  const values = [
    { id: 1, status: 'NEW', at: 1000, total: null },
    { id: 1, status: 'PAID', at: 2000, total: { cents: 250 } },
  ];
  await topics.send(
    orders,
    values.map((value) => ({ value: encode(value, order(cents)) })),
  );

  expect(await session.run(`SELECT id, status, \`at\`, total.cents, kafka_offset FROM ${orders} ${BOUNDED}`)).toEqual([
    [1, 'NEW', '1970-01-01T00:00:01', null, 0],
    [1, 'PAID', '1970-01-01T00:00:02', 250, 1],
  ]);
  await jobIs(
    await session.value(`INSERT INTO ${latest} SELECT id, status, total.cents FROM ${orders} ${BOUNDED}`),
    'FINISHED',
  );
  expect((await session.run(`SELECT id, state, cents FROM ${latest} ${BOUNDED}`)).at(-1)).toEqual([1, 'PAID', 250]);
  expect([await topics.versions(`${latest}-key`), await topics.versions(`${latest}-value`)]).toEqual([[1], [1]]);
});

it('reads a Debezium topic as a changelog, through a registry whose password stays masked', async () => {
  const [stock, name] = [unique('stock'), unique('secured')];
  const options = { type: 'kafka', ...topics.options, 'schema-registry.basic-auth.user-info': `me:${PASSWORD}` };
  await annalog.write('POST', '/v1/catalogs', { name, options });
  const keyOf = await topics.register(`${stock}-key`, record('db.public.Key', { sku: 'string' }));
  const encode = await topics.register(`${stock}-value`, envelope(record('Value', { sku: 'string', n: 'int' })));
  await topics.create(stock);
  const change = (op: string, sku: string, ...counts: (number | null)[]) => {
    const [before, after] = counts.map((n) => (n === null ? null : { sku, n }));
    return { key: keyOf({ sku }), value: encode({ op, before, after, source: { table: 'stock' }, ts_ms: null }) };
  };
  await topics.send(stock, [
    change('c', 'a', null, 5),
    change('c', 'b', null, 100),
    change('u', 'a', 5, 7),
    change('d', 'b', 100, null),
    { key: keyOf({ sku: 'b' }), value: null },
  ]);

  const table = `${name}.\`default\`.${stock}`;
  expect(await session.value(`EXPLAIN CHANGELOG_MODE SELECT * FROM ${table}`)).toMatch(/changelogMode=\[I,.*D\]/);
  // A hint could send the password elsewhere, so it takes a right of one's own.
  const own = await openSession({ 'annalog.token': (await newPerson('ada', 'read', 'secrets')).token });
  expect((await own.run(`SELECT SUM(n) FROM ${table} ${BOUNDED}`)).at(-1)).toEqual([7]);
  expect(await session.value(`SHOW CREATE TABLE ${table}`)).toContain('PRIMARY KEY (`sku`)');
  expect(session.answers() + own.answers()).not.toContain(PASSWORD);
});

it("is created and altered in Flink's own SQL, and stays in the present in a pinned session", async () => {
  const [name, notes] = [unique('own'), unique('notes')];
  await topics.create(notes);
  const create = (more: string) => `CREATE CATALOG ${name} WITH ('type' = 'kafka',
    'properties.bootstrap.servers' = '${fromStack('KAFKA_BROKERS')}', ${more})`;
  expect(await session.outcome(create("'json.sample-size' = '0'"))).toContain('must be a whole number');
  await session.run(create("'annalog.track' = '1 h'"), `ALTER CATALOG ${name} SET ('json.sample-size' = '5')`);
  expect(await session.outcome(`ALTER CATALOG ${name} SET ('urll' = 'x')`)).toContain('urll');
  expect((await annalog.get(`/v1/catalogs/${name}`)).options).toMatchObject({
    type: 'kafka',
    'annalog.track': '1 h',
    'json.sample-size': '5',
  });

  const pinned = await openSession({ 'annalog.as-of': '2020-01-01T00:00:00Z' });
  for (const each of [session, pinned]) expect(await each.value(`DESCRIBE ${name}.\`default\`.${notes}`)).toBe('key');
});

it('reads a key whose name the value has too, and microseconds at any depth', async () => {
  const [readings, changes] = [unique('readings'), unique('changes')];
  const [at, time] = ['timestamp-micros', 'time-micros'].map((logicalType) => ({ type: 'long', logicalType }));
  const nested = { type: 'map', values: { type: 'array', items: record('Seen', { seen: ['null', at] }) } };
  const keyOf = await topics.register(`${readings}-key`, record('Key', { id: at }));
  const encode = await topics.register(`${readings}-value`, record('Reading', { id: 'string', at, time, nested }));
  const change = await topics.register(`${changes}-value`, envelope(record('Value', { at })));
  for (const topic of [readings, changes]) await topics.create(topic);
  const value = { id: 'a', at: 1_000_001, time: 61_000_000, nested: { k: [{ seen: -1 }] } };
  await topics.send(readings, [{ key: keyOf({ id: 2 }), value: encode(value) }]);
  await topics.send(changes, [
    { value: change({ op: 'c', before: null, after: { at: 1_000_001 }, source: { table: 't' }, ts_ms: null }) },
  ]);

  await session.run(`CREATE TEMPORARY TABLE copied LIKE ${changes}`);
  const query = `SELECT key_id, id, r.\`at\`, \`time\`, nested['k'][1].seen
    FROM ${readings} ${BOUNDED} r JOIN copied ${BOUNDED} c ON r.\`at\` = c.\`at\``;
  expect(await session.run(query)).toEqual([
    ['1970-01-01T00:00:00.000002', 'a', '1970-01-01T00:00:01.000001', '00:01:01', '1969-12-31T23:59:59.999999'],
  ]);
});

it('reads JSON through a LIKE that adds a watermark, and any other topic as bytes', async () => {
  const [clicks, notes] = [unique('clicks'), unique('notes')];
  for (const [topic, value] of Object.entries({ [clicks]: '{"n":1,"by":{"7":true}}', [notes]: 'plain' })) {
    await topics.create(topic);
    await topics.send(topic, [{ value }]);
  }
  await session.run(`CREATE TEMPORARY TABLE timed (kafka_timestamp TIMESTAMP_LTZ(3) METADATA FROM 'timestamp' VIRTUAL,
    WATERMARK FOR kafka_timestamp AS kafka_timestamp) LIKE ${clicks} (OVERWRITING METADATA)`);
  const query = `SELECT n, \`by\`['7'], DECODE(val, 'UTF-8') FROM (SELECT n, \`by\` FROM timed ${BOUNDED}), ${notes} ${BOUNDED}`;
  expect(await session.run(query)).toEqual([[1, true, 'plain']]);
});
