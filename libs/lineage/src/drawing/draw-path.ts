import { edgeKey, LINEAGE_DIRECTIONS, type LineageColumn, type LineageEdge, type PathStep } from '#domain';
import type { Findings } from '../graph/findings.js';
import type { Graph } from '../graph/graph.js';
import { refOf, tableKey } from '../graph/sources.js';
import { walkLineage } from '../graph/walk-lineage.js';
import type { ColumnRef } from '../tracing/trace.js';
import type { Drawing } from './drawing.js';
import { nodeOfJob } from './nodes.js';

interface Stop {
  readonly id?: string;
  readonly column?: string;
}

/** The lineage of these columns in both directions, as steps between nodes. It adds to the drawing what that lacks of it. */
export async function drawPath(
  graph: Graph,
  drawing: Drawing,
  roots: readonly ColumnRef[],
  findings: Findings,
): Promise<PathStep[]> {
  const steps: PathStep[] = [];
  for (const direction of LINEAGE_DIRECTIONS) {
    for (const edge of (await walkLineage(graph, roots, direction, findings)).items) {
      const stops = await stopsOf(edge, graph, drawing);
      for (const [index, to] of stops.entries()) {
        const from = stops[index - 1];
        if (from?.id === undefined || to.id === undefined || (from.id === to.id && from.column === to.column)) continue;
        const { type, assumed } = edge;
        steps.push({ from: from.id, fromColumn: from.column, to: to.id, toColumn: to.column, type, assumed });
      }
    }
  }
  const edges = new Set(drawing.edges().map(edgeKey));
  const along = steps.map((step) => (step.from === step.to || edges.has(edgeKey(step)) ? step : reversed(step)));
  // A job's step stands for all the columns that it fills, and is direct if any of them is.
  const indirectFirst = along.toSorted((a, b) => Number(a.type === 'DIRECT') - Number(b.type === 'DIRECT'));
  return [...new Map(indirectFirst.map((step) => [stepKey(step), step])).values()];
}

async function stopsOf({ from, to, via, dataset }: LineageEdge, graph: Graph, drawing: Drawing): Promise<Stop[]> {
  const [source, target] = [refOf(from), refOf(to)];
  for (const table of [source, target]) await drawing.addTable(table);
  const at = (end: LineageColumn): Stop => ({ id: drawing.nodeOf(end)?.id, column: end.column });
  if (dataset !== undefined) {
    await drawing.addAliases(source, target);
    return [at(from), ...[from, to].map((end) => ({ ...at(end), id: drawing.datasetOf(end)?.id })), at(to)];
  }
  const job = via.kind === 'job' ? graph.jobs.state.jobs.get(via.name) : undefined;
  for (const flow of await (job ? graph.flows.ofJob(job) : graph.flows.ofTable(target))) drawing.addFlow(flow);
  const isComputed = from.job !== undefined && tableKey(from) === tableKey(to);
  return job && !isComputed ? [at(from), { id: nodeOfJob(job).id }, at(to)] : [at(from), at(to)];
}

/** The way from a table to its dataset may go against the edge between them. */
function reversed(step: PathStep): PathStep {
  return { ...step, from: step.to, fromColumn: step.toColumn, to: step.from, toColumn: step.fromColumn };
}

function stepKey({ from, fromColumn, to, toColumn }: PathStep): string {
  return JSON.stringify([from, fromColumn, to, toColumn]);
}
