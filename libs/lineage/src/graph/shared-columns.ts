import type { Column, Dataset, DataType } from '#domain';
import { rowIn, sqlAnalyser } from '#sql';

type SharedColumn = Pick<Column, 'name' | 'expression' | 'metadata'>;

/**
 * Which of `columns`, those of another definition of the dataset, holds the same value as `column`.
 * A computed column is in no dataset, and a metadata column goes by its key.
 */
export function counterpartOf(
  column: SharedColumn,
  columns: readonly SharedColumn[],
  { store }: Dataset,
): string | undefined {
  const placeOf = ({ name, expression, metadata }: SharedColumn): string | undefined => {
    if (expression !== undefined) return undefined;
    return metadata ? `metadata ${metadata.key ?? name}` : `field ${store === 'table' ? name.toLowerCase() : name}`;
  };
  const place = placeOf(column);
  return place === undefined ? undefined : columns.find((other) => placeOf(other) === place)?.name;
}

/** Of the field that these names lead to. An array on the way adds no name. */
export function typeAt(type: DataType | undefined, path: readonly string[]): DataType | undefined {
  return path.reduce((outer, name) => rowIn(outer ?? null)?.fields.find((field) => field.name === name)?.type, type);
}

/** Whether the column is known to be a ROW that has no such field, in any case. */
export function lacksField(column: Column | undefined, [name]: readonly string[] = []): boolean {
  const row = name !== undefined && column?.type ? rowIn(sqlAnalyser.parseType(column.type)) : undefined;
  return row?.fields.every((field) => field.name.toLowerCase() !== name?.toLowerCase()) ?? false;
}
