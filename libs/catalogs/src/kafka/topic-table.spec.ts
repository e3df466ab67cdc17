import { describe, expect, it } from 'vitest';
import { envelope, record } from '../../../../test/avro/cases.js';
import { avroEncoding } from './avro/avro-encoding.js';
import { NoColumns } from './encoding.js';
import { type Topic, topicTable } from './topic-table.js';

const avro = (schema: unknown, references: unknown[] = []) =>
  avroEncoding(
    {
      name: 's',
      schemaType: 'AVRO',
      schema: typeof schema === 'string' ? schema : JSON.stringify(schema),
      references: references.map((it) => JSON.stringify(it)),
    },
    {},
  );
const fields = (types: Record<string, unknown>) => avro(record('R', types));

function summary(topic: Omit<Topic, 'name'>) {
  const { columns, primaryKey, options } = topicTable({ name: 't', ...topic }, {});
  const physical = columns.filter(({ metadata }) => !metadata).map(({ name }) => name);
  const layout = ['connector', 'key.format', 'key.fields', 'key.fields-prefix', 'value.fields-include'];
  return [physical.join(), primaryKey?.columns.join(), layout.flatMap((key) => options[key] ?? []).join(' ')];
}

describe("a topic's key", () => {
  const value = fields({ id: 'long', note: 'string' });
  const none = new NoColumns('Why.');
  const changelog = avro(envelope(record('Value', { id: 'long', note: 'string' })));

  it.each([
    ['is no column without a subject', { value }, true, ['id,note', undefined, 'kafka']],
    [
      'comes first',
      { value, key: fields({ a: 'int', b: 'int' }) },
      false,
      ['a,b,id,note', undefined, 'kafka avro-confluent a;b EXCEPT_KEY'],
    ],
    [
      'is shared with a value that repeats it',
      { value, key: fields({ id: 'long' }) },
      true,
      ['id,note', 'id', 'upsert-kafka avro-confluent ALL'],
    ],
    [
      'gets a prefix where it clashes',
      { value, key: fields({ id: 'string', shop: 'int' }) },
      true,
      ['key_id,key_shop,id,note', 'key_id,key_shop', 'upsert-kafka avro-confluent key_ EXCEPT_KEY'],
    ],
    [
      'is raw where a primary key would be nullable',
      { value, key: fields({ k: ['null', 'int'] }) },
      true,
      ['key,id,note', 'key', 'upsert-kafka raw EXCEPT_KEY'],
    ],
    ['is raw beside a raw value', { value: none }, false, ['key,val', undefined, 'kafka raw key EXCEPT_KEY']],
    [
      "is a changelog's primary key",
      { value: changelog, key: fields({ id: 'long' }) },
      true,
      ['id,note', 'id', 'kafka avro-confluent id ALL'],
    ],
    ["is left out beside a changelog's row", { value: changelog, key: none }, true, ['id,note', undefined, 'kafka']],
  ])('%s', (_, topic, isCompacted, expected) => {
    expect(summary({ ...topic, isCompacted })).toEqual(expected);
  });
});

it('names metadata columns so that they clash with no field', () => {
  const { columns } = topicTable({ name: 't', value: fields({ kafka_offset: 'int' }), isCompacted: false }, {});
  expect(columns.map(({ name }) => name)).toEqual([
    'kafka_offset',
    'kafka_timestamp',
    'kafka_partition',
    '_kafka_offset',
  ]);
});

describe('an Avro subject', () => {
  it('keeps a long default exact where references are inlined', () => {
    const schema = `{"type":"record","name":"R","fields":[{"name":"a","type":"long","default":9223372036854775807},{"name":"b","type":"P"}]}`;
    expect(avro(schema, [record('P', { v: 'int' })]).options.schema).toContain('"default":9223372036854775807}');
  });

  it('reads the envelope that Flink writes as the same changelog', () => {
    const first = avro(envelope(record('Value', { id: 'long' })));
    expect(avro(first.options.schema)).toEqual(first);
  });

  it("says which columns Flink's format will refuse", () => {
    const at = { type: 'long', logicalType: 'timestamp-micros' };
    expect(fields({ id: 'int', all: { type: 'array', items: at } }).comment).toMatch(/microseconds of `all`\./);
  });

  it.each([
    ['"string"', /it is not a record/],
    ['{', /JSON/],
    [record('R', { a: record('P', { b: ['int', 'string'] }) }), /the field `a`.`b` is a union of several types/],
    [record('R', { next: ['null', 'R'] }), /the field `next` is a record that contains itself/],
    [
      Array.from({ length: 40 }).reduce(
        (inner, _, level) => record(`R${level + 1}`, { a: inner, b: `R${level}` }),
        record('R0', { a: 'int' }),
      ),
      /more than 20000 fields/,
    ],
  ])('says why it has no columns, case %#', (schema, reason) => {
    expect(() => avro(schema)).toThrow(reason);
  });
});
