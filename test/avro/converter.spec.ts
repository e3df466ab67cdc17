import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { expect, it } from 'vitest';
import { printType } from '#domain';
import { sqlAnalyser } from '#sql';
import { avroEncoding } from '../../libs/catalogs/src/kafka/avro/avro-encoding.js';
import { NoColumns } from '../../libs/catalogs/src/kafka/encoding.js';
import { ANSWERS, CASES } from './cases.js';

const recorded: { schemas: string[]; flink: string }[] = JSON.parse(readFileSync(ANSWERS, 'utf8'));

const MISPLACED_DEFAULT = '{"type":"record","name":"R","fields":[{"name":"a","type":["int","null"],"default":null}]}';

function encodingOf(schemas: string[]) {
  const subject = { name: 's', schemaType: 'AVRO', schema: schemas.at(-1)!, references: schemas.slice(0, -1) };
  try {
    return avroEncoding(subject, {});
  } catch (error) {
    if (error instanceof NoColumns) return undefined;
    throw error;
  }
}

function rowOf(schemas: string[]) {
  const columns = encodingOf(schemas)?.columns;
  const fields = columns?.map(({ name, type }) => ({ name, type: sqlAnalyser.parseType(type!) }));
  return fields ? printType({ kind: 'ROW', fields, nullable: false }, 'serializable') : 'refused';
}

it("has Flink's answer for every case", () => {
  expect(recorded.map(({ schemas }) => schemas.map((schema) => JSON.parse(schema)))).toEqual(CASES);
});

it("gives the columns that Flink's AvroSchemaConverter gives", () => {
  const compared = recorded.filter(({ schemas }) => schemas[0] !== MISPLACED_DEFAULT);
  // Flink's answer for a union of several types is RAW, which its format then cannot read.
  const expected = compared.map(({ schemas, flink }) => [schemas, /\bRAW\b/.test(flink) ? 'refused' : flink]);
  expect(compared.map(({ schemas }) => [schemas, rowOf(schemas)])).toEqual(expected);
});

it('gives Flink one schema that needs no references, and has the same columns', () => {
  const referring = recorded.filter(({ schemas }) => schemas.length > 1);
  expect(referring).not.toEqual([]);
  for (const { schemas, flink } of referring) expect(rowOf([encodingOf(schemas)!.options.schema!])).toBe(flink);
});

it('gives Flink a schema that it accepts, in the place of one whose default it refuses', () => {
  const answerTo = (text: string) => {
    const { fields } = JSON.parse(text);
    return recorded.find(({ schemas }) => isDeepStrictEqual(JSON.parse(schemas[0]!).fields, fields))?.flink;
  };
  expect(answerTo(MISPLACED_DEFAULT)).toBe('refused');
  expect(answerTo(encodingOf([MISPLACED_DEFAULT])!.options.schema!)).toBe(rowOf([MISPLACED_DEFAULT]));
});
