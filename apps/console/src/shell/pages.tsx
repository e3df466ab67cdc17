import { type ComponentType, lazy, type ReactNode } from 'react';
import { ActivityPage } from '../activity/activity-page.js';
import { DroppedPage } from '../activity/dropped-page.js';
import { HomePage } from '../objects/home-page.js';
import { SubjectPage } from '../objects/subject-page.js';
import { type PageName, type Place, subjectAt } from '../place/place.js';
import { SearchPage } from '../search/search-page.js';

const PAGES: Record<PageName, ComponentType> = {
  search: SearchPage,
  activity: ActivityPage,
  dropped: DroppedPage,
  sql: lazy(() => import('../sql/sql-page.js')),
  map: lazy(() => import('../graph/map-page.js')),
  jobs: lazy(() => import('../jobs/jobs-page.js')),
};

export function PageAt({ place }: { readonly place: Place }): ReactNode {
  if (place.page) {
    const Page = PAGES[place.page];
    return <Page />;
  }
  const subject = subjectAt(place);
  return subject ? <SubjectPage subject={subject} /> : <HomePage />;
}
