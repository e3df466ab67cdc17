import { Clock } from 'lucide-react';
import type { ReactNode } from 'react';
import { useCatalogNature, useFocusedCatalog } from '../api/catalogs.js';
import { Link } from '../place/link.js';
import { usePlace } from '../place/navigation.js';
import { inPresent, isFuture } from '../place/place.js';
import { CopyButton } from '../ui/copy-button.js';
import { formatTime } from '../ui/format.js';

export function PastBanner(): ReactNode {
  const place = usePlace();
  const { isRecorded } = useCatalogNature(useFocusedCatalog());
  if (place.at === undefined) return null;
  return (
    <section className="past-banner" aria-label="The past">
      <Clock size={15} />
      <p role="status">
        <strong>
          {isFuture(place) ? 'This time has not come, so you see the present:' : 'You are looking at the past:'}
        </strong>{' '}
        {formatTime(place.at)}
        {place.revision !== undefined && `, revision ${place.revision}`}
        {isRecorded && '. This catalog lives elsewhere, so a time is when Annalog saw a change.'}
      </p>
      <div className="actions">
        <CopyButton label="Copy link" text={() => location.href} />
        <Link className="button" to={inPresent(place)}>
          Back to now
        </Link>
      </div>
    </section>
  );
}
