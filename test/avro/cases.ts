import fc from 'fast-check';

export const ANSWERS = new URL('flink-answers.json', import.meta.url);

export const record = (name: string, fields: Record<string, unknown>, more: object = {}) => ({
  type: 'record',
  name,
  ...more,
  fields: Object.entries(fields).map(([field, type]) => ({ name: field, type })),
});

const logical = (type: string, logicalType: string, more: object = {}) => ({ type, logicalType, ...more });
const decimal = (more: object) => logical('bytes', 'decimal', more);
const fixed = (size: number, more: object = {}) => ({ type: 'fixed', name: 'F', size, ...more });
const withDefault = (type: unknown, value: unknown) => ({
  ...record('R', {}),
  fields: [{ name: 'a', type, default: value }],
});

const PRIMITIVES = ['boolean', 'int', 'long', 'float', 'double', 'bytes', 'string'];
const TIMES = ['time', 'timestamp', 'local-timestamp'].flatMap((it) => [`${it}-millis`, `${it}-micros`, `${it}-nanos`]);

const UNNAMED = [
  ...PRIMITIVES,
  ...['int', 'long', 'string'].flatMap((type) => [...TIMES, 'date', 'uuid', 'odd'].map((it) => logical(type, it))),
  { type: 'string', 'avro.java.string': 'String' },
  { type: 'long', 'connect.name': 'io.debezium.time.MicroTimestamp' },
  ...[{ precision: 10, scale: 2 }, { precision: 38, scale: 38 }, { precision: 1 }].map(decimal),
  ...[{}, { precision: 0 }, { precision: 2, scale: 3 }, { precision: 5, scale: -1 }, { precision: '5' }].map(decimal),
  logical('long', 'decimal', { precision: 5 }),
];

const FIELD_TYPES = [
  ...UNNAMED,
  decimal({ precision: 39 }),
  decimal({ precision: 5, scale: '2' }),
  ...[0, 1, 16].map((size) => fixed(size)),
  ...[2, 3, 9, 10, 18, 19].flatMap((precision) =>
    [1, 4, 8].map((size) => fixed(size, { logicalType: 'decimal', precision, scale: 1 })),
  ),
  fixed(12, { logicalType: 'duration' }),
  { type: 'enum', name: 'E', symbols: ['A', 'B'], default: 'A' },
  'null',
  ['null'],
  ['int'],
  ['null', 'int'],
  ['int', 'null'],
  ['int', 'string'],
  ['null', 'int', 'string'],
  ['int', 'int'],
  [],
  ['null', 'R'],
  { type: 'array', items: 'R' },
  'Unknown',
  record('Empty', {}),
  { ...record('Failure', { why: 'string' }), type: 'error' },
];

const MONEY = record('Money', { amount: decimal({ precision: 9, scale: 2 }) }, { namespace: 'common' });
const LINE = record('shop.Line', { price: 'common.Money', unit: { type: 'enum', name: 'Unit', symbols: ['KG'] } });

const nested = fc.letrec<{ type: unknown; plain: unknown }>((tie) => ({
  type: fc.oneof(
    tie('plain'),
    tie('plain').map((type) => ['null', type]),
    tie('plain').map((type) => [type, 'null']),
  ),
  plain: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...UNNAMED),
    tie('type').map((items) => ({ type: 'array', items })),
    tie('type').map((values) => ({ type: 'map', values })),
    fc.tuple(fc.noBias(fc.nat()), tie('type'), tie('type')).map(([id, x, y]) => record(`N${id}`, { x, y })),
  ),
}));

/** In each, the last schema is the subject's, and those before it are its references. */
export const CASES: unknown[][] = [
  ...FIELD_TYPES.map((a) => [record('R', { a })]),
  ...fc.sample(nested.type, { seed: 21, numRuns: 80 }).map((a) => [record('R', { a })]),
  [['null', record('R', { a: 'int' })]],
  [record('R', { select: 'int', Select: 'int', _x: 'int', constructor: 'int' }, { doc: 'Odd names' })],
  [record('class', { a: record('default', { b: 'int' }) })],
  [record('R', { größe: 'int' })],
  [record('R', { 'a-b': 'int' })],
  [record('R', { a: 'int' }, { namespace: 'my-server.public' })],
  [record('R', { a: fixed(8, { logicalType: 'decimal', precision: 9 }), b: 'F', c: ['null', 'F'] })],
  [record('a.R', { x: record('P', { v: 'int' }), y: record('b.P', { v: 'long' }), z: 'P', w: 'b.P' })],
  [record('a.R', { x: record('P', { v: 'int' }, { namespace: '' }), y: 'P' })],
  [withDefault(['null', 'int'], null)],
  [withDefault(['int', 'null'], 1)],
  [withDefault(['int', 'null'], null)],
  [withDefault('long', 2 ** 62)],
  [withDefault('bytes', '\u00ff')],
  [MONEY, record('R', { net: 'common.Money', gross: ['null', 'common.Money'] })],
  [MONEY, record('common.R', { all: { type: 'map', values: 'Money' } })],
  [MONEY, LINE, record('shop.R', { unit: 'Unit', lines: { type: 'array', items: 'Line' }, sum: 'common.Money' })],
  [record('Bare', { v: 'int' }), record('a.R', { x: 'Bare', y: 'Bare' })],
];

/** Debezium's envelope around a row, which must be named `Value`. */
export const envelope = (row: object) =>
  record(
    'Envelope',
    {
      before: ['null', row],
      after: ['null', 'Value'],
      source: record('io.debezium.Source', { table: 'string' }),
      op: 'string',
      ts_ms: ['null', 'long'],
    },
    { namespace: 'db.public' },
  );
