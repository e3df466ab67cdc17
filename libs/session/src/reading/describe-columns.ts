import {
  type CatalogBaseTable,
  type CatalogModel,
  type Cell,
  type Column,
  printType,
  type StatementResult,
  withNullable,
} from '#domain';
import { fieldsOfTable, type NameFilter, printMetadata, sqlAnalyser } from '#sql';

export function describeTable(table: CatalogBaseTable, filter: NameFilter): StatementResult {
  const { primaryKey, watermark } = table.kind === 'VIEW' ? {} : table;
  const keyColumns = new Set(primaryKey?.columns);
  const key = `PRI(${[...keyColumns].join(', ')})`;
  const details = (column: Column): Cell[] => [
    keyColumns.has(column.name) ? key : null,
    extrasOf(column),
    column.name === watermark?.column ? watermark.expression : null,
  ];
  const fields = fieldsOfTable(table);
  const columns = table.columns.map((column, index) => ({ ...column, timeAttribute: fields[index]?.timeAttribute }));
  return describeColumns(columns, ['key', 'extras', 'watermark'], details, filter);
}

export function describeModel({ inputs, outputs }: CatalogModel): StatementResult {
  const inputSet = new Set(inputs);
  return describeColumns([...inputs, ...outputs], ['is input'], (column) => [inputSet.has(column)]);
}

/** There is a `comment` column only if some column has a comment, even one that the filter hides. */
function describeColumns(
  columns: readonly Column[],
  headings: readonly string[],
  details: (column: Column) => Cell[],
  filter: NameFilter = () => true,
): StatementResult {
  const hasComments = columns.some(({ comment }) => comment !== undefined);
  const describe = (column: Column): Cell[] => {
    const { name, timeAttribute, comment = null } = column;
    const type = column.type === null ? null : sqlAnalyser.parseType(column.type);
    const shownType = type && printType(withNullable(type, true)) + (timeAttribute ? ` *${timeAttribute}*` : '');
    return [name, shownType, type && type.nullable, ...details(column), ...(hasComments ? [comment] : [])];
  };
  return {
    columns: ['name', 'type', 'null', ...headings, ...(hasComments ? ['comment'] : [])],
    rows: columns.filter(({ name }) => filter(name)).map(describe),
  };
}

function extrasOf({ expression, metadata }: Column): string | null {
  if (expression !== undefined) return `AS ${expression}`;
  return metadata ? printMetadata(metadata) : null;
}
