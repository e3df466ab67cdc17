import { ChevronLeft, ChevronRight, History } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CommitSummary } from '#domain';
import { useCatalogNature } from '../api/catalogs.js';
import { go, usePlace } from '../place/navigation.js';
import { inPresent, pointIn } from '../place/place.js';
import { TimeField } from './time-field.js';
import { Track } from './track.js';
import { useCommits } from './use-commits.js';

export function Timeline({ catalog }: { readonly catalog?: string }): ReactNode {
  const { type = '', hasHistory } = useCatalogNature(catalog);
  return (
    <section className="timeline" aria-label="Timeline">
      <div className="timeline-name">
        <History size={15} />
        <span className="clipped">{catalog ?? 'Timeline'}</span>
      </div>
      {catalog !== undefined && hasHistory && <Controls catalog={catalog} />}
      {hasHistory === false && <p className="muted clipped">This catalog of type {type} keeps no history here.</p>}
    </section>
  );
}

function Controls({ catalog }: { readonly catalog: string }): ReactNode {
  const place = usePlace();
  const stretch = useCommits(catalog, pointIn(place, catalog));
  const { commits, index, isReady, error } = stretch;
  const isPast = place.at !== undefined;

  function moveTo(commit?: CommitSummary): void {
    const here = { ...place, from: undefined, to: undefined };
    const timeline = place.catalog === undefined ? catalog : undefined;
    // One journey through the past is one step for the back button.
    go(commit ? { ...here, timeline, at: commit.timestamp, revision: commit.revision } : inPresent(here), {
      replace: isPast,
    });
  }

  if (error && !isReady) return <p className="muted clipped">The timeline could not be loaded. {error.message}</p>;
  return (
    <>
      <Track catalog={catalog} stretch={stretch} onMove={moveTo} />
      <div className="timeline-controls" aria-busy={!isReady}>
        <button
          type="button"
          className="icon"
          aria-label="Previous commit"
          title="Previous commit"
          disabled={!isReady || index <= 0}
          onClick={() => moveTo(commits[index - 1])}
        >
          <ChevronLeft size={16} />
        </button>
        <button
          type="button"
          className="icon"
          aria-label="Next commit"
          title="Next commit"
          disabled={!isReady || !isPast}
          onClick={() => moveTo(commits[index + 1])}
        >
          <ChevronRight size={16} />
        </button>
        <TimeField
          at={place.at}
          onChoose={(at) => go({ ...place, at, revision: undefined, from: undefined, to: undefined })}
        />
      </div>
    </>
  );
}
