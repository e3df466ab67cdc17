import type { WriteResult } from './writing/commits.js';

export type Cell = string | number | boolean | null;

/** What one SQL statement answered. Its columns and cells are Flink's. */
export interface StatementResult extends WriteResult {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
  /** For a job statement, which only Flink can run. */
  readonly skipped?: true;
}
