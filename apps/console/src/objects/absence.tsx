import { CircleOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { describeAuthor, type Drop, type Lifetime } from '#domain';
import { useLifetime } from '../api/lifetime.js';
import { answerOf } from '../api/reads.js';
import { parentOf, pathOf, type Subject } from '../api/subject.js';
import { UndoButton } from '../history/undo-button.js';
import { When } from '../history/when.js';
import { Link } from '../place/link.js';
import { usePlace } from '../place/navigation.js';
import { placeBefore, placeOf } from '../place/place.js';
import { Empty } from '../ui/states.js';

interface Props {
  readonly subject: Subject;
  readonly lifetime?: Lifetime;
}

/** In place of a subject that does not exist at the time shown. */
export function Absence({ subject, lifetime }: Props): ReactNode {
  const isPast = usePlace().at !== undefined;
  const { drop } = lifetime ?? {};
  return (
    <Empty title={`${pathOf(subject)} ${isPast ? 'did not exist at this time' : 'does not exist'}`} icon={CircleOff}>
      {drop ? (
        <p>
          It was dropped by {describeAuthor(drop)}, <When catalog={subject.catalog} time={drop.timestamp} />.
        </p>
      ) : (
        lifetime?.exists === false && <p>It was created later.</p>
      )}
      <div className="actions">
        {lifetime ? (
          <Link className="button" to={{ ...placeOf(subject), tab: 'history' }}>
            See its history
          </Link>
        ) : (
          <Link to={{ page: 'dropped' }}>See what was dropped</Link>
        )}
        {drop && (
          <Link className="button" to={placeBefore(subject, drop)}>
            See it before the drop
          </Link>
        )}
        {drop && !isPast && <Restore subject={subject} drop={drop} />}
      </div>
    </Empty>
  );
}

/** Nothing can be restored into a database or a catalog that is gone, so the outermost of those is offered. */
function Restore({
  subject,
  drop,
  isAround,
}: {
  readonly subject: Subject;
  readonly drop: Drop;
  readonly isAround?: boolean;
}): ReactNode {
  const parent = parentOf(subject);
  const around = useLifetime(parent ?? subject, {}, parent !== undefined);
  if (parent && around.isPending) return null;
  const parentDrop = parent && answerOf(around)?.drop;
  if (parentDrop) return <Restore subject={parent} drop={parentDrop} isAround />;
  return (
    <UndoButton undo={{ action: 'restore', subject, point: { revision: drop.previousRevision } }}>
      {isAround ? `Restore its ${subject.kind}…` : 'Restore it…'}
    </UndoButton>
  );
}
