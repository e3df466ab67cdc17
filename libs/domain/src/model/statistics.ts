import type { Options } from './options.js';

/** Of a table or a partition. As in Flink, -1 means unknown. */
export interface TableStatistics<V = string> {
  readonly rowCount: number;
  readonly fileCount: number;
  readonly totalSize: number;
  readonly rawDataSize: number;
  readonly properties: Options<V>;
}

/** The figures that each type of column has, beside `nullCount`. */
export const COLUMN_FIGURES = {
  long: ['min', 'max', 'ndv'],
  double: ['min', 'max', 'ndv'],
  date: ['min', 'max', 'ndv'],
  string: ['maxLength', 'avgLength', 'ndv'],
  binary: ['maxLength', 'avgLength'],
  boolean: ['trueCount', 'falseCount'],
} as const;

export interface ColumnFigures<V = string> {
  readonly type: keyof typeof COLUMN_FIGURES;
  readonly nullCount?: number;
  /** Days since 1970 for a date. Text holds what a JSON number cannot: a long beyond 2^53, `NaN` or `Infinity`. */
  readonly min?: number | string;
  readonly max?: number | string;
  readonly ndv?: number;
  readonly maxLength?: number;
  readonly avgLength?: number;
  readonly trueCount?: number;
  readonly falseCount?: number;
  readonly properties?: Options<V>;
}

export interface ColumnStatistics<V = string> {
  readonly columns: Readonly<Record<string, ColumnFigures<V>>>;
  readonly properties: Options<V>;
}

export const UNKNOWN_TABLE_STATISTICS: TableStatistics = {
  rowCount: -1,
  fileCount: -1,
  totalSize: -1,
  rawDataSize: -1,
  properties: {},
};

export const UNKNOWN_COLUMN_STATISTICS: ColumnStatistics = { columns: {}, properties: {} };
