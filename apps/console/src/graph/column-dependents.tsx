import { type ReactNode, useMemo, useState } from 'react';
import { ROUTES } from '#client';
import { type ColumnDependents, type ColumnUse, type Dependent, describeGaps, GRAPH_NODE_KINDS } from '#domain';
import { answerOf, useRead } from '../api/reads.js';
import type { Subject } from '../api/subject.js';
import { StateOfJob } from '../jobs/job-link.js';
import { Link } from '../place/link.js';
import { usePlace } from '../place/navigation.js';
import { placeOf, pointIn } from '../place/place.js';
import { counted, formatCount } from '../ui/format.js';
import { usePortion } from '../ui/grid.js';
import { describeKind } from '../ui/kind-icon.js';
import { fullNameOf, NodeIcon, NodeLink } from './node-link.js';

/** Says of each column of a table what would break without it, from one request. */
export function useColumnDependents(subject: Subject): (column: string) => ReactNode {
  const read = useRead(ROUTES.columnDependents(subject), pointIn(usePlace(), subject.catalog));
  const answer = answerOf(read);
  const uses = useMemo(() => new Map(answer?.items.map((use) => [use.column, use])), [answer]);
  return (column) => {
    const use = uses.get(column);
    if (answer && use) return <Dependents subject={subject} use={use} answer={answer} />;
    return read.error ? (
      <button type="button" className="link" title={read.error.message} onClick={() => void read.refetch()}>
        Not known. Try again
      </button>
    ) : (
      <span className="muted" aria-busy={read.isFetching}>
        Loading…
      </span>
    );
  };
}

interface Props {
  readonly subject: Subject;
  readonly use: ColumnUse;
  readonly answer: ColumnDependents;
}

function Dependents({ subject, use, answer }: Props): ReactNode {
  const place = usePlace();
  const [isOpen, setOpen] = useState(false);
  const dependents = use.dependents.flatMap((index) => answer.dependents[index] ?? []);
  const unknown = use.unknown.flatMap((index) => answer.unknown[index] ?? []);
  const [shown, more] = usePortion(dependents);
  const running = dependents.filter(({ state }) => state === 'running').length;
  const counts = [
    ...countKinds(dependents),
    ...(use.hidden ? [`${formatCount(use.hidden)} hidden from you`] : []),
    ...(unknown.length > 0 ? ['not fully analysed'] : []),
  ];
  if (counts.length === 0) return <span className="dependents muted">No known view or job</span>;
  return (
    <details className="dependents" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        {counts.join(', ')}{' '}
        {running > 0 && <span className="state of-job running">{formatCount(running)} running</span>}
      </summary>
      {isOpen && (
        <>
          <ul aria-label={`Would break without ${use.column}`}>
            {shown.map((dependent) => (
              <li key={dependent.kind + fullNameOf(dependent)}>
                <NodeIcon node={dependent} size={13} />
                <span>
                  <NodeLink node={dependent} /> {dependent.state && <StateOfJob state={dependent.state} />}{' '}
                  <span className="muted owner">{dependent.owner ?? 'no owner'}</span>
                </span>
              </li>
            ))}
          </ul>
          {more}
          {describeGaps({ unknown, hidden: use.hidden }).map((sentence, index) => (
            <p key={index} className="muted">
              {sentence}
            </p>
          ))}
          <Link to={{ ...placeOf(subject, place), tab: 'lineage', column: use.column }}>Follow it in the graph</Link>
        </>
      )}
    </details>
  );
}

/** As in "2 views" and "1 job". */
export function countKinds(nodes: readonly Dependent[]): string[] {
  return GRAPH_NODE_KINDS.flatMap((kind) => {
    const { length } = nodes.filter((node) => node.kind === kind);
    return length > 0 ? counted(length, describeKind(kind)) : [];
  });
}
