import type { Edge, EdgeProps } from '@xyflow/react';
import type { ReactNode } from 'react';
import { edgeKey, type GraphEdge } from '#domain';
import type { Emphasis } from './emphasis.js';
import { curve, HEAD_HEIGHT, type Placement, ROW_HEIGHT } from './layout.js';
import { type Card, rowsOf } from './node-card.js';

type Look = 'plain' | 'lit' | 'dim';

/** One edge of the graph. On a column's path it has a line for each step, from row to row. */
type Wire = Edge<{ readonly look: Look; readonly lines: readonly { path: string; isSure: boolean }[] }>;

export function wiresOf(
  edges: readonly GraphEdge[],
  cards: ReadonlyMap<string, Card>,
  { boxes, crossings }: Placement,
  emphasis: Emphasis | undefined,
): Wire[] {
  const stepsByEdge = Map.groupBy(emphasis?.steps ?? [], edgeKey);
  const down = (id: string, column: string | undefined): number => {
    const card = cards.get(id);
    const row = card && column !== undefined ? rowsOf(card).rows.indexOf(column) : -1;
    return row < 0 ? HEAD_HEIGHT / 2 : HEAD_HEIGHT + (row + 0.5) * ROW_HEIGHT;
  };
  const wires = edges.flatMap((edge): Wire[] => {
    const [id, from, to] = [edgeKey(edge), boxes.get(edge.from), boxes.get(edge.to)];
    if (!from || !to) return [];
    const line = (fromColumn?: string, toColumn?: string): string =>
      curve(from, to, crossings.get(id) ?? [], [down(edge.from, fromColumn), down(edge.to, toColumn)]);
    const steps = stepsByEdge.get(id);
    const lines = steps?.map(({ fromColumn, toColumn, type, assumed }) => ({
      path: line(fromColumn, toColumn),
      isSure: type === 'DIRECT' && !assumed,
    })) ?? [{ path: line(), isSure: true }];
    const isLit = emphasis?.steps ? steps !== undefined : emphasis?.nodes.has(edge.from) && emphasis.nodes.has(edge.to);
    const look = !emphasis ? 'plain' : isLit ? 'lit' : 'dim';
    const unspoken = { 'aria-hidden': true };
    return [{ id, source: edge.from, target: edge.to, type: 'wire', data: { look, lines }, domAttributes: unspoken }];
  });
  // The last are drawn on top.
  return wires.sort((a, b) => Number(a.data?.look === 'lit') - Number(b.data?.look === 'lit'));
}

export function WireLines({ data }: EdgeProps<Wire>): ReactNode {
  return data?.lines.map(({ path, isSure }, index) => (
    <path
      key={index}
      className={`edge ${data.look}`}
      d={path}
      data-sure={isSure}
      markerEnd={`url(#arrow-${data.look})`}
    />
  ));
}

export function Arrowheads(): ReactNode {
  return (
    <svg className="arrowheads" aria-hidden>
      {(['plain', 'lit', 'dim'] satisfies Look[]).map((look) => (
        <marker key={look} id={`arrow-${look}`} className={look} markerUnits="userSpaceOnUse" {...ARROWHEAD}>
          <path d="M0,0.5L8,4L0,7.5z" />
        </marker>
      ))}
    </svg>
  );
}

const ARROWHEAD = { refX: 8, refY: 4, markerWidth: 8, markerHeight: 8, orient: 'auto' };
