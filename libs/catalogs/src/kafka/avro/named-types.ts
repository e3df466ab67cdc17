import { isUnion, type SchemaJson, type SchemaObject } from './schema-json.js';
import { withValidDefault } from './valid-defaults.js';

const PRIMITIVES = new Set(['null', 'boolean', 'int', 'long', 'float', 'double', 'bytes', 'string']);
const NAMED: readonly unknown[] = ['record', 'error', 'enum', 'fixed'];

/** The records, enums and fixed types of a schema and its references, by their full names. */
export class NamedTypes {
  /** Whether a definition differs from its text, for a default that Flink would refuse. */
  isMended = false;
  private readonly definitions = new Map<string, SchemaObject>();

  /** Takes in a schema's definitions, and returns the schema with a full name in the place of each. */
  add(schema: SchemaJson, namespace = ''): SchemaJson {
    if (isUnion(schema)) return schema.map((branch) => this.add(branch, namespace));
    if (typeof schema === 'string') return PRIMITIVES.has(schema) ? schema : this.resolve(schema, namespace);
    if (!NAMED.includes(schema.type)) return withChildren(schema, (child) => this.add(child, namespace));

    const { namespace: own = namespace, ...rest } = schema;
    const name = qualified(schema.name ?? '', own);
    // A record's fields may refer to the record.
    this.definitions.set(name, schema);
    const inner = name.slice(0, Math.max(name.lastIndexOf('.'), 0));
    const definition = withChildren(rest, (child) => this.add(child, inner));
    const fields = definition.fields?.map((field) => withValidDefault(field, (type) => this.typeNameOf(type)));
    this.isMended ||= fields?.some((field, index) => field !== definition.fields?.[index]) === true;
    this.definitions.set(name, { ...definition, name, fields });
    return name;
  }

  definitionOf(schema: SchemaJson): SchemaObject | undefined {
    return typeof schema === 'string' ? this.definitions.get(schema) : undefined;
  }

  /** Undoes `add`: each type is defined where it is first used, so the result needs no references. */
  inline(root: SchemaJson, rename = (name: string): string => name): SchemaJson {
    const defined = new Set<string>();
    const visit = (schema: SchemaJson): SchemaJson => {
      if (isUnion(schema)) return schema.map(visit);
      const definition = typeof schema === 'string' ? this.definitions.get(schema) : schema;
      if (!definition) return schema;
      if (!NAMED.includes(definition.type)) return withChildren(definition, visit);

      const name = rename(definition.name ?? '');
      if (defined.has(name)) return name;
      defined.add(name);
      return { ...withChildren(definition, visit), name, ...(name.includes('.') ? {} : { namespace: '' }) };
    };
    return visit(root);
  }

  private typeNameOf(schema: SchemaJson): string {
    if (isUnion(schema)) return 'union';
    const type = typeof schema === 'string' ? (this.definitions.get(schema)?.type ?? schema) : schema.type;
    return typeof type === 'string' ? type : '';
  }

  private resolve(name: string, namespace: string): string {
    const found = [qualified(name, namespace), name].find((candidate) => this.definitions.has(candidate));
    if (found === undefined) throw new Error(`the type ${name} is not defined`);
    return found;
  }
}

function qualified(name: string, namespace: string): string {
  return name.includes('.') || !namespace ? name : `${namespace}.${name}`;
}

function withChildren(schema: SchemaObject, visit: (child: SchemaJson) => SchemaJson): SchemaObject {
  const { type, fields, items, values } = schema;
  if (type === 'array' && items) return { ...schema, items: visit(items) };
  if (type === 'map' && values) return { ...schema, values: visit(values) };
  if (fields) return { ...schema, fields: fields.map((field) => ({ ...field, type: visit(field.type) })) };
  return schema;
}
