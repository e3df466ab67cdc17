import type { ReactNode } from 'react';
import { ROUTES } from '#client';
import { usePages } from '../api/reads.js';
import { More } from '../ui/grid.js';
import { SqlBlock } from '../ui/sql-text.js';
import { Loaded } from '../ui/states.js';
import type { Version } from './versions.js';

const EVENTS_PER_PAGE = 200;

/** Every statement of a commit. Its summary has only the first. */
export function Statements({ catalog, version }: { readonly catalog: string; readonly version: Version }): ReactNode {
  const { previous, revision } = version;
  const after = previous < 0 ? undefined : previous;
  const events = usePages(ROUTES.events(catalog), { after, revision, pageSize: EVENTS_PER_PAGE });
  return (
    <Loaded read={events}>
      {(items) => {
        // Each event of one statement repeats it.
        const statements = items
          .map(({ data }) => data.statement)
          .filter((text, at, all) => text && text !== all[at - 1]);
        return (
          <>
            {statements.length > 0 && <SqlBlock sql={statements.join(';\n')} label="Statement" />}
            <More label="Show more statements" onClick={events.loadMore} />
          </>
        );
      }}
    </Loaded>
  );
}
