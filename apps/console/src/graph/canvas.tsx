import { Background, MiniMap, type Node, Panel, ReactFlow, ReactFlowProvider, useReactFlow } from '@xyflow/react';
import '@xyflow/react/base.css';
import { Maximize2, Minus, Plus, Scan } from 'lucide-react';
import {
  type FocusEvent,
  type ReactNode,
  useEffect,
  useEffectEvent,
  useMemo,
  useRef,
  useState,
  useSyncExternalStore,
} from 'react';
import type { LineageGraph } from '#domain';
import '../styles/graph.css';
import { Arrowheads, WireLines, wiresOf } from './edges.js';
import type { Emphasis, Trouble } from './emphasis.js';
import { place, rank, type Shape } from './layout.js';
import { type Card, type CardActions, CardActionsContext, heightOf, NodeCard, widthOf } from './node-card.js';
import { viewportFor } from './viewport.js';

const NODE_TYPES = { card: NodeCard };
const EDGE_TYPES = { wire: WireLines };

/** From this many nodes on there is an overview, and from that many only what is in view is in the document. */
const [MANY, LARGE] = [20, 40];

const FAR_ZOOM = 0.25;

interface Props {
  readonly graph: LineageGraph;
  readonly troubles: ReadonlyMap<string, Trouble>;
  readonly emphasis?: Emphasis;
  readonly chosen?: string;
  readonly column?: string;
  readonly choose: CardActions['choose'];
}

export function Canvas(props: Props): ReactNode {
  return (
    <ReactFlowProvider>
      <Flow {...props} />
    </ReactFlowProvider>
  );
}

/** A graph that is about no one node opens on the node with the most edges. */
function busiestIn({ edges }: LineageGraph): string | undefined {
  const ends = Map.groupBy(
    edges.flatMap(({ from, to }) => [from, to]),
    (id) => id,
  );
  return [...ends.values()].sort((a, b) => b.length - a.length)[0]?.[0];
}

function watchScreen(notify: () => void): () => void {
  document.addEventListener('fullscreenchange', notify);
  return () => document.removeEventListener('fullscreenchange', notify);
}

