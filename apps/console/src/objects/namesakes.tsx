import type { ReactNode } from 'react';
import type { Lifetime, Standing } from '#domain';
import { type Subject, subjectAs } from '../api/subject.js';
import { Link } from '../place/link.js';
import { usePlace } from '../place/navigation.js';
import { placeOf } from '../place/place.js';
import { formatTime } from '../ui/format.js';
import { describeKind } from '../ui/kind-icon.js';

interface Props {
  readonly subject: Subject;
  readonly lifetime: Lifetime;
}

/** The subject's other names, and the other objects that have had its name. */
export function Namesakes({ subject, lifetime }: Props): ReactNode {
  const place = usePlace();
  const { name, today, formerNames, holder, predecessor } = lifetime;
  // A catalog's history holds all that have had its name.
  const earlier = subject.kind === 'catalog' || predecessor?.id === holder?.id ? undefined : predecessor;
  return (
    <ul className="namesakes" aria-label="Names">
      {formerNames.length > 0 && (
        <li>
          Formerly <code>{formerNames.map((former) => former.name).join(', ')}</code>.
        </li>
      )}
      {place.at !== undefined && !lifetime.drop && (today.name !== name || !today.exists) && (
        <li>It {fateOf(today)}.</li>
      )}
      {holder && (
        <li>
          <Link to={placeOf(subjectAs(subject, holder), place)}>Another {describeKind(holder.kind)}</Link>{' '}
          {place.at === undefined ? 'has this name today' : 'had this name at this time'}.
        </li>
      )}
      {earlier && (
        <li>
          <Link to={{ ...placeOf(subjectAs(subject, earlier)), tab: 'history' }}>
            An earlier {describeKind(earlier.kind)}
          </Link>{' '}
          had this name, and {fateOf(earlier)}.
        </li>
      )}
    </ul>
  );
}

function fateOf({ name, drop }: Standing): ReactNode {
  return drop ? (
    `was dropped on ${formatTime(drop.timestamp)}`
  ) : (
    <>
      is called <code>{name}</code> today
    </>
  );
}
