import { expect, it } from 'vitest';
import { SecretPolicy } from '#domain';
import { sqlAnalyser } from '#sql';
import { targetGuard } from '../factories/allowed-targets.js';
import { kafkaSettings } from './kafka-settings.js';

const settingsOf = (options: Record<string, string>) =>
  kafkaSettings({
    name: 'streams',
    options: { 'properties.bootstrap.servers': 'broker.example:9092', ...options },
    configuration: {},
    analyser: sqlAnalyser,
    checkTarget: targetGuard('streams', ['broker.example:9092', 'registry.example:443']),
  });

const SASL = { 'properties.security.protocol': 'SASL_SSL', 'properties.sasl.mechanism': 'PLAIN' };

it.each([
  [{ 'properties.bootstrap.servers': 'broker.example' }, /list of host:port/],
  [{ 'properties.bootstrap.servers': 'broker.example:9092, b.example:1' }, /may not connect to b.example:1/],
  [{ 'schema-registry.url': 'https://registry.example,http://registry.example' }, /connect to registry.example:80/],
  [{ 'schema-registry.url': 'https://me:pw@registry.example' }, /go in 'schema-registry.basic-auth.user-info'/],
  [{ 'schema-registry.bearer-auth.token': 't' }, /Name the registry/],
  [{ 'properties.security.protocol': 'TLS' }, /must be one of 'PLAINTEXT'/],
  [{ ...SASL, 'properties.sasl.mechanism': 'GSSAPI' }, /must be one of 'PLAIN'/],
  [SASL, /JAAS entry with a username and a password/],
  [{ 'properties.security.protocol': 'SSL', 'properties.ssl.truststore.location': 'a.jks' }, /Convert .* to PEM/],
  [{ 'json.sample-size': '1001' }, /from 1 to 1000/],
])('refuses %j', (options, message) => {
  expect(() => settingsOf(options)).toThrow(message);
});

it('reads the login from a JAAS entry', () => {
  const entry = String.raw`a.PlainLoginModule required username='me' password="a\"b; c\\";`;
  const { sasl } = settingsOf({ ...SASL, 'properties.sasl.jaas.config': entry }).cluster;
  expect(sasl).toEqual({ mechanism: 'plain', username: 'me', password: 'a"b; c\\' });
});

it.each([
  'properties.ssl.keystore.key',
  'properties.ssl.keystore.password',
  'properties.ssl.key.password',
  'properties.ssl.truststore.password',
  'schema-registry.ssl.keystore.key',
  'schema-registry.ssl.keystore.password',
  'schema-registry.ssl.key.password',
  'schema-registry.basic-auth.user-info',
  'schema-registry.bearer-auth.token',
])('passes %s on to its tables under a key that is masked', (key) => {
  const { properties, registry } = settingsOf({ 'schema-registry.url': 'https://registry.example', [key]: 'hunter2' });
  const ofFormat = Object.entries(registry!.formatOptions).map(([own, value]) => [
    `value.avro-confluent.${own}`,
    value,
  ]);
  const passed = [...Object.entries(properties), ...ofFormat].filter(([, value]) => value === 'hunter2');
  const policy = new SecretPolicy();
  expect([key, ...passed.map(([own]) => own!)].map((own) => policy.conceal(own, 'hunter2'))).toEqual([
    '******',
    '******',
  ]);
});
