import type { ReactNode } from 'react';
import type { DiffItem } from '#domain';
import { subjectOf } from '../api/subject.js';
import { placeOfJob } from '../jobs/job-link.js';
import { Link } from '../place/link.js';
import { usePlace } from '../place/navigation.js';
import { placeOf } from '../place/place.js';

/** Leads from a changed column to its lineage, and from a broken job to its page. */
export function ChangeLink({ item, catalog }: { readonly item: DiffItem; readonly catalog: string }): ReactNode {
  const place = usePlace();
  const { kind, id, path, database, object: name, part: column } = item;
  if (kind === 'job') {
    return (
      <Link className="onward" to={placeOfJob(id, place)} aria-label={`Open the job ${path}`}>
        Open
      </Link>
    );
  }
  if (kind !== 'column') return null;
  const table = placeOf(subjectOf({ catalog, database, name }), place);
  return (
    <Link className="onward" to={{ ...table, tab: 'lineage', column }} aria-label={`Lineage of ${path}`}>
      Lineage
    </Link>
  );
}
