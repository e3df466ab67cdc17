import { type ReactNode, Suspense, useEffect, useRef, useState } from 'react';
import { pathTo } from '#client';
import type { Self } from '#domain';
import { useCatalogNature, useFocusedCatalog } from '../api/catalogs.js';
import { FeedContext, useLiveFeed } from '../api/live.js';
import { UndoProvider } from '../history/undo-provider.js';
import { usePlace } from '../place/navigation.js';
import { subjectAt } from '../place/place.js';
import { PastBanner } from '../timeline/past-banner.js';
import { Timeline } from '../timeline/timeline.js';
import { Tree } from '../tree/tree.js';
import { CrashGuard } from '../ui/crash-guard.js';
import { Loading, Note } from '../ui/states.js';
import { PageAt } from './pages.js';
import { TopBar } from './top-bar.js';

export function Layout({ self }: { readonly self: Self }): ReactNode {
  const place = usePlace();
  const catalog = useFocusedCatalog();
  const { hasHistory } = useCatalogNature(catalog);
  const feed = useLiveFeed(hasHistory ? catalog : undefined);
  const subject = subjectAt(place);
  const pageKey = place.page ?? (subject ? pathTo(subject) : '');
  // On a narrow screen the tree covers the page, until it leads to one and has no branch to open.
  const [treeOpenOn, setTreeOpenOn] = useState<string>();
  const isTreeOpen = treeOpenOn === pageKey;
  useEffect(() => setTreeOpenOn((key) => (key === pageKey ? key : undefined)), [pageKey]);

  const main = useRef<HTMLElement>(null);
  const firstPage = useRef(pageKey);
  useEffect(() => {
    // The link that led here went with the last page, and the keyboard should not have to start from the top.
    if (pageKey !== firstPage.current && document.activeElement === document.body) main.current?.focus();
  }, [pageKey]);

  return (
    <FeedContext value={feed}>
      <UndoProvider>
        <div className="layout" data-past={place.at !== undefined} data-tree-open={isTreeOpen}>
          <button type="button" className="skip" onClick={() => main.current?.focus()}>
            Skip to the page
          </button>
          <TopBar
            self={self}
            isTreeOpen={isTreeOpen}
            onToggleTree={() => setTreeOpenOn(isTreeOpen ? undefined : pageKey)}
          />
          <Timeline key={catalog} catalog={catalog} />
          <PastBanner />
          <nav className="sidebar" aria-label="Catalogs">
            <Tree onChoose={(chosen, hasOpened) => setTreeOpenOn(hasOpened ? pathTo(chosen) : undefined)} />
          </nav>
          <main ref={main} key={pageKey} tabIndex={-1}>
            {feed === 'broken' && (
              <Note tone="warning">The server is out of reach, so this page may be out of date.</Note>
            )}
            {feed === 'behind' && (
              <Note tone="warning">The catalog has changed, so this page is out of date. It is being read again.</Note>
            )}
            <CrashGuard>
              <Suspense fallback={<Loading />}>
                <PageAt place={place} />
              </Suspense>
            </CrashGuard>
          </main>
        </div>
      </UndoProvider>
    </FeedContext>
  );
}
