import type { ReactNode } from 'react';
import { describeGaps, type Gaps, type ScriptProblem } from '#domain';
import { Card } from '../ui/card.js';
import { formatCount } from '../ui/format.js';
import { Grid } from '../ui/grid.js';
import { Note } from '../ui/states.js';
import { describeNodeKind, NodeLink } from './node-link.js';

export function describeProblem({ position, message }: ScriptProblem): string {
  return position ? `Line ${position.line}: ${message}` : message;
}

/** What an answer leaves open: what the caller may not read, and what could not be analysed. */
export function GapList({ gaps: { unknown = [], hidden } }: { readonly gaps: Gaps }): ReactNode {
  return (
    <>
      {Boolean(hidden) && <Note>{describeGaps({ hidden })}</Note>}
      {unknown.length > 0 && (
        <Card title="Not fully analysed" detail={formatCount(unknown.length)}>
          <Grid label="Not fully analysed" headings={['Name', 'Kind', 'Why']} items={unknown} className="gaps">
            {(gap, index) => (
              <tr key={index}>
                <th scope="row">
                  <NodeLink node={gap} />
                </th>
                <td className="muted">{describeNodeKind(gap)}</td>
                <td>{describeProblem(gap)}</td>
              </tr>
            )}
          </Grid>
        </Card>
      )}
    </>
  );
}
