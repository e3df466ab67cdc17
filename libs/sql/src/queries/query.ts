import type { Expression, SortKey, Window } from '../expressions/expression.js';

/** Where something begins in the script, so that a refusal can point at it. */
export interface Located {
  readonly start: number;
}

/** `AS name (columns)` */
export interface Alias extends Located {
  readonly name: string;
  readonly columns?: readonly string[];
}

export interface CommonTable {
  readonly alias: Alias;
  readonly query: Query;
}

/** A body, with the clauses that go around it. In parentheses it can itself be a body. */
export interface Query extends Located {
  readonly kind: 'query';
  readonly commonTables: readonly CommonTable[];
  readonly recursive?: boolean;
  readonly body: QueryBody;
  readonly orderBy: readonly SortKey[];
  readonly offset?: string;
  readonly fetch?: string;
}

export type QueryBody = Query | Select | Values | WholeTable | SetOperation;

export interface Values extends Located {
  readonly kind: 'values';
  readonly rows: readonly (readonly Expression[])[];
}

/** `TABLE t` */
export interface WholeTable extends Located {
  readonly kind: 'wholeTable';
  readonly table: TableName;
}

export type SetOperator = 'UNION' | 'INTERSECT' | 'EXCEPT';

export interface SetLink extends Located {
  readonly operator: SetOperator;
  readonly all: boolean;
  readonly operand: QueryBody;
}

/** Operators of one precedence, applied from the left. It is flat, so its length costs no stack. */
export interface SetOperation extends Located {
  readonly kind: 'setOperation';
  readonly first: QueryBody;
  readonly links: readonly SetLink[];
}

/** It bears on no column, so both parts are kept as Flink reprints them. */
export interface HintOption {
  readonly key: string;
  readonly value?: string;
}

export interface Hint extends Located {
  readonly name: string;
  readonly options: readonly HintOption[];
}

export interface Select extends Located {
  readonly kind: 'select';
  readonly hints: readonly Hint[];
  readonly distinct: boolean;
  readonly items: readonly SelectItem[];
  readonly from?: Source;
  readonly where?: Expression;
  readonly groupBy?: readonly Grouping[];
  readonly having?: Expression;
  readonly windows: readonly NamedWindow[];
  readonly qualify?: Expression;
}

/** `*`, `t.*` or `row.*` */
export interface Star extends Located {
  readonly kind: 'star';
  readonly qualifier: readonly string[];
}

export interface SelectedValue extends Located {
  readonly kind: 'value';
  readonly value: Expression;
  readonly alias?: string;
}

export type SelectItem = Star | SelectedValue;

export type Grouping =
  /** One key, or any number in parentheses, which are grouped by together. */
  | { readonly kind: 'keys'; readonly keys: readonly Expression[] }
  | { readonly kind: 'GROUPING SETS' | 'ROLLUP' | 'CUBE'; readonly members: readonly Grouping[] };

export interface NamedWindow extends Located {
  readonly name: string;
  readonly window: Window;
}

/** What FROM reads. */
export type Source = Joins | SingleSource;

export type SingleSource = TableName | DerivedTable | Unnest | TableFunction | RowPatternMatch;

interface Aliased extends Located {
  readonly alias?: Alias;
  readonly lateral?: boolean;
}

export interface TableName extends Aliased {
  readonly kind: 'table';
  readonly name: readonly string[];
  readonly hints: readonly Hint[];
  /** `FOR SYSTEM_TIME AS OF` */
  readonly asOf?: Expression;
}

export interface DerivedTable extends Aliased {
  readonly kind: 'derived';
  readonly query: Query;
}

export interface Unnest extends Aliased {
  readonly kind: 'unnest';
  readonly collections: readonly Expression[];
  readonly ordinality: boolean;
}

export interface TableFunction extends Aliased {
  readonly kind: 'function';
  readonly name: readonly string[];
  readonly args: readonly TableArgument[];
}

/** `parameter` is the name before `=>`. */
export type TableArgument = Located & { readonly parameter?: string } & (
    | { readonly kind: 'rows'; readonly query: Query; readonly partitionBy: readonly Expression[] }
    | { readonly kind: 'descriptor'; readonly columns: readonly string[] }
    | { readonly kind: 'model'; readonly name: readonly string[] }
    | { readonly kind: 'value'; readonly value: Expression }
  );

/** `MATCH_RECOGNIZE` */
export interface RowPatternMatch extends Aliased {
  readonly kind: 'match';
  readonly input: SingleSource;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  readonly measures: readonly Measure[];
  readonly rowsPerMatch?: 'ONE ROW' | 'ALL ROWS';
  /** What follows `AFTER MATCH SKIP`. */
  readonly skip?: { readonly words: string; readonly variable?: string };
  /** As Flink reprints it. Only its variables bear on the columns. */
  readonly pattern: string;
  readonly variables: ReadonlySet<string>;
  readonly within?: Expression;
  readonly definitions: readonly Definition[];
}

export interface Definition extends Located {
  readonly name: string;
  readonly value: Expression;
}

export interface Measure extends Definition {
  readonly semantics?: 'RUNNING' | 'FINAL';
}

export type JoinType = ',' | 'CROSS' | 'INNER' | 'LEFT' | 'RIGHT' | 'FULL';

export interface Join extends Located {
  readonly type: JoinType;
  readonly natural: boolean;
  readonly source: Source;
  readonly on?: Expression;
  readonly using?: readonly string[];
}

/** Joins, applied from the left. It is flat, so its length costs no stack. */
export interface Joins extends Located {
  readonly kind: 'joins';
  readonly first: Source;
  readonly joins: readonly Join[];
}

/** The body alone, if the query has no clauses around it. Parentheses that mean nothing are dropped so. */
export function bodyOf(query: Query): QueryBody {
  const { commonTables, body, orderBy, offset, fetch } = query;
  return commonTables.length + orderBy.length === 0 && (offset ?? fetch) === undefined ? body : query;
}

export function queryOf(body: QueryBody): Query {
  return { kind: 'query', start: body.start, commonTables: [], body, orderBy: [] };
}
