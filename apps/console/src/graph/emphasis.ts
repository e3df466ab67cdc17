import type { GraphEdge, GraphNode, LineageGraph, PathStep } from '#domain';

/** The part of a graph that is highlighted: a column's path, or all that leads to and from a node. */
export interface Emphasis {
  /** By id, each with its columns that are on the path. */
  readonly nodes: ReadonlyMap<string, readonly string[]>;
  readonly steps?: readonly PathStep[];
}

export function emphasisOfPath(node: string, column: string, steps: readonly PathStep[]): Emphasis {
  const ends = steps.flatMap(({ from, fromColumn, to, toColumn }) => [
    { id: from, column: fromColumn },
    { id: to, column: toColumn },
  ]);
  const byNode = Map.groupBy([{ id: node, column }, ...ends], ({ id }) => id);
  const columnsOf = (own: typeof ends): string[] => [...new Set(own.flatMap((end) => end.column ?? []))];
  return { nodes: new Map(Array.from(byNode, ([id, own]) => [id, columnsOf(own)])), steps };
}

export function emphasisOfNode(node: string, edges: readonly GraphEdge[]): Emphasis {
  const reach = (near: keyof GraphEdge, far: keyof GraphEdge): Set<string> => {
    const [leaving, reached] = [Map.groupBy(edges, (edge) => edge[near]), new Set([node])];
    for (const id of reached) for (const edge of leaving.get(id) ?? []) reached.add(edge[far]);
    return reached;
  };
  return { nodes: new Map([...reach('from', 'to'), ...reach('to', 'from')].map((id) => [id, []])) };
}

export function narrowed(graph: LineageGraph, { nodes }: Emphasis): LineageGraph {
  return {
    ...graph,
    nodes: graph.nodes.filter(({ id }) => nodes.has(id)),
    edges: graph.edges.filter(({ from, to }) => nodes.has(from) && nodes.has(to)),
  };
}

export interface Trouble {
  readonly label: 'broken' | 'not found' | 'incomplete';
  readonly messages: readonly string[];
}

/** The causes for which Flink would refuse a view or a job. Of any other, Annalog cannot tell. */
const FAULTS = ['missing', 'invalid'];

/** By the id of each node that is missing, or could not be analysed in full. */
export function troublesOf({ nodes, edges, unknown = [] }: LineageGraph): Map<string, Trouble> {
  const keyOf = ({ catalog, database, name }: Pick<GraphNode, 'catalog' | 'database' | 'name'>): string =>
    JSON.stringify([catalog, database, name]);
  const gapsByName = Map.groupBy(unknown, keyOf);
  const troubles = new Map<string, Trouble>();
  for (const node of nodes) {
    const gaps = node.kind === 'dataset' || node.job !== undefined ? [] : (gapsByName.get(keyOf(node)) ?? []);
    const label = gaps.some(({ cause }) => FAULTS.includes(cause)) ? 'broken' : 'incomplete';
    if (node.missing) {
      troubles.set(node.id, { label: 'not found', messages: ['It does not exist, or its catalog cannot be read.'] });
    } else if (gaps.length > 0) troubles.set(node.id, { label, messages: gaps.map(({ message }) => message) });
  }

  // Flink expands a view whole, so whatever reads a broken one is broken too. A table that a CTAS has filled is not.
  const [byId, readers] = [new Map(nodes.map((node) => [node.id, node])), Map.groupBy(edges, ({ from }) => from)];
  const broken = new Set(nodes.filter(({ id }) => troubles.get(id)?.label === 'broken'));
  for (const { id, kind, name } of broken) {
    for (const { to } of kind === 'view' ? (readers.get(id) ?? []) : []) {
      const reader = byId.get(to);
      if (!reader || reader.kind === 'table' || broken.has(reader)) continue;
      broken.add(reader);
      troubles.set(to, { label: 'broken', messages: [`It reads the view ${name}, which is broken.`] });
    }
  }
  return troubles;
}
