import { type ReactNode, use } from 'react';
import { ROUTES } from '#client';
import { useCatalogNature } from '../api/catalogs.js';
import { FeedContext, type FeedState } from '../api/live.js';
import { usePages } from '../api/reads.js';
import { usePlace } from '../place/navigation.js';
import { Card } from '../ui/card.js';
import { More } from '../ui/grid.js';
import { Page } from '../ui/page.js';
import { Loaded, Note } from '../ui/states.js';
import { CatalogFilter } from './catalog-filter.js';
import { CommitList } from './commit-list.js';
import { Listeners } from './listeners.js';

const FEED_STATES: Record<FeedState, string> = {
  connecting: 'Connecting',
  live: 'Live',
  behind: 'Catching up',
  broken: 'Reconnecting',
};

export function ActivityPage(): ReactNode {
  const { at, catalog } = usePlace();
  const { type = '', hasHistory } = useCatalogNature(catalog);
  return (
    <Page title="Activity" actions={<CatalogFilter />}>
      {at !== undefined && <Note tone="warning">Activity always shows the present.</Note>}
      {hasHistory === false && <Note>Changes inside this catalog of type {type} are not recorded.</Note>}
      <Listeners />
      <Feed key={catalog} catalog={catalog} />
    </Page>
  );
}

function Feed({ catalog }: { readonly catalog?: string }): ReactNode {
  const state = use(FeedContext);
  const commits = usePages(ROUTES.activity, { catalog, pageSize: 50 });
  const status = (
    <span className={`state ${state}`} role="status">
      {FEED_STATES[state]}
    </span>
  );
  return (
    <Card title="Feed" actions={status}>
      <Loaded read={commits}>
        {(items) => (
          <>
            <CommitList commits={items} />
            <More label="Show older" onClick={commits.loadMore} />
          </>
        )}
      </Loaded>
    </Card>
  );
}
