import { type Column, type DataType, messageOf, type Options, printType, quoteName, quoteString } from '#domain';
import { type Encoding, ENVELOPE_FIELDS, NoColumns } from '../encoding.js';
import { flinkTypeOf } from './avro-types.js';
import { NamedTypes } from './named-types.js';
import { isUnion, parseSchema, printSchema, type SchemaJson, type SchemaObject } from './schema-json.js';

/** The latest version of a subject. */
export interface Subject {
  readonly name: string;
  readonly schemaType: string;
  readonly schema: string;
  /** The schemas that it refers to, each after those that it refers to itself. */
  readonly references: readonly string[];
}

/**
 * The format gets the subject's own schema. With the one that Flink would derive from the columns it could not read an
 * enum, and each write would register that schema as a new version.
 */
export function avroEncoding(subject: Subject, registryOptions: Options): Encoding {
  const name = quoteString(subject.name);
  if (subject.schemaType !== 'AVRO') {
    throw new NoColumns(`The subject ${name} is ${subject.schemaType}, and Flink reads only Avro from a registry.`);
  }
  try {
    const { schema, ...encoding } = describe(subject);
    return { ...encoding, options: { ...registryOptions, subject: subject.name, schema } };
  } catch (error) {
    throw new NoColumns(`Flink has no columns for the subject ${name}: ${messageOf(error)}.`);
  }
}

function describe({ schema, references }: Subject): Omit<Encoding, 'options'> & { readonly schema: string } {
  const named = new NamedTypes();
  for (const reference of references) named.add(parseSchema(reference));
  const root = named.add(parseSchema(schema));
  const record = named.definitionOf(withoutNull(root));
  if (!record?.fields) throw new Error('it is not a record');

  const envelope = envelopeOf(record, named);
  if (envelope) {
    const inlined = printSchema(named.inline(envelope.schema));
    return { format: 'debezium-avro-confluent', isChangelog: true, schema: inlined, ...rowOf(envelope.row, named) };
  }
  const whole = references.length > 0 || named.isMended ? printSchema(named.inline(root)) : schema;
  return { format: 'avro-confluent', schema: whole, ...rowOf(record, named) };
}

/** Flink's format insists on a nullable record of just these three fields, all nullable. */
function envelopeOf(record: SchemaObject, named: NamedTypes): { row: SchemaObject; schema: SchemaJson } | undefined {
  const [before, after, op] = ENVELOPE_FIELDS.map((name) => record.fields?.find((field) => field.name === name));
  if (!before || !after || !op) return undefined;
  const row = named.definitionOf(withoutNull(after.type));
  if (!row?.fields || withoutNull(before.type) !== row.name) return undefined;

  const fields = [before, after, op].map((field) => ({
    ...field,
    type: ['null', withoutNull(field.type)],
    default: null,
  }));
  return { row, schema: ['null', { ...record, fields }] };
}

/** Nested fields get no comments, since Flink would then find the columns to differ from the schema. */
function rowOf(record: SchemaObject, named: NamedTypes): Pick<Encoding, 'columns' | 'comment'> {
  const row = flinkTypeOf(record, named);
  if (row.kind !== 'ROW' || row.fields.length === 0) throw new Error('it has no fields');
  const columns = row.fields.map(({ name, type }, index): Column => ({
    name,
    type: printType(type),
    comment: docOf(record.fields?.[index]),
  }));
  const tooFine = row.fields.filter(({ type }) => hasMicroseconds(type)).map(({ name }) => quoteName(name));
  const warning = tooFine.length > 0 && `Flink's Avro format cannot write the microseconds of ${tooFine.join(', ')}.`;
  return { columns, comment: [docOf(record), warning].filter(Boolean).join('\n') || undefined };
}

function hasMicroseconds(type: DataType): boolean {
  if (type.kind === 'ROW') return type.fields.some((field) => hasMicroseconds(field.type));
  if (type.kind === 'ARRAY') return hasMicroseconds(type.element);
  if (type.kind === 'MAP') return hasMicroseconds(type.value);
  return (type.kind === 'TIME' || type.kind === 'TIMESTAMP') && type.precision > 3;
}

function withoutNull(schema: SchemaJson): SchemaJson {
  const [only, other] = isUnion(schema) ? schema.filter((branch) => branch !== 'null') : [];
  return only && !other ? only : schema;
}

function docOf(documented?: { readonly doc?: unknown }): string | undefined {
  return typeof documented?.doc === 'string' && documented.doc !== '' ? documented.doc : undefined;
}