function Flow({ graph, troubles, emphasis, chosen, column, choose }: Props): ReactNode {
  const flow = useReactFlow();
  const frame = useRef<HTMLDivElement>(null);
  const [opened, setOpened] = useState<ReadonlySet<string>>(new Set());
  const actions = useMemo((): CardActions => {
    const toggle = (id: string): void =>
      setOpened((ids) => new Set(ids.has(id) ? [...ids].filter((other) => other !== id) : [...ids, id]));
    return { choose, toggle };
  }, [choose]);

  // An answer that differs only in states or columns keeps its layout, and the view stays where it was put.
  const shape = JSON.stringify({
    nodes: graph.nodes.map((node) => ({ id: node.id, width: widthOf(node) })),
    edges: graph.edges,
  });
  const ranks = useMemo(() => rank(JSON.parse(shape) as Shape), [shape]);
  const anchor = chosen ?? graph.focus;

  const { nodes, edges, boxes } = useMemo(() => {
    const cards = new Map(
      graph.nodes.map((node): [string, Card] => {
        const { id } = node;
        const onPath = emphasis?.nodes.get(id);
        const look = id === anchor ? 'chosen' : !emphasis ? 'plain' : onPath ? 'lit' : 'dim';
        const chosenColumn = id === anchor ? column : undefined;
        return [
          id,
          { node, trouble: troubles.get(id), look, isOpen: opened.has(id), onPath: onPath ?? [], chosenColumn },
        ];
      }),
    );
    const placement = place(ranks, (id) => heightOf(cards.get(id) as Card));
    return {
      boxes: placement.boxes,
      edges: wiresOf(graph.edges, cards, placement, emphasis),
      nodes: Array.from(placement.boxes, ([id, { x, y, ...size }]): Node<Card> => {
        return { id, type: 'card', position: { x, y }, ...size, measured: size, data: cards.get(id) as Card };
      }),
    };
  }, [graph, ranks, troubles, emphasis, anchor, column, opened]);

  function show(ids: Iterable<string>, centre: string | undefined): void {
    const wanted = [...ids].flatMap((id) => boxes.get(id) ?? []);
    if (frame.current)
      void flow.setViewport(viewportFor(wanted, centre === undefined ? undefined : boxes.get(centre), frame.current));
  }
  const showWhatMatters = useEffectEvent(() => show((emphasis?.nodes ?? boxes).keys(), anchor ?? busiestIn(graph)));
  const [isFar, setFar] = useState(false);
  const [isReady, setReady] = useState(false);
  const isFullScreen = useSyncExternalStore(watchScreen, () => document.fullscreenElement !== null);
  const followed = emphasis?.steps && column;
  useEffect(() => {
    if (isReady) showWhatMatters();
  }, [isReady, ranks, chosen, followed, isFullScreen]);

  /** The keyboard may reach a node that is out of view. */
  function reveal({ target }: FocusEvent<HTMLElement>): void {
    const [seen, own] = [frame.current?.getBoundingClientRect(), target.getBoundingClientRect()];
    if (!seen || !target.matches('.node :focus-visible')) return;
    if (own.left >= seen.left && own.right <= seen.right && own.top >= seen.top && own.bottom <= seen.bottom) return;
    const { x, y } = flow.screenToFlowPosition({ x: own.x + own.width / 2, y: own.y + own.height / 2 });
    void flow.setCenter(x, y, { zoom: flow.getZoom() });
  }

  function toggleScreen(): void {
    void (isFullScreen ? document.exitFullscreen() : frame.current?.closest('.card')?.requestFullscreen());
  }

  const isLarge = nodes.length >= LARGE;
  return (
    <div ref={frame} className="graph" role="group" aria-label="Graph" data-far={isFar} onFocus={reveal}>
      <Arrowheads />
      <CardActionsContext value={actions}>
        <ReactFlow
          nodes={nodes}
          edges={edges}
          nodeTypes={NODE_TYPES}
          edgeTypes={EDGE_TYPES}
          onInit={() => setReady(true)}
          onMove={(_, { zoom }) => setFar(zoom < FAR_ZOOM)}
          minZoom={0.02}
          maxZoom={1.5}
          onlyRenderVisibleElements={isLarge}
          nodesDraggable={false}
          nodesConnectable={false}
          nodesFocusable={false}
          edgesFocusable={false}
          elementsSelectable={false}
          zoomOnDoubleClick={false}
          zoomOnScroll={false}
          panOnScroll={isLarge}
          preventScrolling={isLarge}
          panActivationKeyCode={null}
          deleteKeyCode={null}
          disableKeyboardA11y
          attributionPosition="top-right"
        >
          <Background gap={18} />
          <Panel position="bottom-left" className="zoom">
            <button type="button" className="icon" aria-label="Zoom in" onClick={() => void flow.zoomIn()}>
              <Plus size={15} />
            </button>
            <button type="button" className="icon" aria-label="Zoom out" onClick={() => void flow.zoomOut()}>
              <Minus size={15} />
            </button>
            <button
              type="button"
              className="icon"
              aria-label="Fit it all in"
              title="Fit it all in"
              onClick={() => void flow.fitView({ maxZoom: 1 })}
            >
              <Scan size={14} />
            </button>
            {document.fullscreenEnabled && (
              <button
                type="button"
                className="icon"
                aria-label="Fill the screen"
                title="Fill the screen"
                onClick={toggleScreen}
              >
                <Maximize2 size={14} />
              </button>
            )}
          </Panel>
          {nodes.length >= MANY && (
            <MiniMap<Node<Card>>
              pannable
              width={160}
              height={120}
              ariaLabel="Overview of the graph"
              nodeClassName={({ data }) => `${data.node.kind} ${data.look}`}
              onClick={(_, { x, y }) => void flow.setCenter(x, y, { zoom: Math.max(flow.getZoom(), 0.8) })}
            />
          )}
        </ReactFlow>
      </CardActionsContext>
    </div>
  );
}
