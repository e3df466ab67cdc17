import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { GraphNode } from '#domain';
import { StateOfJob } from '../jobs/job-link.js';
import { Picker } from '../ui/picker.js';
import type { Trouble } from './emphasis.js';
import { NodeIcon, NodeLink } from './node-link.js';

interface Props {
  readonly node?: GraphNode;
  readonly trouble?: Trouble;
  readonly column?: string;
  readonly choose: (node: string | undefined, column?: string) => void;
  /** Absent while nothing is highlighted. */
  readonly narrowing?: readonly [isNarrowed: boolean, set: (isNarrowed: boolean) => void];
}

/** The chosen node: where its page is, who owns it, and which of its columns is followed. */
export function ChoiceBar({ node, trouble, column, choose, narrowing }: Props): ReactNode {
  return (
    <div className="choice" role="group" aria-label="Chosen">
      {node ? (
        <p>
          <strong>
            <NodeIcon node={node} />
            <NodeLink node={node} />
          </strong>
          {node.state && <StateOfJob state={node.state} />}
          {node.owner && <span className="muted">owned by {node.owner}</span>}
          {node.kind !== 'dataset' && node.dataset && (
            <span className="muted clipped" title={node.dataset}>
              on {node.dataset}
            </span>
          )}
          {trouble && <span className="trouble">{trouble.messages[0]}</span>}
        </p>
      ) : (
        <p className="muted">Choose a node to see what leads to it and from it, or open it and choose a column.</p>
      )}
      <div className="actions">
        {node && (node.columns.length > 0 || column !== undefined) && (
          <Picker
            label="Column"
            names={node.columns}
            none="None"
            value={column}
            onChange={(name) => choose(node.id, name)}
          />
        )}
        {narrowing && (
          <>
            <label className="check">
              <input type="checkbox" checked={narrowing[0]} onChange={({ target }) => narrowing[1](target.checked)} />
              Hide the rest
            </label>
            <button
              type="button"
              className="icon quiet"
              aria-label="Clear the choice"
              onClick={() => choose(undefined)}
            >
              <X size={15} />
            </button>
          </>
        )}
      </div>
    </div>
  );
}
