import type { ReactNode } from 'react';
import { ROUTES } from '#client';
import { DEFAULT_CATALOG } from '#domain';
import { CommitList } from '../activity/commit-list.js';
import { usePages, useRead } from '../api/reads.js';
import { subjectOf } from '../api/subject.js';
import { Link } from '../place/link.js';
import { usePlace } from '../place/navigation.js';
import { placeOf, placeOfPage, pointIn } from '../place/place.js';
import { Card } from '../ui/card.js';
import { Page } from '../ui/page.js';
import { Empty, Loaded, Note } from '../ui/states.js';
import { NameList } from './contents.js';

export function HomePage(): ReactNode {
  const place = usePlace();
  const catalogs = usePages(ROUTES.catalogs, pointIn(place));
  const latest = useRead(ROUTES.activity, { ...pointIn(place), pageSize: 8 });
  const isNew = place.at === undefined && catalogs.data?.length === 1 && catalogs.data[0]?.name === DEFAULT_CATALOG;
  return (
    <Page title="Overview">
      {isNew && (
        <Note>
          New here? <code>npx annalog demo</code> fills a catalog with a small shop and its history. Or make your own in
          the <Link to={{ page: 'sql' }}>SQL editor</Link>.
        </Note>
      )}
      <Loaded read={catalogs}>
        {(items) =>
          items.length === 0 ? (
            <Empty
              title={
                place.at === undefined ? 'There is no catalog that you may read' : 'There was no catalog at this time'
              }
            >
              <p>
                An admin gives the right to read one with <code>npx annalog grant</code>.
              </p>
            </Empty>
          ) : (
            <Card title="Catalogs">
              <NameList
                items={items.map(({ name }) => ({
                  name,
                  kind: 'catalog',
                  to: placeOf(subjectOf({ catalog: name }), place),
                }))}
                loadMore={catalogs.loadMore}
              />
            </Card>
          )
        }
      </Loaded>
      <Card title="Latest changes" actions={<Link to={placeOfPage('activity', place)}>All activity</Link>}>
        <Loaded read={latest}>
          {({ items }) => <CommitList key={latest.isPlaceholderData ? '' : place.at} commits={items} />}
        </Loaded>
      </Card>
    </Page>
  );
}
