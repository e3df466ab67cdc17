import { type FieldJson, isLongNumber, isUnion, type SchemaJson } from './schema-json.js';

const JSON_KINDS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(['int', 'long', 'float', 'double'].map((type) => [type, 'number'])),
  ...Object.fromEntries(['string', 'bytes', 'enum', 'fixed'].map((type) => [type, 'string'])),
  ...Object.fromEntries(['record', 'error', 'map'].map((type) => [type, 'object'])),
};

/**
 * Registries take a default that is not of its field's type, or of its union's first branch, and Flink's parser does
 * not. The branch that it fits is put first, and a default that fits none is left out. A sound field is returned as it is.
 */
export function withValidDefault(field: FieldJson, typeNameOf: (schema: SchemaJson) => string): FieldJson {
  const { default: value, ...rest } = field;
  if (value === undefined) return field;
  const branches = isUnion(field.type) ? field.type : [field.type];
  const fitting = branches.find((branch) => fits(value, typeNameOf(branch)));
  if (fitting === undefined) return rest;
  return fitting === branches[0] ? field : { ...field, type: [fitting, ...branches.filter((it) => it !== fitting)] };
}

function fits(value: unknown, type: string): boolean {
  if (value === null) return type === 'null';
  if (Array.isArray(value)) return type === 'array';
  if (value === 'NaN' && (type === 'float' || type === 'double')) return true;
  return (isLongNumber(value) ? 'number' : typeof value) === (JSON_KINDS[type] ?? type);
}
