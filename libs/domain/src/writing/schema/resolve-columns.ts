import { type AnnalogError, invalid, tooLarge } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { type Column, type ColumnInput, isPhysical } from '../../model/table.js';
import { checkName, firstRepeat, quoteName, quoteString } from '../../text.js';
import { type DataType, withNullable } from '../../types/data-type.js';
import { printType } from '../../types/print-type.js';
import { explaining, type SchemaContext } from './schema-context.js';

export interface ResolvedColumn {
  readonly column: Column;
  readonly type: DataType | null;
  readonly isProcessingTime: boolean;
}

export function columnError(columnName: string, problem: string): AnnalogError {
  return invalid(`Column ${quoteName(columnName)} ${problem}`, { columnName });
}

/** Gives each column its canonical type and expression. Key columns become NOT NULL, as in Flink. */
export function resolveColumns(
  inputs: readonly ColumnInput[],
  keyColumns: ReadonlySet<string>,
  context: SchemaContext,
): ResolvedColumn[] {
  checkColumnNames(inputs);
  checkMetadataKeys(inputs);

  const measure = newTextMeter();

  // A computed column may use any column that is not computed, even a later one.
  const declared = new Map<string, DataType>();
  for (const input of inputs.filter(({ expression }) => expression === undefined)) {
    measure(input.type);
    const type = givenType(input, context);
    if (!type) throw columnError(input.name, 'needs a type or an expression.');
    declared.set(input.name, keyColumns.has(input.name) ? withNullable(type, false) : type);
  }

  return inputs.map((input) => {
    const { name, expression, comment } = input;
    if (expression !== undefined) {
      const computed = resolveComputed(input, expression, declared, context);
      measure(computed.column.expression);
      measure(computed.column.type);
      return computed;
    }
    const type = declared.get(name) ?? null;
    const metadata = input.metadata && { key: input.metadata.key, virtual: input.metadata.virtual ?? false };
    return { column: { name, type: type && printType(type), metadata, comment }, type, isProcessingTime: false };
  });
}

/** The columns of a view or a model are neither computed nor metadata. Only a view's types may be unknown. */
export function resolvePlainColumns(
  owner: 'view' | 'model',
  inputs: readonly ColumnInput[],
  context: SchemaContext,
): Column[] {
  checkColumnNames(inputs);
  const measure = newTextMeter();
  return inputs.map((input) => {
    measure(input.type);
    const { name, comment, timeAttribute } = input;
    if (!isPhysical(input))
      throw columnError(name, `belongs to a ${owner}, so it can be neither computed nor metadata.`);
    const type = givenType(input, context);
    if (!type && (owner === 'model' || input.type === undefined)) throw columnError(name, 'needs a type.');
    return {
      name,
      type: type && printType(type),
      timeAttribute: owner === 'view' ? timeAttribute : undefined,
      comment,
    };
  });
}

function resolveComputed(
  input: ColumnInput,
  expression: string,
  columns: ReadonlyMap<string, DataType>,
  context: SchemaContext,
): ResolvedColumn {
  const { name, comment } = input;
  if (input.metadata) throw columnError(name, 'cannot be both computed and metadata.');

  const scope = { columns, functionResult: context.functions(input.type !== undefined) };
  const analysed = explaining(`Column ${quoteName(name)}`, () => context.analyser.analyse(expression, scope), name);
  const type = analysed.type ?? givenType(input, context);
  if (!type) {
    context.notices.push(
      `The type of column ${quoteName(name)} is unknown. Wrap its expression in a CAST to state it.`,
    );
  }
  const column = { name, type: type && printType(type), expression: analysed.text, comment };
  return { column, type, isProcessingTime: analysed.isProcessingTime };
}

function givenType({ name, type }: ColumnInput, context: SchemaContext): DataType | null {
  if (type === undefined || type === null) return null;
  const part = (): string => `The type of column ${quoteName(name)}`;
  return explaining(part, () => context.analyser.parseType(type), name);
}

/** Adds up SQL text as it goes, since parsing all of it first could take long. */
function newTextMeter(): (text: string | null | undefined) => void {
  let characters = 0;
  return (text) => {
    if ((characters += text?.length ?? 0) <= LIMITS.columnCharacters) return;
    throw tooLarge(
      `The types and expressions of a table's columns can have ${LIMITS.columnCharacters} characters in all.`,
    );
  };
}

export function checkColumnCount(count: number): void {
  if (count > LIMITS.columns) throw tooLarge(`A table can have ${LIMITS.columns} columns at most.`);
}

function checkColumnNames(inputs: readonly ColumnInput[]): void {
  checkColumnCount(inputs.length);
  const names = inputs.map(({ name }) => name);
  for (const name of names) checkName('column', name);
  const repeated = firstRepeat(names);
  if (repeated !== undefined) throw columnError(repeated, 'is defined twice.');
}

function checkMetadataKeys(inputs: readonly ColumnInput[]): void {
  const readers = new Map<string, string>();
  for (const { name, metadata } of inputs) {
    if (!metadata) continue;
    const key = metadata.key ?? name;
    const other = readers.get(key);
    if (other !== undefined) {
      throw columnError(
        name,
        `reads the metadata key ${quoteString(key)}, as ${quoteName(other)} does. Compute one of them from the other.`,
      );
    }
    readers.set(key, name);
  }
}
