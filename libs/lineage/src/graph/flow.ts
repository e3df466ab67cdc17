import type { Dependency, Job, LineageDirection, Unanalysed, Via } from '#domain';
import type { ColumnEdge, ColumnRef, TableRef, Trace, TracedTable } from '../tracing/trace.js';
import { refOf, tableKey } from './sources.js';

export type Gap = Pick<Unanalysed, 'cause' | 'message' | 'position'>;

export type FlowEdge = ColumnEdge & { readonly assumed?: true };

export interface FlowParts extends Omit<Trace, 'unknowns'> {
  readonly unknowns: readonly Gap[];
  readonly sought: readonly Dependency[];
}

/** What makes a flow: a stored definition, the CTAS that created a table, or a job's script or run. */
export type Maker =
  | { readonly from: 'definition' | 'creation'; readonly kind: Via['kind']; readonly table: TableRef }
  | { readonly from: 'script' | 'run'; readonly job: Job; readonly isLive: boolean };

/** The end of an edge that a walk in this direction meets first, and the other one. */
export const ENDS = {
  downstream: { near: 'from', far: 'to' },
  upstream: { near: 'to', far: 'from' },
} as const;

/** One hop of lineage, in the names that hold at the time of the question. */
export class Flow {
  private readonly indexes = new Map<LineageDirection, Map<string, ColumnEdge[]>>();

  constructor(
    readonly maker: Maker,
    readonly parts: FlowParts,
  ) {}

  get via(): Via {
    const { maker } = this;
    return 'job' in maker ? { kind: 'job', name: maker.job.name } : { kind: maker.kind, name: maker.table.name };
  }

  get tables(): TracedTable[] {
    return [...this.parts.reads, ...this.parts.writes, ...this.parts.copies];
  }

  /** The tables by which a walk in this direction enters the flow. */
  entries(direction: LineageDirection): readonly TracedTable[] {
    return direction === 'downstream' ? this.parts.reads : this.parts.writes;
  }

  /** Of a column and of the fields inside it. */
  edgesAt(column: ColumnRef, direction: LineageDirection): readonly FlowEdge[] {
    if (this.maker.from === 'run') return this.assumedAt(column, direction);
    const index = this.indexes.get(direction) ?? indexBy(this.parts.edges, ENDS[direction].near);
    this.indexes.set(direction, index);
    return index.get(columnKey(column)) ?? [];
  }

  /** They are made when asked for, since a run between two wide tables has very many. */
  private assumedAt({ field: _, ...column }: ColumnRef, direction: LineageDirection): FlowEdge[] {
    const entry = this.entries(direction).find((table) => tableKey(table) === tableKey(column));
    if (!entry || !mayUse(entry, column.column)) return [];
    const { near, far } = ENDS[direction];
    return this.entries(direction === 'downstream' ? 'upstream' : 'downstream').flatMap((table) =>
      table.columns.map((name) => {
        const ends = { [near]: column, [far]: { ...refOf(table), column: name } } as Pick<ColumnEdge, 'from' | 'to'>;
        return { ...ends, type: 'DIRECT', assumed: true };
      }),
    );
  }
}

export function mayUse(table: TracedTable, column: string, field: readonly string[] = []): boolean {
  const { columns, fields, isPartial, definition } = table;
  const overlaps = (used: readonly string[]): boolean => used.every((name, depth) => name === (field[depth] ?? name));
  return (
    isPartial === true || !definition || (columns.includes(column) && (fields?.get(column)?.some(overlaps) ?? true))
  );
}

function columnKey(ref: ColumnRef): string {
  return tableKey(ref) + ref.column;
}

function indexBy(edges: readonly ColumnEdge[], end: 'from' | 'to'): Map<string, ColumnEdge[]> {
  const index = new Map<string, ColumnEdge[]>();
  for (const edge of edges) {
    const key = columnKey(edge[end]);
    const others = index.get(key);
    if (others) others.push(edge);
    else index.set(key, [edge]);
  }
  return index;
}
