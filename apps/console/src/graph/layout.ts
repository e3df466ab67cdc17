import { Graph, layout } from '@dagrejs/dagre';
import { edgeKey, type GraphEdge } from '#domain';

/** These agree with styles/graph.css. */
export const HEAD_HEIGHT = 58;
export const ROW_HEIGHT = 24;

const GAP = 16;
const EDGE_GAP = 8;

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** One column of the drawing, from the top. It holds nodes by their ids, and the edges that pass between them by their keys. */
interface Rank {
  readonly x: number;
  readonly width: number;
  readonly slots: readonly Slot[];
}

interface Slot {
  readonly key: string;
  readonly isNode: boolean;
  /** Of its middle. */
  readonly x: number;
  readonly y: number;
  readonly width: number;
}

export interface Placement {
  /** From left to right, which is also the order for the keyboard. */
  readonly boxes: ReadonlyMap<string, Box>;
  /** Where each edge crosses the ranks between its ends, from left to right. */
  readonly crossings: ReadonlyMap<string, readonly Box[]>;
}

/** All that a layout depends on. */
export interface Shape {
  readonly nodes: readonly { readonly id: string; readonly width: number }[];
  readonly edges: readonly GraphEdge[];
}

/** The slow part of a layout. It takes every node as closed, so that opening one does not reorder the others. */
export function rank({ nodes, edges }: Shape): Rank[] {
  const graph = new Graph().setGraph({ rankdir: 'LR', nodesep: GAP, edgesep: EDGE_GAP, ranksep: 56 });
  for (const { id, width } of nodes) graph.setNode(id, { width, height: HEAD_HEIGHT });
  for (const { from, to } of edges) graph.setEdge(from, to, {});
  layout(graph);

  const slots: Slot[] = [
    ...nodes.map(({ id }) => ({ ...(graph.node(id) as Slot), key: id, isNode: true })),
    ...edges.flatMap((edge) =>
      // Of an edge's inner points, every other one lies in a rank.
      (graph.edge(edge.from, edge.to) as { points: Slot[] }).points
        .slice(1, -1)
        .filter((_, index) => index % 2 === 1)
        .map(({ x, y }) => ({ x, y, width: 0, key: edgeKey(edge), isNode: false })),
    ),
  ];
  return Array.from(
    Map.groupBy(slots, ({ x }) => Math.round(x)),
    ([middle, members]) => {
      const width = members.reduce((widest, member) => Math.max(widest, member.width), 0);
      return { x: middle - width / 2, width, slots: members.sort((a, b) => a.y - b.y) };
    },
  ).sort((a, b) => a.x - b.x);
}

/** An open node pushes down what is under it. */
export function place(ranks: readonly Rank[], heightOf: (id: string) => number): Placement {
  const [boxes, crossings] = [new Map<string, Box>(), new Map<string, Box[]>()];
  for (const { x, width, slots } of ranks) {
    let free = -Infinity;
    for (const { key, isNode, y: middle } of slots) {
      const y = Math.max(free, isNode ? middle - HEAD_HEIGHT / 2 : middle);
      const box = { x, y, width, height: isNode ? heightOf(key) : 0 };
      free = y + box.height + (isNode ? GAP : EDGE_GAP);
      if (isNode) boxes.set(key, box);
      else crossings.set(key, [...(crossings.get(key) ?? []), box]);
    }
  }
  return { boxes, crossings };
}

/** An SVG path from the right of one box to the left of another. `down` is how far under each box's top it is attached. */
export function curve(from: Box, to: Box, crossings: readonly Box[], down: readonly [number, number]): string {
  const isForward = from.x < to.x;
  // An edge that leads back goes from the left of its source to the right of its target.
  const sides = ({ x, width }: Box): [number, number] => (isForward ? [x, x + width] : [x + width, x]);
  let [x, y] = [sides(from)[1], from.y + down[0]];
  let path = `M${x},${y}`;
  const bendTo = (nextX: number, nextY: number): string =>
    `C${(x + nextX) / 2},${y} ${(x + nextX) / 2},${nextY} ${nextX},${nextY}`;
  for (const crossing of isForward ? crossings : crossings.toReversed()) {
    const [enters, leaves] = sides(crossing);
    path += `${bendTo(enters, crossing.y)}H${leaves}`;
    [x, y] = [leaves, crossing.y];
  }
  return path + bendTo(sides(to)[0], to.y + down[1]);
}
