import type { ReactNode } from 'react';
import type { ObjectKind } from '#domain';
import { nameOf, type Subject, subjectOf } from '../api/subject.js';
import { UndoButton } from '../history/undo-button.js';
import { Link } from '../place/link.js';
import { usePlace } from '../place/navigation.js';
import { isFuture, placeOf, pointIn } from '../place/place.js';
import { Breakable } from '../ui/breakable.js';
import { describeKind, KindIcon } from '../ui/kind-icon.js';
import type { Definition } from './definition.js';

interface Props {
  readonly subject: Subject;
  readonly kind: ObjectKind;
  readonly definition?: Definition;
  /** Whether it may have had another name at the time shown. */
  readonly isUnsure: boolean;
}

export function SubjectHead({ subject, kind, definition, isUnsure }: Props): ReactNode {
  const place = usePlace();
  const { catalog, database, name } = subject;
  const parents = [database !== undefined && { catalog }, name !== undefined && { catalog, database }].flatMap(
    (names) => (names ? subjectOf(names) : []),
  );
  const comment = definition && 'comment' in definition ? definition.comment : undefined;

  return (
    <header className="page-head">
      <div>
        <nav className="crumbs" aria-label="Path">
          <Link to={{ at: place.at }}>Catalogs</Link>
          {parents.map((parent) => (
            <Link key={parent.kind} to={placeOf(parent, place)}>
              {nameOf(parent)}
            </Link>
          ))}
        </nav>
        <div className="title" aria-busy={isUnsure}>
          <KindIcon kind={kind} size={20} />
          <h1>
            <Breakable text={nameOf(subject)} />
          </h1>
          <span className="badge">{describeKind(kind)}</span>
        </div>
        {comment && <p className="comment">{comment}</p>}
      </div>
      {place.at !== undefined && !isFuture(place) && definition && (
        <UndoButton undo={{ action: 'restore', subject, point: pointIn(place, catalog) }}>
          Restore to this time…
        </UndoButton>
      )}
    </header>
  );
}
