import { describe, expect, it } from 'vitest';
import { Secret } from '../secrets/secret.js';
import { datasetKeys, datasetProbes, placesOf } from './dataset-keys.js';
import { datasetOf } from './dataset-of.js';
import { type Dataset, openLineageNames } from './dataset.js';
import { isSameDataset, matchDatasets } from './match-datasets.js';

type Options = Record<string, string>;

const of = (options: Options) => datasetOf({ options }) as Dataset;
const kafka = (servers: string, topic: string, connector = 'kafka') => ({
  connector,
  topic,
  'properties.bootstrap.servers': servers,
});
const pattern = (text: string) => ({ connector: 'kafka', 'topic-pattern': text, 'properties.bootstrap.servers': 'a' });
const jdbc = (url: string, table: string, more = {}) => ({ connector: 'jdbc', url, 'table-name': table, ...more });
const cdc = (kind: string, database: string, table: string, more = {}) => ({
  connector: `${kind}-cdc`,
  hostname: 'db',
  'database-name': database,
  'table-name': table,
  ...more,
});
const path = (text: string) => ({ connector: 'filesystem', path: text });

const SAME: [Options, Options][] = [
  [kafka('a:9092,b:9092', 'orders'), kafka('B:9092, a:9092', 'orders', 'upsert-kafka')],
  [kafka('a:9092,b:9092', 'orders'), kafka('SASL_SSL://b', 'orders')],
  [kafka('localhost:9092', 'orders'), kafka('127.0.0.1:9092', 'orders')],
  [kafka('a', 'orders;payments'), kafka('a', 'payments')],
  [kafka('${KAFKA:-a:1,b:1}', 'orders'), kafka('${KAFKA:-a:1,b:1}', 'orders')],
  [kafka('a', '${env}.orders'), kafka('a', '${env}.orders')],
  [kafka('', 'orders'), kafka('', 'orders')],
  [pattern('orders-[0-9]+'), kafka('a', 'orders-17')],
  [pattern('orders?|payments'), kafka('a', 'payments')],
  [pattern('orders?'), kafka('a', 'order')],
  [pattern('(?<region>eu|us)\\.orders'), kafka('a', 'eu.orders')],
  [pattern('orders-.*'), pattern('orders-.*')],
  [jdbc('jdbc:mysql://db/shop', 'orders'), jdbc('jdbc:mariadb://DB:3306/shop?useSSL=false&user=a@b', '`orders`')],
  [jdbc('jdbc:mysql://app:******@db/shop/', 'orders'), jdbc('jdbc:mysql:loadbalance://db2,db/other', 'shop.orders')],
  [
    jdbc('jdbc:postgresql://db/shop', 'Orders'),
    jdbc('jdbc:postgresql://db:5432/shop?password=******', 'public."orders"'),
  ],
  [jdbc('jdbc:postgresql://db/shop?currentSchema=eu,public', 'orders'), jdbc('jdbc:postgresql://db/shop', 'eu.orders')],
  [jdbc('jdbc:sqlserver://db;databaseName=Shop;encrypt=true', '[Orders]'), cdc('sqlserver', 'shop', 'dbo.orders')],
  [
    jdbc('jdbc:oracle:thin:@db:1521:orcl', 'orders', { username: 'app' }),
    jdbc('jdbc:oracle:thin:x/******@//db/ORCL', 'APP.ORDERS'),
  ],
  [
    jdbc('jdbc:oracle:thin:@(DESCRIPTION=(ADDRESS=(HOST=db)(PORT=1521))(CONNECT_DATA=(SID=orcl)))', 'app.orders'),
    cdc('oracle', 'ORCL', 'orders', { 'schema-name': 'app' }),
  ],
  [jdbc('${URL}', 'orders'), jdbc('${URL}', 'orders')],
  [jdbc('jdbc:mysql://db:3306/shop', 'orders'), cdc('mysql', 'shop', 'orders')],
  [jdbc('jdbc:mysql://db:3307/shop_2', 'orders_10'), cdc('mysql', 'shop_[0-9]+', 'orders_.*', { port: '3307' })],
  [jdbc('jdbc:postgresql://db/shop', 'eu.orders'), cdc('postgres', 'shop', 'orders', { 'schema-name': 'eu' })],
  [
    { connector: 'mongodb', uri: 'mongodb://u:******@a,b/?w=1', database: 'd', collection: 'c' },
    { connector: 'mongodb-cdc', hosts: 'b:27017', database: 'd', collection: 'c' },
  ],
  [path('s3a://lake/raw//orders/'), path('s3://lake/raw/orders')],
  [path('file:///data/x/../orders'), path('/data/orders/')],
  [path('hdfs://nn/orders'), path('hdfs://nn:8020/orders')],
  [path('file://${DIR}/bids/'), path('${DIR}/bids')],
  [path(`/${'deep/'.repeat(20)}a`), path(`file:/${'deep/'.repeat(20)}a/`)],
];

