import type { ReactNode } from 'react';
import { ROUTES } from '#client';
import { describeAuthor, type DroppedObject } from '#domain';
import { usePages } from '../api/reads.js';
import { pathOf, subjectOf } from '../api/subject.js';
import { When } from '../history/when.js';
import { Link } from '../place/link.js';
import { amend, usePlace } from '../place/navigation.js';
import { placeOf } from '../place/place.js';
import { Breakable } from '../ui/breakable.js';
import { Card } from '../ui/card.js';
import { FilterBox } from '../ui/filter-box.js';
import { More } from '../ui/grid.js';
import { describeKind, KindIcon } from '../ui/kind-icon.js';
import { Page } from '../ui/page.js';
import { Empty, Loaded, Note } from '../ui/states.js';
import { useSettled } from '../ui/use-settled.js';
import { CatalogFilter } from './catalog-filter.js';

export function DroppedPage(): ReactNode {
  const { at, catalog, named = '' } = usePlace();
  const q = useSettled(named.trim());
  const dropped = usePages(ROUTES.dropped, { catalog, q: q || undefined, pageSize: 50 });
  const filterBox = (
    <FilterBox label="Filter what was dropped" value={named} onChange={(text) => amend({ named: text || undefined })} />
  );
  return (
    <Page title="Dropped" actions={<CatalogFilter />}>
      {at !== undefined && <Note tone="warning">This list always shows the present.</Note>}
      <Card title="Gone, and not restored" actions={filterBox}>
        <Loaded read={{ ...dropped, isPlaceholderData: q !== named.trim() }}>
          {(items) =>
            items.length === 0 && !dropped.loadMore ? (
              <Empty title={q ? 'Nothing of such a name was dropped' : 'Nothing was dropped'} />
            ) : (
              <>
                <ol className="commits" aria-label="Dropped">
                  {items.map((item) => (
                    <Item key={item.id} item={item} />
                  ))}
                </ol>
                <More label="Show older" onClick={dropped.loadMore} />
              </>
            )
          }
        </Loaded>
      </Card>
    </Page>
  );
}

function Item({ item }: { readonly item: DroppedObject }): ReactNode {
  const { catalog, kind, id, revision, timestamp } = item;
  // A catalog's page is about its name, so one whose name is in use again is found in the history.
  const to = placeOf({ ...subjectOf(item), id: kind === 'catalog' ? undefined : id });
  return (
    <li>
      <div className="named">
        <KindIcon kind={kind} />
        <span>
          <Link to={to}>
            <Breakable text={pathOf(item)} />
          </Link>{' '}
          <span className="badge">{describeKind(kind)}</span>
        </span>
      </div>
      <p className="origin muted">
        <span>
          <Link className="revision" to={{ catalog, tab: 'history', to: revision }}>
            r{revision}
          </Link>{' '}
          {describeAuthor(item)} · <When catalog={catalog} time={timestamp} />
        </span>
      </p>
    </li>
  );
}
