import { type ReactNode, useState } from 'react';
import type { GraphNode } from '#domain';
import { FilterBox } from '../ui/filter-box.js';
import { formatCount } from '../ui/format.js';
import { fullNameOf, NodeIcon } from './node-link.js';

const OFFERED = 8;

interface Props {
  readonly nodes: readonly GraphNode[];
  readonly choose: (node: string) => void;
}

export function NodeFinder({ nodes, choose }: Props): ReactNode {
  const [text, setText] = useState('');
  const sought = text.trim().toLowerCase();
  const isExact = ({ name }: GraphNode): number => Number(name.toLowerCase() === sought);
  const found = nodes
    .filter((node) => `${fullNameOf(node)} ${node.owner ?? ''}`.toLowerCase().includes(sought))
    .sort((a, b) => isExact(b) - isExact(a));
  function take(node: GraphNode | undefined): void {
    if (!node || sought === '') return;
    setText('');
    choose(node.id);
  }
  return (
    <div className="finder" onKeyDown={({ key }) => key === 'Escape' && setText('')}>
      <FilterBox
        label="Find in the graph"
        placeholder="Find by name or owner"
        value={text}
        onChange={setText}
        onKeyDown={({ key }) => key === 'Enter' && take(found[0])}
      />
      {sought !== '' && (
        <ul aria-label="Found">
          {found.slice(0, OFFERED).map((node) => (
            <li key={node.id}>
              <button type="button" onClick={() => take(node)}>
                <NodeIcon node={node} />
                {fullNameOf(node)}
              </button>
            </li>
          ))}
          {found.length === 0 && <li className="muted">Nothing in this graph matches.</li>}
          {found.length > OFFERED && <li className="muted">{formatCount(found.length - OFFERED)} more match.</li>}
        </ul>
      )}
    </div>
  );
}