const MAYBE: [Options, Options][] = [
  [kafka('${KAFKA}', 'orders'), kafka('a:9092', 'orders')],
  [kafka('${KAFKA}', 'orders'), kafka('{{ brokers }}', 'orders')],
  [kafka('', 'orders'), kafka('a', 'orders')],
  [kafka('******', 'orders'), kafka('******', 'orders')],
  [kafka('a', '${env}.orders'), kafka('a', 'prod.orders')],
  [kafka('a', '${TOPIC}'), kafka('a', 'orders')],
  [pattern('orders-(?!test).*'), kafka('a', 'orders-1')],
  [pattern('orders-.*'), pattern('orders-eu-.*')],
  [jdbc('${URL}', 'orders'), jdbc('jdbc:postgresql://db/shop', 'orders')],
  [jdbc('jdbc:mysql://db/shop', 'Orders'), jdbc('jdbc:mysql://db/shop', 'orders')],
  [path('hdfs:///orders'), path('hdfs://nn/orders')],
];

const DIFFERENT: [Options, Options][] = [
  [kafka('a:9092', 'orders'), kafka('a:9093', 'orders')],
  [kafka('a', 'orders'), kafka('b', 'orders')],
  [kafka('a', 'orders'), kafka('a', 'Orders')],
  [kafka('${KAFKA}', 'orders'), kafka('${KAFKA}', 'payments')],
  [kafka('${KAFKA}', '${TOPIC}'), kafka('a', 'orders')],
  [kafka('a', '${env}.orders'), kafka('a', 'prod.payments')],
  [pattern('orders'), kafka('a', 'orders-1')],
  [pattern('(a+)+b'), kafka('a', 'a'.repeat(240))],
  [jdbc('jdbc:mysql://db/shop', 'orders'), jdbc('jdbc:mysql://db/test', 'orders')],
  [jdbc('jdbc:mysql://db:1/shop', 'orders'), jdbc('jdbc:postgresql://db:1/shop', 'orders')],
  [jdbc('jdbc:postgresql://db/shop', 'orders'), jdbc('jdbc:postgresql://db/shop', 'eu.orders')],
  [jdbc('jdbc:sqlite:/a.db', 'orders'), jdbc('jdbc:sqlite:/b.db', 'orders')],
  [jdbc('jdbc:mysql://db/shop', 'orders_old'), cdc('mysql', 'shop', 'orders')],
  [path('s3://lake/orders'), path('s3://other/orders')],
  [path('s3://lake/orders'), path('s3://lake/orders_old')],
  [path('/orders'), path('orders')],
  [path('abfss://a@acct.dfs.example/x'), path('abfs://b@acct.dfs.example/x')],
];

describe('datasets', () => {
  describe.each([
    ['same', SAME],
    ['maybe', MAYBE],
    ['different', DIFFERENT],
  ] as const)('%s', (expected, pairs) => {
    it.each(pairs)('%j and %j', (a, b) => {
      expect([matchDatasets(of(a), of(b)), matchDatasets(of(b), of(a))]).toEqual([expected, expected]);
    });
  });

  const finds = (asked: Options, filed: Options) => {
    const { keys, prefixes } = datasetProbes(of(asked));
    const [ours, theirs] = [placesOf(of(asked)), placesOf(of(filed))];
    const mayMeet = ours.length * theirs.length === 0 || ours.some((place) => theirs.includes(place));
    return (
      mayMeet &&
      datasetKeys(of(filed)).some((key) => keys.includes(key) || prefixes.some((prefix) => key.startsWith(prefix)))
    );
  };

  it.each(SAME)('an index finds %j and %j by each other', (a, b) => {
    expect([finds(a, b), finds(b, a)]).toEqual([true, true]);
  });

  it.each([
    [kafka('a', 'orders'), kafka('b', 'orders')],
    [jdbc('jdbc:postgresql://db/shop', 'orders'), jdbc('jdbc:postgresql://db/mart', 'orders')],
  ])('an index keeps %j and %j apart', (a, b) => {
    expect(finds(a, b)).toBe(false);
  });

  it.each(MAYBE)('an index finds %j by %j', (a, b) => {
    expect(finds(b, a)).toBe(true);
  });

  it.each([
    [kafka('b,a', 'orders'), 'kafka://a:9092', 'orders'],
    [jdbc('jdbc:postgresql://db/shop', 'orders'), 'postgres://db:5432', 'shop.public.orders'],
    [cdc('mysql', 'shop', 'orders'), 'mysql://db:3306', 'shop.orders'],
    [path('s3a://key:******@lake/raw/orders/'), 's3://lake', 'raw/orders'],
    [path('file:///data/orders'), 'file', '/data/orders'],
  ])('names %j as OpenLineage does', (options, namespace, name) => {
    expect(openLineageNames(of(options))).toEqual([{ namespace, name }]);
  });

  it('reads a sealed option as masked, and finds no dataset where a connector stores nothing', () => {
    const url = new Secret('jdbc:mysql://db/shop?password=******', 'key', 'sealed');
    expect(datasetOf({ options: { connector: 'jdbc', url, 'table-name': 'orders' } })).toEqual(
      of(jdbc('jdbc:mysql://db/shop', 'orders')),
    );
    expect(datasetOf({ options: { connector: 'datagen', path: '/x' } })).toBeUndefined();
  });

  it('tells another spelling of a dataset from another dataset', () => {
    expect(isSameDataset(of(kafka('a,b', 'x;y')), of(kafka('c,b', 'y;x')))).toBe(true);
    expect(isSameDataset(of(kafka('a', 'x;y')), of(kafka('a', 'x')))).toBe(false);
    expect(isSameDataset(of(kafka('a', 'x')), of(kafka('b', 'x')))).toBe(false);
  });
});
