import { type Lineage, type LineageDirection, type LineageEdge, printDataset } from '#domain';
import { shareEventLoop } from '../share-event-loop.js';
import type { ColumnRef } from '../tracing/trace.js';
import type { Findings } from './findings.js';
import { ENDS, type Flow, type Gap, mayUse } from './flow.js';
import { type Alias, type Graph, MAYBE_NAMED, MAYBE_SAME_DATASET, mayStandFor, RENAMED_APART } from './graph.js';
import { type Hop, nodeKey, Paths, type Step } from './paths.js';
import { refOf, tableKey } from './sources.js';

export const MAX_EDGES = 50_000;

interface Visit {
  readonly at: ColumnRef;
  readonly depth: number;
  /** Whether the walk came from another definition of the same dataset. */
  readonly isAlias: boolean;
}

/** The edges that lead to or from these columns, through any depth. */
export async function walkLineage(
  graph: Graph,
  roots: readonly ColumnRef[],
  direction: LineageDirection,
  findings: Findings,
): Promise<Lineage> {
  const paths = new Paths(direction);
  const queue: Visit[] = roots.map((at) => ({ at, depth: 0, isAlias: false }));
  const [reached, reachedAsAlias] = [new Set(roots.map(nodeKey)), new Set<string>()];
  for (const { at, depth, isAlias } of queue) {
    if (paths.size > MAX_EDGES) break;
    await shareEventLoop();
    // A pattern shares rows with each of its topics, and they share none, so no walk goes from alias to alias.
    const hops = [
      ...(await hopsOfFlows(graph, at, direction, findings)),
      ...(isAlias ? [] : await hopsToAliases(graph, at, direction, findings)),
    ];
    for (const hop of hops) {
      const next = paths.take(at, hop, depth + 1);
      const seen = hop.flow ? reached : reachedAsAlias;
      if (!next || reached.has(nodeKey(next)) || seen.has(nodeKey(next))) continue;
      seen.add(nodeKey(next));
      queue.push({ at: next, depth: depth + 1, isAlias: !hop.flow });
    }
  }

  const steps = paths.joined(MAX_EDGES);
  const [first] = roots;
  if (first && steps.length > MAX_EDGES) {
    const message = `The answer ends after its nearest ${MAX_EDGES} edges. Ask about fewer columns.`;
    findings.noteOfTable(first, { cause: 'too_large', message });
  }
  const items = steps.slice(0, MAX_EDGES).flatMap((step) => shown(step, findings));
  return { items, ...findings.gaps };
}

async function hopsOfFlows(
  graph: Graph,
  at: ColumnRef,
  direction: LineageDirection,
  findings: Findings,
): Promise<Hop[]> {
  const flows = new Set<Flow>([
    ...(at.job === undefined ? await graph.flows.ofTable(at) : []),
    ...(direction === 'downstream' ? await graph.definitionsAt(at) : []),
    ...(await graph.jobsAt(at)),
  ]);
  return [...flows].flatMap((flow) => {
    const edges = flow.edgesAt(at, direction);
    const entries = flow.entries(direction);
    const isEntered = entries.some((table) => tableKey(table) === tableKey(at) && mayUse(table, at.column));
    if (isEntered || edges.length > 0) findings.noteAllOf(flow);
    else if (entries.some((table) => mayStandFor(table, at))) findings.note(flow, MAYBE_NAMED);
    return edges.map((edge) => ({ ...edge, flow }));
  });
}

async function hopsToAliases(
  graph: Graph,
  at: ColumnRef,
  direction: LineageDirection,
  findings: Findings,
): Promise<Hop[]> {
  const column = (await graph.definitionOf(at))?.columns.find(({ name }) => name === at.column);
  if (!column) return [];
  for (const flow of await graph.unreadAliases(at)) findings.note(flow, MAYBE_SAME_DATASET);
  const { near, far } = ENDS[direction];
  const leadsOn = ({ use }: Alias, name: string): boolean => {
    if (!use) return true;
    const { flow, traced } = use;
    return [...flow.entries(direction), ...(flow.parts.redirected ?? [])].includes(traced) && mayUse(traced, name);
  };
  const hops: Hop[] = [];
  for (const alias of await graph.aliases(at)) {
    const other = await graph.counterpartIn(alias, at, column);
    if (!other || !leadsOn(alias, other.name)) continue;
    const note = (gap: Gap): void =>
      alias.use ? findings.note(alias.use.flow, gap) : findings.noteOfTable(alias.table, gap);
    if (alias.match === 'maybe') {
      note(MAYBE_SAME_DATASET);
      continue;
    }
    if (other.isRenamed) note(RENAMED_APART);
    const ends = { [near]: { ...refOf(at), column: at.column }, [far]: { ...refOf(alias.table), column: other.name } };
    const dataset = printDataset(alias.dataset);
    hops.push({ ...(ends as Pick<Hop, 'from' | 'to'>), type: 'DIRECT', keepsFields: true, dataset });
  }
  return hops;
}

function shown({ hop, depth }: Step, findings: Findings): LineageEdge[] {
  const { from, to, type, flow, dataset, assumed } = hop;
  const via = flow?.via ?? { kind: 'table', name: to.name };
  const edge = { from, to, type, via, depth, dataset, assumed };
  if (findings.seesTable(from) && findings.seesTable(to) && (!flow || findings.seesFlow(flow))) {
    return [edge];
  }
  findings.hideEdge(edge);
  return [];
}
