import { Workflow } from 'lucide-react';
import { type ReactNode, useCallback, useMemo, useState } from 'react';
import { ROUTES } from '#client';
import type { GraphRequest, LineageGraph } from '#domain';
import { useCatalogNature } from '../api/catalogs.js';
import { answerOf, type Outcome, useRead } from '../api/reads.js';
import { go, usePlace } from '../place/navigation.js';
import { pointIn } from '../place/place.js';
import { Card } from '../ui/card.js';
import { counted, formatCount } from '../ui/format.js';
import { Empty, Failure, Loaded, Note } from '../ui/states.js';
import { Canvas } from './canvas.js';
import { ChoiceBar } from './choice-bar.js';
import { countKinds } from './column-dependents.js';
import { emphasisOfNode, emphasisOfPath, narrowed, troublesOf } from './emphasis.js';
import { GapList } from './gap-list.js';
import { NodeFinder } from './node-finder.js';
import { NodeList } from './node-list.js';

/** In a graph of more nodes, what is highlighted lies too far apart to be seen among the rest. */
const NARROWED_FROM = 40;

/** The graph around a table or a job, or that of a database, a catalog or the server. The address holds what is chosen in it. */
export default function LineageView(start: Omit<GraphRequest, 'node' | 'column'>): ReactNode {
  const place = usePlace();
  const { node, column } = place;
  const point = pointIn(place, start.catalog);
  const whole = useRead(ROUTES.graph(start), point);
  const isTraced = column !== undefined && (node ?? start.table) !== undefined;
  const traced = useRead(ROUTES.graph({ ...start, node, column }), point, isTraced);
  const { hasHistory } = useCatalogNature(start.catalog);
  if (hasHistory === false && start.table === undefined) {
    return (
      <Empty title="This catalog is not in the log" icon={Workflow}>
        <p>
          Its tables are not drawn together. Each has its own lineage, and the map has those that jobs and views use.
        </p>
      </Empty>
    );
  }
  return <Loaded read={whole}>{(graph) => <Lineage whole={graph} traced={isTraced ? traced : undefined} />}</Loaded>;
}

function Lineage({
  whole,
  traced,
}: {
  readonly whole: LineageGraph;
  readonly traced?: Outcome<LineageGraph>;
}): ReactNode {
  const place = usePlace();
  const graph = (traced && answerOf(traced)) ?? whole;
  const chosen = graph.nodes.find(({ id }) => id === (place.node ?? graph.focus));
  const column = traced && place.column;
  const [wantsNarrowed, setNarrowed] = useState<boolean>();
  const isNarrowed = wantsNarrowed ?? graph.nodes.length >= NARROWED_FROM;

  const troubles = useMemo(() => troublesOf(graph), [graph]);
  const emphasis = useMemo(() => {
    if (chosen && column !== undefined && graph.path) return emphasisOfPath(chosen.id, column, graph.path);
    return chosen && place.node !== undefined ? emphasisOfNode(chosen.id, graph.edges) : undefined;
  }, [graph, chosen, column, place.node]);
  const highlighted = useMemo(() => (emphasis ? narrowed(graph, emphasis) : graph), [graph, emphasis]);
  const choose = useCallback((node?: string, name?: string) => go({ ...place, node, column: name }), [place]);

  const listTitle = emphasis?.steps ? `The path of ${column ?? ''}` : emphasis ? 'Highlighted' : 'All in the graph';
  const counts = [
    ...countKinds(graph.nodes),
    ...(graph.hidden ? [`${formatCount(graph.hidden)} hidden from you`] : []),
    ...(troubles.size > 0 ? [`${formatCount(troubles.size)} broken or incomplete`] : []),
  ];
  return (
    <>
      {graph.cut && (
        <Note tone="warning">
          The graph is too large to be shown whole, and ends at {counted(graph.nodes.length, 'node')}. Open the lineage
          of a database, a table or a job to see the rest.
        </Note>
      )}
      {traced?.error && <Failure error={traced.error} retry={traced.refetch} />}
      {place.node !== undefined && !chosen && <Note>What was chosen is not in the graph at this time.</Note>}
      {graph.nodes.length === 0 ? (
        <Empty title="Nothing leads anywhere" icon={Workflow}>
          <p>Views, materialized tables, jobs and shared topics show here, with the tables that they use.</p>
        </Empty>
      ) : (
        <div className="lineage">
          <Card title="Graph" detail={counts.join(', ')} actions={<NodeFinder nodes={graph.nodes} choose={choose} />}>
            <ChoiceBar
              node={chosen}
              trouble={chosen && troubles.get(chosen.id)}
              column={column}
              choose={choose}
              narrowing={emphasis && [isNarrowed, setNarrowed]}
            />
            <Canvas
              graph={isNarrowed ? highlighted : graph}
              troubles={troubles}
              emphasis={emphasis}
              chosen={chosen?.id}
              column={column}
              choose={choose}
            />
            <Legend graph={graph} traced={traced} />
          </Card>
        </div>
      )}
      <GapList gaps={graph} />
      {graph.nodes.length > 0 && (
        <NodeList title={listTitle} graph={highlighted} troubles={troubles} emphasis={emphasis} />
      )}
      {graph.unconnected > 0 && (
        <p className="muted">Not drawn: {counted(graph.unconnected, 'table')} that no known view or job uses.</p>
      )}
    </>
  );
}

function Legend({
  graph,
  traced,
}: {
  readonly graph: LineageGraph;
  readonly traced?: Outcome<LineageGraph>;
}): ReactNode {
  const isLoading = traced && !traced.error && !answerOf(traced);
  return (
    <p className="legend muted" role="status" aria-busy={isLoading}>
      {isLoading ? (
        'Following the column…'
      ) : !graph.path ? (
        'Arrows follow the rows. Drag to move, and pinch or Ctrl+scroll to zoom.'
      ) : graph.path.length === 0 ? (
        'Nothing that can be shown leads to this column, or from it.'
      ) : (
        <>
          <span data-sure>carries the value</span>
          <span data-sure={false}>only filters, joins, groups or sorts, or is assumed from a run</span>
        </>
      )}
    </p>
  );
}
