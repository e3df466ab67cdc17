import { setImmediate as nextTurn } from 'node:timers/promises';
import { type GraphRequest, type Job, LINEAGE_DIRECTIONS, type LineageDirection, type LineageGraph } from '#domain';
import type { Findings } from '../graph/findings.js';
import type { Flow } from '../graph/flow.js';
import { type Graph, MAYBE_NAMED, MAYBE_SAME_DATASET, mayStandFor } from '../graph/graph.js';
import { refOf, tableKey } from '../graph/sources.js';
import type { TableRef } from '../tracing/trace.js';
import { drawPath } from './draw-path.js';
import { Drawing } from './drawing.js';
import { nodeOfJob } from './nodes.js';

const MAX_NODES = 1000;

/** Each table takes one visit in each direction, whether or not it turns out to have an edge. */
const MAX_VISITS = 10_000;

const OPPOSITE = { upstream: 'downstream', downstream: 'upstream' } as const;

/** Where a graph starts. The caller may know of all of these. */
export interface Roots {
  readonly tables: readonly TableRef[];
  readonly jobs: readonly Job[];
  /** Set if the one table or job is what was asked about, and not all that a scope holds. */
  readonly isFocus: boolean;
}

interface Visit {
  readonly table: TableRef;
  readonly direction: LineageDirection;
  /** Whether the walk came from another definition of the same dataset, in which case it goes to no third. */
  readonly isAlias?: boolean;
}

/** All that leads to the roots and all that they lead to, table by table. */
export async function drawGraph(
  graph: Graph,
  roots: Roots,
  { node, column }: GraphRequest,
  findings: Findings,
): Promise<LineageGraph> {
  const drawing = new Drawing(graph, findings);
  const [table, job] = roots.isFocus ? [roots.tables[0], roots.jobs[0]] : [];
  if (table) await drawing.addTable(table);
  const focus = table ? drawing.nodeOf(table)?.id : job && nodeOfJob(job).id;
  const isWhole = await new Walk(graph, drawing, findings).from(roots);
  const unconnected = isWhole ? roots.tables.filter((root) => !drawing.nodeOf(root)).length : 0;

  const holders = drawing.tablesAt(node ?? focus ?? '');
  const columns = column === undefined ? undefined : holders.map((holder) => ({ ...holder, column }));
  const path = columns && (await drawPath(graph, drawing, columns, findings));
  const [nodes, edges] = [drawing.nodes(), drawing.edges()];
  return { nodes, edges, focus, path, unconnected, ...(!isWhole && { cut: true }), ...findings.gaps };
}

class Walk {
  private readonly visits = new Map<string, Visit>();

  constructor(
    private readonly graph: Graph,
    private readonly drawing: Drawing,
    private readonly findings: Findings,
  ) {}

  private get isFull(): boolean {
    return this.drawing.size >= MAX_NODES;
  }

  /** Answers whether it came to its end within the limits. */
  async from({ tables, jobs }: Roots): Promise<boolean> {
    for (const job of jobs) {
      if (this.isFull) return false;
      await nextTurn();
      for (const flow of await this.graph.flows.ofJob(job)) {
        for (const direction of LINEAGE_DIRECTIONS) await this.follow(flow, direction);
      }
    }
    for (const table of tables) for (const direction of LINEAGE_DIRECTIONS) this.plan({ table, direction });
    let count = 0;
    for (const visit of this.visits.values()) {
      if (this.isFull || ++count > MAX_VISITS) return false;
      // The embedded stores never wait, so a large graph would otherwise stall every request.
      await nextTurn();
      await this.toFlows(visit);
      if (!visit.isAlias) await this.toAliases(visit);
    }
    return !this.isFull;
  }

  private plan(visit: Visit): void {
    const key = tableKey(visit.table) + visit.direction;
    if (!this.visits.has(key)) this.visits.set(visit.isAlias ? `${key} as an alias` : key, visit);
  }

  private async toFlows({ table, direction }: Visit): Promise<void> {
    const { graph } = this;
    const own = table.job === undefined && direction === 'upstream' ? await graph.flows.ofTable(table) : [];
    const users = direction === 'downstream' ? await graph.definitionsAt(table) : [];
    for (const flow of [...own, ...users, ...(await graph.jobsAt(table))]) {
      if (this.isFull) return;
      const entries = flow.entries(direction);
      if (own.includes(flow) || entries.some((entry) => tableKey(entry) === tableKey(table))) {
        if (isWithinTable(flow)) continue;
        await this.drawing.addTable(table);
        await this.follow(flow, direction);
      } else if (entries.some((entry) => mayStandFor(entry, table))) {
        this.findings.note(flow, MAYBE_NAMED);
      }
    }
  }

  private async follow(flow: Flow, direction: LineageDirection): Promise<void> {
    this.drawing.addFlow(flow);
    for (const table of flow.entries(OPPOSITE[direction]).map(refOf)) {
      await this.drawing.addTable(table);
      this.plan({ table, direction });
    }
  }

  private async toAliases({ table, direction }: Visit): Promise<void> {
    for (const flow of await this.graph.unreadAliases(table)) this.findings.note(flow, MAYBE_SAME_DATASET);
    for (const { table: other, match, use } of await this.graph.aliases(table)) {
      if (this.isFull) return;
      if (match === 'maybe') {
        if (use) this.findings.note(use.flow, MAYBE_SAME_DATASET);
        else this.findings.noteOfTable(other, MAYBE_SAME_DATASET);
      } else if (!use || use.flow.entries(direction).includes(use.traced)) {
        await this.drawing.addAliases(table, refOf(other));
        this.plan({ table: refOf(other), direction, isAlias: true });
      }
    }
  }
}

/** That of a table's computed columns. */
function isWithinTable({ maker }: Flow): boolean {
  return maker.from === 'definition' && maker.kind === 'table';
}
