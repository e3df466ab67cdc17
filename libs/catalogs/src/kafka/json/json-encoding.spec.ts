import { expect, it } from 'vitest';
import { jsonEncoding } from './json-encoding.js';

const infer = (...values: unknown[]) =>
  jsonEncoding(values.map((value) => Buffer.from(typeof value === 'string' ? value : JSON.stringify(value))));
const typesOf = (...values: unknown[]) => infer(...values).columns.map(({ name, type }) => `${name} ${type}`);
const NAMES = ['ada', 'bo', 'cy', 'di', 'ed', 'flo', 'gus', 'hal', 'ida', 'jo'];

it.each([
  [['1', '2'], 'BIGINT'],
  [['1', '2.0'], 'DOUBLE'],
  [['1e3'], 'DOUBLE'],
  [['9223372036854775807'], 'BIGINT'],
  [['9223372036854775808'], 'STRING'],
  [['true', 'null'], 'BOOLEAN'],
  [['null'], 'STRING'],
  [['1', '"1.5"'], 'STRING'],
  [['[]', '[1]'], 'ARRAY<BIGINT>'],
  [['{"x":1}', '{"x":2,"y":[true]}'], 'ROW<`x` BIGINT, `y` ARRAY<BOOLEAN>>'],
  [['{}'], 'MAP<STRING, STRING>'],
  [['{"ada":1}', '{"bo":2}'], 'MAP<STRING, BIGINT>'],
  [['{"ada@example.com":{"n":1}}'], 'MAP<STRING, ROW<`n` BIGINT>>'],
  [['{"2026-01-01":1.5}'], 'MAP<STRING, DOUBLE>'],
  [[...NAMES, ...NAMES].map((name) => `{"${name}":1,"total":1}`), 'MAP<STRING, BIGINT>'],
])('infers from %j the type %s', (values, type) => {
  expect(typesOf(...values.map((value) => `{"a":${value}}`))).toEqual([`a ${type}`]);
});

it('makes no column of a key that is a value', () => {
  expect(typesOf(...NAMES.map((name) => ({ id: 1, [name]: 1 })))).toEqual(['id BIGINT']);
  expect(typesOf({ id: 1, 'ada@example.com': 1 })).toEqual(['id BIGINT']);
});

it("gives a Debezium envelope's row, with or without Connect's schema", () => {
  const change = { before: null, after: { id: 1 }, op: 'c' };
  const changelog = { format: 'debezium-json', isChangelog: true, columns: [{ name: 'id', type: 'BIGINT' }] };
  expect(infer(change)).toMatchObject(changelog);
  expect(infer({ schema: {}, payload: change })).toMatchObject({ ...changelog, options: { 'schema-include': 'true' } });
});

it('says why there are no columns, and quotes no value', () => {
  expect(() => infer()).toThrow('The topic has no records to infer columns from.');
  expect(() => infer({ a: 1 }, 'hunter2')).toThrow(/^Some of its sampled records are not JSON objects\.$/);
});
