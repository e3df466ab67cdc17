import type { ColumnEdge, ColumnRef, Trace, TracedTable } from '../tracing/trace.js';
import { type Successor, tableKey } from './sources.js';

/** By the `tableKey` of each table's earlier name. */
export type Successors = ReadonlyMap<string, Successor>;

/** A trace of the past, with the names that its tables and columns have since been given. What has been dropped keeps its name. */
export function carryForward<T extends Trace>(trace: T, successors: Successors): T {
  const column = (ref: ColumnRef): ColumnRef => {
    const successor = successors.get(tableKey(ref));
    return { ...ref, ...successor?.table, column: successor?.columns.get(ref.column) ?? ref.column };
  };
  const table = (traced: TracedTable): TracedTable => {
    const successor = successors.get(tableKey(traced));
    const columns = traced.columns.map((name) => successor?.columns.get(name) ?? name);
    return { ...traced, ...successor?.table, columns, fields: undefined };
  };
  return {
    ...trace,
    reads: trace.reads.map(table),
    writes: trace.writes.map(table),
    copies: trace.copies.map(table),
    edges: trace.edges.map((edge): ColumnEdge => ({ ...edge, from: column(edge.from), to: column(edge.to) })),
  };
}

/** Adds what a change has hidden from `now`. Its unknowns stay, since the query no longer resolves. */
export function withEarlier<T extends Trace>(now: T, earlier: Trace): T {
  const merge = (present: readonly TracedTable[], past: readonly TracedTable[]): TracedTable[] => {
    const tables = new Map(present.map((table) => [tableKey(table), table]));
    for (const table of past) {
      const { columns = [], definition = table.definition } = tables.get(tableKey(table)) ?? {};
      tables.set(tableKey(table), { ...table, definition, columns: [...new Set([...columns, ...table.columns])] });
    }
    return [...tables.values()];
  };
  return {
    ...now,
    reads: merge(now.reads, earlier.reads),
    writes: merge(now.writes, earlier.writes),
    copies: merge(now.copies, earlier.copies),
    edges: [...now.edges, ...earlier.edges],
  };
}
