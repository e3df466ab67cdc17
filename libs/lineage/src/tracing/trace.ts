import type { CatalogBaseTable, Position } from '#domain';

/** A catalog of the server's goes by the server's name for it, whatever a script calls it. */
export interface TableRef {
  readonly catalog: string;
  readonly database: string;
  readonly name: string;
  /** The job that declares the table, if no catalog of the server's holds it. */
  readonly job?: string;
}

export interface ColumnRef extends TableRef {
  readonly column: string;
  /** The names that lead to a field inside a ROW. An array on the way adds no name, and a map is traced as a whole. */
  readonly field?: readonly string[];
}

/** One hop. A stored view is an end of an edge, and has edges of its own. A view that a job declares is seen through. */
export interface ColumnEdge {
  readonly from: ColumnRef;
  readonly to: ColumnRef;
  /** `DIRECT` if the value is computed from `from`, and `INDIRECT` if `from` only filters, joins, groups or sorts. */
  readonly type: 'DIRECT' | 'INDIRECT';
  /** Set if the ends hold ROWs, and each field inside `from` goes only to the field of the same name inside `to`. */
  readonly keepsFields?: true;
}

export interface TracedTable extends TableRef {
  /** Absent if the table is missing, or Annalog cannot see it. */
  readonly definition?: CatalogBaseTable;
  /** The columns that are used, in the table's order. `COUNT(*)` uses none, and a computed column uses its inputs. */
  readonly columns: readonly string[];
  /** For each ROW column that a query uses only in part, the ways to the fields that it uses. */
  readonly fields?: ReadonlyMap<string, readonly (readonly string[])[]>;
  /** Set if more columns than those listed may be used. The trace's `unknowns` say why. */
  readonly isPartial?: true;
}

/**
 * - `syntax`: the statement does not parse.
 * - `unsupported`: Annalog reads only the names of such a statement, as of a DELETE, or a hint changes a dataset.
 * - `placeholder`: a name or a clause depends on a placeholder with no value.
 * - `unseen`: Annalog cannot look into the catalog.
 * - `missing`: a table, a model or a database does not exist.
 * - `function`: a function is neither built in, nor declared, nor in the catalog.
 * - `invalid`: Flink would refuse the statement for another reason, such as a missing column.
 * - `too_large`: the statement or its lineage is beyond a limit.
 */
export type UnknownCause =
  'syntax' | 'unsupported' | 'placeholder' | 'unseen' | 'missing' | 'function' | 'invalid' | 'too_large';

/** Something that could not be analysed, so that the trace may lack tables, columns or edges. */
export interface Unknown {
  readonly cause: UnknownCause;
  readonly message: string;
  /** In a job's script. A stored definition has none. */
  readonly position?: Position;
}

/** The lineage of one job or one stored definition. It is complete if `unknowns` is empty. */
export interface Trace {
  /** The tables and stored views that its queries name. What a stored view reads is in the view's own trace. */
  readonly reads: readonly TracedTable[];
  readonly writes: readonly TracedTable[];
  /** The stored tables whose definitions a job copies with LIKE, each with the columns that it uses of the copy. */
  readonly copies: readonly TracedTable[];
  /** The tables that a job's OPTIONS hints point at other datasets, as if it had declared them so. They have no edges. */
  readonly redirected?: readonly TracedTable[];
  /** A job's edges include those of the computed columns of the tables that it declares. */
  readonly edges: readonly ColumnEdge[];
  readonly unknowns: readonly Unknown[];
}
