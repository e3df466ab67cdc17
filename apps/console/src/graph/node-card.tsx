import { Handle, type Node, type NodeProps, Position } from '@xyflow/react';
import { ChevronRight } from 'lucide-react';
import { createContext, type ReactNode, use } from 'react';
import { type GraphNode, printPath } from '#domain';
import { StateOfJob } from '../jobs/job-link.js';
import { formatCount } from '../ui/format.js';
import type { Trouble } from './emphasis.js';
import { HEAD_HEIGHT, ROW_HEIGHT } from './layout.js';
import { describeNodeKind, fullNameOf, NodeIcon } from './node-link.js';

/** An open node shows this many columns, and those on the path. */
const MOST_ROWS = 20;

/** In letters. A longer name takes two lines, so that a path through long names still fits the screen. */
const ONE_LINE = 22;
const TWO_LINES = 56;

/** What a node shows. It is a type and not an interface, since React Flow takes only a record. */
export type Card = Readonly<{
  node: GraphNode;
  trouble?: Trouble;
  look: 'plain' | 'lit' | 'dim' | 'chosen';
  isOpen: boolean;
  onPath: readonly string[];
  chosenColumn?: string;
}>;

export interface CardActions {
  readonly choose: (node: string, column?: string) => void;
  readonly toggle: (node: string) => void;
}

export const CardActionsContext = createContext<CardActions | undefined>(undefined);

/** The path may lead through a column that has been dropped. */
export function rowsOf({ node: { columns }, isOpen, onPath }: Card): { rows: string[]; left: number } {
  const own = columns.filter((column, index) => (isOpen && index < MOST_ROWS) || onPath.includes(column));
  const rows = [...own, ...onPath.filter((column) => !own.includes(column))];
  return { rows, left: isOpen ? columns.length - own.length : 0 };
}

/** Reckoned from a wide font's average letter, since the layout comes before anything can be measured. */
export function widthOf(node: GraphNode): number {
  const name = 8.5 * Math.max(...linesOf(node.name).map(({ length }) => length));
  const caption = node.kind === 'job' ? 58 + 6.1 * (node.owner ?? '').length : 6.3 * (captionOf(node) ?? '').length;
  return Math.round(84 + Math.max(96, name, Math.min(caption, 200)));
}

export function heightOf(card: Card): number {
  const { rows, left } = rowsOf(card);
  return HEAD_HEIGHT + (rows.length + Math.sign(left)) * ROW_HEIGHT;
}

export function NodeCard({ data: card }: NodeProps<Node<Card>>): ReactNode {
  const actions = use(CardActionsContext);
  const { node, trouble, look, isOpen, onPath, chosenColumn } = card;
  const { rows, left } = rowsOf(card);
  const name = fullNameOf(node);
  return (
    <div
      className="node"
      role="group"
      aria-label={`${describeNodeKind(node)} ${name}`}
      data-kind={node.kind}
      data-look={look}
      data-trouble={trouble?.label}
    >
      <Handle type="target" position={Position.Left} isConnectable={false} />
      <Handle type="source" position={Position.Right} isConnectable={false} />
      <div className="node-head">
        <button type="button" className="node-name" title={name} onClick={() => actions?.choose(node.id)}>
          <span className="node-tile">
            <NodeIcon node={node} size={16} />
          </span>
          <strong>
            {linesOf(node.name).map((line, index) => (
              <span key={index} className="clipped">
                {line}
              </span>
            ))}
          </strong>
          <span className="clipped muted">
            {node.state && <StateOfJob state={node.state} />} {captionOf(node)}
          </span>
        </button>
        {node.columns.length > 0 && (
          <button
            type="button"
            className="twisty"
            aria-label={`Columns of ${name}`}
            aria-expanded={isOpen}
            onClick={() => actions?.toggle(node.id)}
          >
            <ChevronRight size={14} />
          </button>
        )}
      </div>
      {trouble && <TroubleBadge trouble={trouble} />}
      {rows.map((column) => (
        <button
          key={column}
          type="button"
          className="node-column"
          title={column}
          aria-pressed={column === chosenColumn}
          data-on-path={onPath.includes(column)}
          onClick={() => actions?.choose(node.id, column === chosenColumn ? undefined : column)}
        >
          <code className="clipped">{column}</code>
          {isGone(node, column) && <span className="gone">gone</span>}
        </button>
      ))}
      {left > 0 && (
        <button type="button" className="node-column muted" onClick={() => actions?.choose(node.id)}>
          {formatCount(left)} more, to choose above
        </button>
      )}
    </div>
  );
}

/** A dataset lists only the columns that jobs declare, and a missing table none. */
export function isGone({ kind, missing, columns }: GraphNode, column: string): boolean {
  return kind !== 'dataset' && !missing && !columns.includes(column);
}

export function TroubleBadge({ trouble: { label, messages } }: { readonly trouble: Trouble }): ReactNode {
  return (
    <span className={label === 'broken' ? 'badge broken' : 'badge'} title={messages.join('\n')}>
      {label}
    </span>
  );
}

function captionOf(node: GraphNode): string | undefined {
  if (node.kind === 'job') return node.owner;
  if (node.kind === 'dataset') return describeNodeKind(node);
  return node.job === undefined ? printPath(node.catalog, node.database) : `in job ${node.job}`;
}

/** It breaks after the separator that is nearest the middle. Long names tend to differ at their ends, so the middle gives way. */
function linesOf(name: string): string[] {
  if (name.length <= ONE_LINE) return [name];
  if (name.length > TWO_LINES) return [`${name.slice(0, TWO_LINES / 2 - 1)}…`, name.slice(-TWO_LINES / 2)];
  const middle = Math.ceil(name.length / 2);
  const breaks = Array.from(name.matchAll(/[\s_./-]/g), ({ index }) => index + 1);
  const distance = (at: number): number => Math.abs(at - middle);
  const [at = middle] = breaks.filter((it) => distance(it) <= 6).sort((a, b) => distance(a) - distance(b));
  return [name.slice(0, at), name.slice(at)];
}
