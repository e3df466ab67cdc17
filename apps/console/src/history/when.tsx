import type { ReactNode } from 'react';
import { useCatalogNature } from '../api/catalogs.js';
import { formatTime } from '../ui/format.js';

/** The time of a commit. A catalog that lives elsewhere changed at some time before that. */
export function When({ catalog, time }: { readonly catalog: string; readonly time: string }): ReactNode {
  const { isRecorded } = useCatalogNature(catalog);
  return (
    <time dateTime={time} title={isRecorded ? 'When Annalog saw the change' : undefined}>
      {isRecorded && 'seen '}
      {formatTime(time)}
    </time>
  );
}
