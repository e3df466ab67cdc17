import { type DataType, MAX_LENGTH } from '#domain';

// All NOT NULL, since a result is nullable only for a reason.

export const BOOLEAN: DataType = { kind: 'BOOLEAN', nullable: false };
export const INT: DataType = { kind: 'INT', nullable: false };
export const BIGINT: DataType = { kind: 'BIGINT', nullable: false };
export const DOUBLE: DataType = { kind: 'DOUBLE', nullable: false };
export const STRING = varchar(MAX_LENGTH);
export const BYTES: DataType = { kind: 'VARBINARY', length: MAX_LENGTH, nullable: false };
export const DATE: DataType = { kind: 'DATE', nullable: false };
export const TIME: DataType = { kind: 'TIME', precision: 0, nullable: false };
export const TIMESTAMP: DataType = { kind: 'TIMESTAMP', precision: 3, nullable: false };
export const TIMESTAMP_LTZ: DataType = { kind: 'TIMESTAMP_LTZ', precision: 3, nullable: false };

export const MAX_DECIMAL_PRECISION = 38;
export const MAX_TIME_PRECISION = 9;

export function char(length: number): DataType {
  return { kind: 'CHAR', length, nullable: false };
}

export function varchar(length: number): DataType {
  return { kind: 'VARCHAR', length, nullable: false };
}

export function decimal(precision: number, scale: number): DataType {
  return { kind: 'DECIMAL', precision, scale, nullable: false };
}

export function arrayOf(element: DataType): DataType {
  return { kind: 'ARRAY', element, nullable: false };
}

export function orNull(type: DataType): DataType {
  return { ...type, nullable: true };
}
