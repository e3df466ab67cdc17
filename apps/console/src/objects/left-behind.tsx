import type { ReactNode } from 'react';
import { ROUTES } from '#client';
import { hasCode, type Lifetime } from '#domain';
import { answerOf, useRead } from '../api/reads.js';
import { pathOf, type Subject, subjectOf } from '../api/subject.js';
import { Link } from '../place/link.js';
import { usePlace } from '../place/navigation.js';
import { placeOf, pointIn } from '../place/place.js';
import { usePortion } from '../ui/grid.js';
import { describeKind } from '../ui/kind-icon.js';
import { Note } from '../ui/states.js';

interface Props {
  readonly subject: Subject;
  readonly lifetime: Lifetime;
}

/** What an object's renames and its drop have broken: the users of the names that it gave up, and that nothing has. */
export function LeftBehind({ subject, lifetime: { name, drop, holder, formerNames } }: Props): ReactNode {
  if (subject.name === undefined) return null;
  const names = [...(drop ? [{ name, isTaken: holder !== undefined }] : []), ...formerNames];
  return names.map((each) => !each.isTaken && <Users key={each.name} subject={{ ...subject, name: each.name }} />);
}

function Users({ subject }: Pick<Props, 'subject'>): ReactNode {
  const place = usePlace();
  const read = useRead(ROUTES.impact(subject, 'dependents'), pointIn(place, subject.catalog));
  const [users, more] = usePortion(answerOf(read)?.items ?? []);
  // That is the answer for a name that nothing has and nothing uses.
  if (hasCode(read.error, 'not_found')) return null;
  if (read.error) {
    return (
      <Note tone="warning">
        What still uses <code>{subject.name}</code> could not be loaded. {read.error.message}
      </Note>
    );
  }
  if (users.length === 0) return null;
  return (
    <Note tone="warning">
      The loss of the name <code>{subject.name}</code> breaks what still uses it:
      <ul className="left-behind">
        {users.map((user, index) => (
          <li key={index}>
            {describeKind(user.kind)}{' '}
            {user.kind === 'job' ? user.name : <Link to={placeOf(subjectOf(user), place)}>{pathOf(user)}</Link>}
          </li>
        ))}
      </ul>
      {more}
    </Note>
  );
}
