import {
  abbreviate,
  AnnalogError,
  type Column,
  type ExpressionAnalyser,
  firstRepeat,
  isPhysical,
  printType,
  quoteName,
  withNullable,
} from '#domain';
import type { HiveField } from '../metastore/structs.js';
import { fromHiveType, toHiveType } from './hive-types.js';
import { checkWidth, WIDTHS } from './metastore-limits.js';

export function readColumn({ name = '', type = '', comment }: HiveField, notNull: readonly string[]): Column {
  const mapped = fromHiveType(type);
  if (!mapped) throw refusal(name, `has the Hive type ${abbreviate(type, 200)}, which Flink has no type for.`);
  return { name, type: printType(withNullable(mapped, !notNull.includes(name))), comment: comment || undefined };
}

/** A column that is as it was stays as Hive wrote it. */
export function writeColumns(
  columns: readonly Column[],
  stored: readonly HiveField[],
  analyser: ExpressionAnalyser,
): HiveField[] {
  const repeated = firstRepeat(columns.map(({ name }) => name.toLowerCase()));
  if (repeated !== undefined) throw refusal(repeated, 'is defined twice, since names in Hive ignore case.');

  const before = new Map(stored.map((field) => [field.name, field]));
  return columns.map((column) => {
    if (!isPhysical(column)) throw refusal(column.name, 'cannot be computed or metadata in a Hive table.');
    const name = column.name.toLowerCase();
    const old = before.get(name);
    if (!old) checkColumnName(column.name);
    const keepsComment = (column.comment ?? '') === (old?.comment ?? '');
    if (!keepsComment) checkWidth(`the comment of column ${quoteName(name)}`, column.comment, WIDTHS.columnComment);
    const comment = keepsComment ? old?.comment : column.comment;
    return { ...old, name, type: typeOf(column, old?.type, analyser), comment };
  });
}

function checkColumnName(name: string): void {
  if (/[.,:]|^\s|\s$/.test(name)) {
    throw refusal(name, 'needs another name in Hive, with no dot, comma or colon, and no space at either end.');
  }
  checkWidth("a column's name", name, WIDTHS.columnName);
}

/** Only a type that reads back the same is written. */
function typeOf({ name, type }: Column, storedType: string | undefined, analyser: ExpressionAnalyser): string {
  if (type === null) throw refusal(name, 'has an unknown type. State it with a CAST.');
  const wanted = withNullable(analyser.parseType(type), true);
  const readBack = (hiveType = ''): string | undefined => {
    const mapped = fromHiveType(hiveType);
    return mapped && printType(mapped);
  };
  const nearest = toHiveType(wanted);
  const exact = [storedType, nearest].find((candidate) => readBack(candidate) === printType(wanted));
  if (exact === undefined) {
    const advice = nearest ? `The nearest is ${readBack(nearest) ?? nearest}.` : 'A table of another connector can.';
    throw refusal(name, `is ${abbreviate(type, 200)}, which a Hive table cannot have. ${abbreviate(advice, 300)}`);
  }
  checkWidth(`the type of column ${quoteName(name)}`, exact === storedType ? '' : exact, WIDTHS.longText);
  return exact;
}

function refusal(columnName: string, problem: string): AnnalogError {
  return new AnnalogError('unsupported', `Column ${quoteName(columnName)} ${problem}`, { columnName });
}
