import type { ReactNode } from 'react';
import type { JobState } from '#domain';
import { Link } from '../place/link.js';
import { usePlace } from '../place/navigation.js';
import { type Place, placeOfPage } from '../place/place.js';
import { Breakable } from '../ui/breakable.js';

export function placeOfJob(job: string, from: Place): Place {
  return { ...placeOfPage('jobs', from), job };
}

export function JobLink({ name }: { readonly name: string }): ReactNode {
  return (
    <Link to={placeOfJob(name, usePlace())}>
      <Breakable text={name} />
    </Link>
  );
}

export function StateOfJob({ state }: { readonly state: JobState }): ReactNode {
  return <span className={`state of-job ${state}`}>{state}</span>;
}
