import { AnnalogError, type ErrorCode } from './errors.js';
import { type Kind, KINDS } from './kinds.js';
import type { ObjectPath } from './model/object-path.js';
import { describeSpec, type PartitionSpec } from './model/partition.js';
import { quoteName, quoteNames } from './text.js';

// The refusals of Flink's `Catalog` interface, under Flink's names.

function refusal(code: ErrorCode, exception: string, message: string): AnnalogError {
  return new AnnalogError(code, message, { exception });
}

function qualified(catalog: string, path: ObjectPath): string {
  return [catalog, path.database, path.name].map(quoteName).join('.');
}

export function catalogNotExist(catalog: string): AnnalogError {
  return refusal('not_found', 'CatalogNotExistException', `Catalog ${quoteName(catalog)} does not exist.`);
}

export function keepsNoHistory(catalog: string): AnnalogError {
  const message =
    `Catalog ${quoteName(catalog)} is not in the log, so it keeps no history. ` +
    "One of type 'annalog' does, and so does one with the option 'annalog.track'.";
  return new AnnalogError('unsupported', message);
}

export function catalogAlreadyExist(catalog: string): AnnalogError {
  return refusal('already_exists', 'CatalogException', `Catalog ${quoteName(catalog)} already exists.`);
}

export function databaseNotExist(catalog: string, database: string): AnnalogError {
  const message = `Database ${quoteName(database)} does not exist in catalog ${quoteName(catalog)}.`;
  return refusal('not_found', 'DatabaseNotExistException', message);
}

export function databaseAlreadyExist(catalog: string, database: string): AnnalogError {
  const message = `Database ${quoteName(database)} already exists in catalog ${quoteName(catalog)}.`;
  return refusal('already_exists', 'DatabaseAlreadyExistException', message);
}

export function databaseNotEmpty(catalog: string, database: string): AnnalogError {
  const message =
    `Database ${quoteName(database)} in catalog ${quoteName(catalog)} is not empty. ` +
    'Drop what it holds first, or drop it with CASCADE.';
  return refusal('not_empty', 'DatabaseNotEmptyException', message);
}

export function objectNotExist(kind: Kind, catalog: string, path: ObjectPath): AnnalogError {
  const { title, noun } = KINDS[kind];
  return refusal('not_found', `${title}NotExistException`, `${noun} ${qualified(catalog, path)} does not exist.`);
}

export function objectAlreadyExist(kind: Kind, catalog: string, path: ObjectPath): AnnalogError {
  const { title, noun } = KINDS[kind];
  const message = `${noun} ${qualified(catalog, path)} already exists.`;
  return refusal('already_exists', `${title}AlreadyExistException`, message);
}

export function tableNotExist(catalog: string, path: ObjectPath): AnnalogError {
  return objectNotExist('table', catalog, path);
}

export function tableNotPartitioned(catalog: string, path: ObjectPath): AnnalogError {
  return refusal('invalid', 'TableNotPartitionedException', `Table ${qualified(catalog, path)} is not partitioned.`);
}

export function tablePartitioned(catalog: string, path: ObjectPath): AnnalogError {
  const message = `Table ${qualified(catalog, path)} is partitioned, so its column statistics belong to its partitions.`;
  return refusal('invalid', 'TablePartitionedException', message);
}

export function partitionNotExist(catalog: string, path: ObjectPath, spec: PartitionSpec): AnnalogError {
  const message = `Partition ${describeSpec(spec)} of table ${qualified(catalog, path)} does not exist.`;
  return refusal('not_found', 'PartitionNotExistException', message);
}

export function partitionAlreadyExists(catalog: string, path: ObjectPath, spec: PartitionSpec): AnnalogError {
  const message = `Partition ${describeSpec(spec)} of table ${qualified(catalog, path)} already exists.`;
  return refusal('already_exists', 'PartitionAlreadyExistsException', message);
}

export function partitionSpecInvalid(
  catalog: string,
  path: ObjectPath,
  spec: PartitionSpec,
  keys: readonly string[],
): AnnalogError {
  const message =
    `Partition ${describeSpec(spec)} does not match table ${qualified(catalog, path)}. ` +
    `Give one value for each of its partition keys: ${quoteNames(keys)}.`;
  return refusal('invalid', 'PartitionSpecInvalidException', message);
}
