import { type CatalogBaseTable, type Cell, type Column, printType, type StatementResult, withNullable } from '#domain';
import { computesProcessingTime, type NameFilter, printMetadata, sqlAnalyser } from '#sql';

const COLUMNS = ['name', 'type', 'null', 'key', 'extras', 'watermark'];

export function describeTable(table: CatalogBaseTable, filter: NameFilter): StatementResult {
  const { primaryKey, watermark } = table.kind === 'TABLE' ? table : {};
  const keyColumns = new Set(primaryKey?.columns);
  const key = `PRI(${[...keyColumns].join(', ')})`;
  const hasComments = table.columns.some(({ comment }) => comment !== undefined);

  const describe = (column: Column): Cell[] => {
    const { name, comment = null } = column;
    const type = column.type === null ? null : sqlAnalyser.parseType(column.type);
    const isRowtime = name === watermark?.column;
    return [
      name,
      type && printType(withNullable(type, true)) + timeAttribute(column, isRowtime),
      type && type.nullable,
      keyColumns.has(name) ? key : null,
      extrasOf(column),
      isRowtime ? watermark.expression : null,
      ...(hasComments ? [comment] : []),
    ];
  };
  return {
    columns: hasComments ? [...COLUMNS, 'comment'] : COLUMNS,
    rows: table.columns.filter(({ name }) => filter(name)).map(describe),
  };
}

function timeAttribute({ expression }: Column, isRowtime: boolean): string {
  if (isRowtime) return ' *ROWTIME*';
  return expression !== undefined && computesProcessingTime(expression) ? ' *PROCTIME*' : '';
}

function extrasOf({ expression, metadata }: Column): string | null {
  if (expression !== undefined) return `AS ${expression}`;
  return metadata ? printMetadata(metadata) : null;
}
