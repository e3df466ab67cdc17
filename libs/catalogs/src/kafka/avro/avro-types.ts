import avsc, { type Schema, type Type, type types } from 'avsc';
import { type DataType, MAX_LENGTH, ownValue, quoteName, type RowField, type TypeShape, withNullable } from '#domain';
import type { NamedTypes } from './named-types.js';
import type { SchemaJson } from './schema-json.js';

const STRING: TypeShape = { kind: 'VARCHAR', length: MAX_LENGTH };

const PLAIN: Readonly<Record<string, TypeShape>> = {
  boolean: { kind: 'BOOLEAN' },
  int: { kind: 'INT' },
  long: { kind: 'BIGINT' },
  float: { kind: 'FLOAT' },
  double: { kind: 'DOUBLE' },
  bytes: { kind: 'VARBINARY', length: MAX_LENGTH },
  string: STRING,
  enum: STRING,
};

/** Avro ignores a logical type on any other underlying type. The registry's format ignores local timestamps. */
const LOGICAL: Readonly<Record<string, { readonly on: string; readonly shape: TypeShape }>> = {
  date: { on: 'int', shape: { kind: 'DATE' } },
  'time-millis': { on: 'int', shape: { kind: 'TIME', precision: 3 } },
  'time-micros': { on: 'long', shape: { kind: 'TIME', precision: 6 } },
  'timestamp-millis': { on: 'long', shape: { kind: 'TIMESTAMP', precision: 3 } },
  'timestamp-micros': { on: 'long', shape: { kind: 'TIMESTAMP', precision: 6 } },
};

const MAX_DECIMAL_DIGITS = 38;

/** A named type is spelt out wherever it is used, so a short schema can stand for a vast row. */
const MAX_TYPES = 20_000;

interface Attributes {
  readonly logicalType: string;
  readonly precision?: unknown;
  readonly scale?: unknown;
}

/** avsc keeps a logical type only if it is given a class for it. */
class Annotated extends avsc.types.LogicalType {
  readonly attributes: Attributes;

  constructor(schema: Schema, options: unknown) {
    super(schema, options);
    this.attributes = schema as Attributes;
  }
}

const LOGICAL_TYPES = Object.fromEntries(['decimal', ...Object.keys(LOGICAL)].map((name) => [name, Annotated]));

/** The type that Flink's `AvroSchemaConverter` gives a schema. It throws where Flink has none that SQL can use. */
export function flinkTypeOf(schema: SchemaJson, named: NamedTypes): DataType {
  let count = 0;
  const convert = (type: Type, path: readonly string[], enclosing: readonly Type[]): DataType => {
    if (++count > MAX_TYPES) throw new Error(`it has more than ${MAX_TYPES} fields`);
    const refuse = (problem: string): never => {
      throw new Error(`${path.length > 0 ? `the field ${path.map(quoteName).join('.')}` : 'it'} ${problem}`);
    };
    const inner = (child: Type): DataType => convert(child, path, enclosing);
    const required = (shape: TypeShape): DataType => withNullable(shape, false);

    if (type instanceof Annotated) {
      const shape = logicalShapeOf(type);
      if (shape?.kind === 'DECIMAL' && shape.precision > MAX_DECIMAL_DIGITS) {
        refuse(`is a decimal of more than ${MAX_DECIMAL_DIGITS} digits`);
      }
      return shape ? required(shape) : inner(type.underlyingType);
    }
    switch (type.typeName) {
      case 'null':
        return withNullable({ kind: 'NULL' }, true);
      case 'fixed':
        return required({ kind: 'VARBINARY', length: (type as types.FixedType).size || refuse('has no bytes') });
      case 'array':
        return required({ kind: 'ARRAY', element: inner((type as types.ArrayType).itemsType) });
      case 'map':
        return required({
          kind: 'MAP',
          key: required(STRING),
          value: inner((type as types.MapType).valuesType as Type),
        });
      case 'union:wrapped': {
        const branches = (type as types.WrappedUnionType).types.map(inner);
        const [only = branches[0], other] = branches.filter(({ kind }) => kind !== 'NULL');
        if (!only || other) return refuse('is a union of several types');
        return branches.length > 1 ? withNullable(only, true) : only;
      }
      case 'record':
      case 'error': {
        if (enclosing.includes(type)) refuse('is a record that contains itself');
        const fields = (type as types.RecordType).fields.map((field): RowField => {
          const name = unescapeLetters(field.name);
          return { name, type: convert(field.type, [...path, name], [...enclosing, type]) };
        });
        return required({ kind: 'ROW', fields });
      }
      default:
        return required(ownValue(PLAIN, type.typeName) ?? refuse(`has the type ${type.typeName}`));
    }
  };
  return convert(parse(schema, named), [], []);
}

/** avsc is stricter than Java about names and defaults. Neither changes a type, so avsc is spared them. */
function parse(schema: SchemaJson, named: NamedTypes): Type {
  const names = new Map<string, string>();
  const rename = (name: string): string => {
    if (!names.has(name)) names.set(name, `T${names.size}`);
    return names.get(name) ?? name;
  };
  const json = JSON.stringify(named.inline(schema, rename), (key, value: unknown) =>
    key === 'default' || key === 'aliases' ? undefined : value,
  );
  const options = { logicalTypes: LOGICAL_TYPES, wrapUnions: true, omitRecordMethods: true };
  return avsc.Type.forSchema(JSON.parse(escapeLetters(json)) as Schema, options);
}

function escapeLetters(text: string): string {
  return text.replace(/(?!\w)\p{L}/gu, (letter) => `__U${letter.codePointAt(0)}U__`);
}

function unescapeLetters(text: string): string {
  return text.replace(/__U(\d+)U__/g, (_, code: string) => String.fromCodePoint(Number(code)));
}

function logicalShapeOf({ attributes, underlyingType }: Annotated): TypeShape | undefined {
  const known = ownValue(LOGICAL, attributes.logicalType);
  if (known) return known.on === underlyingType.typeName ? known.shape : undefined;

  const { precision, scale = 0 } = attributes;
  if (!isWhole(precision) || !isWhole(scale) || precision < 1 || scale < 0 || scale > precision) return undefined;
  return precision <= digitsIn(underlyingType) ? { kind: 'DECIMAL', precision, scale } : undefined;
}

function digitsIn(type: Type): number {
  if (type.typeName === 'fixed') return Math.floor(Math.log10(2) * (8 * (type as types.FixedType).size - 1));
  return type.typeName === 'bytes' ? Infinity : 0;
}

function isWhole(value: unknown): value is number {
  return Number.isInteger(value);
}
