import type { ReactNode } from 'react';
import type { GraphNode, LineageGraph, PathStep } from '#domain';
import { StateOfJob } from '../jobs/job-link.js';
import { Breakable } from '../ui/breakable.js';
import { Card } from '../ui/card.js';
import { formatCount } from '../ui/format.js';
import { Grid } from '../ui/grid.js';
import type { Emphasis, Trouble } from './emphasis.js';
import { isGone, TroubleBadge } from './node-card.js';
import { describeNodeKind, fullNameOf, NodeLink } from './node-link.js';

interface Props {
  readonly title: string;
  readonly graph: LineageGraph;
  readonly troubles: ReadonlyMap<string, Trouble>;
  readonly emphasis?: Emphasis;
}

type Source = Pick<PathStep, 'from' | 'to'> & Partial<PathStep>;

/** Says in words all that the graph draws. */
export function NodeList({ title, graph: { nodes, edges }, troubles, emphasis }: Props): ReactNode {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const sources = Map.groupBy<string, Source>(emphasis?.steps ?? edges, ({ to }) => to);
  return (
    <Card title={title} detail={formatCount(nodes.length)}>
      <Grid label={title} headings={['Name', 'Kind', 'State', 'Owner', 'Comes from']} items={nodes} className="nodes">
        {(node) => {
          const trouble = troubles.get(node.id);
          return (
            <tr key={node.id}>
              <th scope="row">
                <NodeLink node={node} />
                {emphasis?.nodes.get(node.id)?.map((column) => (
                  <code key={column} className="derivation">
                    {column}
                    {isGone(node, column) && ' (gone)'}
                  </code>
                ))}
              </th>
              <td className="muted">{describeNodeKind(node)}</td>
              <td>
                {node.state && <StateOfJob state={node.state} />} {trouble && <TroubleBadge trouble={trouble} />}
              </td>
              <td>{node.owner}</td>
              <td className="muted">
                {sources.get(node.id)?.map((source, index) => (
                  <div key={index}>
                    <Breakable text={describeSource(source, byId.get(source.from))} />
                  </div>
                ))}
              </td>
            </tr>
          );
        }}
      </Grid>
    </Card>
  );
}

function describeSource({ fromColumn, toColumn, type, assumed }: Source, from: GraphNode | undefined): string {
  const how = assumed ? 'assumed from a run' : type === 'INDIRECT' && 'only filters, joins, groups or sorts';
  return [from && fullNameOf(from), fromColumn && `· ${fromColumn}`, toColumn && `→ ${toColumn}`, how && `(${how})`]
    .filter(Boolean)
    .join(' ');
}
