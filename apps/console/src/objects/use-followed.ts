import { useEffect } from 'react';
import { type Lifetime, NO_REVISION } from '#domain';
import { useCatalogNature } from '../api/catalogs.js';
import { rememberLifetime, useLifetime } from '../api/lifetime.js';
import { answerOf, type Outcome, useIsMissing } from '../api/reads.js';
import { type Subject, subjectAs } from '../api/subject.js';
import { amend, usePlace } from '../place/navigation.js';
import { pointIn } from '../place/place.js';

export interface Followed {
  /** Under the name that it has at the time shown. */
  readonly subject: Subject;
  /** Absent where the log knows nothing of it. */
  readonly lifetime?: Lifetime;
}

const LOADING: Outcome<Lifetime> = { data: undefined, error: null, refetch: () => undefined };

/** Finds the object that the address is about, and keeps its id and its name there, so that the page stays with it. */
export function useFollowed(asked: Subject): Outcome<Followed> {
  const place = usePlace();
  const { asOf, revision } = pointIn(place, asked.catalog);
  const { hasHistory } = useCatalogNature(asked.catalog);
  // A link to a change, such as an alert's, may be about an object that has since lost the name.
  const change = asked.id === undefined && asked.kind !== 'catalog' ? place.to : undefined;
  const byName = useLifetime(asked, { asOf, revision }, hasHistory === true);
  const isUnknown = useIsMissing(byName);
  const atChange = useLifetime(asked, { revision: change }, hasHistory === true && change !== undefined);
  const changedId = change === undefined ? undefined : lastChangedOf(answerOf(byName), answerOf(atChange), change);
  const byId = useLifetime({ ...asked, id: changedId }, { asOf, revision }, changedId !== undefined);
  const read = change === undefined || (byName.error ?? atChange.error) ? byName : changedId ? byId : LOADING;

  const lifetime = hasHistory ? answerOf(read) : undefined;
  const { kind, catalog, database, name, id } = asked;
  useEffect(() => {
    const own = lifetime && subjectAs({ kind, catalog, database, name }, lifetime);
    if (!own || (own.id === id && own.name === name)) return;
    rememberLifetime(own, { asOf, revision }, lifetime);
    amend({ id: own.id, name: own.name });
  }, [lifetime, kind, catalog, database, name, id, asOf, revision]);

  const { refetch, data, error, isPlaceholderData } = read;
  if (hasHistory === false || (id === undefined && isUnknown))
    return { data: { subject: { ...asked, id: undefined } }, error: null, refetch };
  return { data: data && { subject: subjectAs(asked, data), lifetime: data }, error, isPlaceholderData, refetch };
}

/** The id of whichever of two objects was changed last up to a revision. Unknown until both are. */
function lastChangedOf(one: Lifetime | undefined, other: Lifetime | undefined, upTo: number): string | undefined {
  if (!one || !other) return undefined;
  const lastOf = ({ changes }: Lifetime): number => changes.find((change) => change <= upTo) ?? NO_REVISION;
  return lastOf(other) > lastOf(one) ? other.id : one.id;
}
