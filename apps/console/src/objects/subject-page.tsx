import { History } from 'lucide-react';
import { Fragment, lazy, type ReactNode, Suspense } from 'react';
import { ROUTES } from '#client';
import { partitionKeysOf } from '#domain';
import { useCatalogNature } from '../api/catalogs.js';
import { answerOf, useIsMissing, useRead } from '../api/reads.js';
import { nameOf, type Subject } from '../api/subject.js';
import { HistoryTab } from '../history/history-tab.js';
import { Link } from '../place/link.js';
import { usePlace } from '../place/navigation.js';
import { inPresent, placeOf, pointIn } from '../place/place.js';
import { Page } from '../ui/page.js';
import { Empty, Loaded, Loading } from '../ui/states.js';
import { Absence } from './absence.js';
import { DdlTab } from './ddl-tab.js';
import { type Definition, isTable, kindOf } from './definition.js';
import { LeftBehind } from './left-behind.js';
import { Namesakes } from './namesakes.js';
import { Overview } from './overview.js';
import { PartitionsTab } from './partitions-tab.js';
import { StatisticsTab } from './statistics-tab.js';
import { SubjectHead } from './subject-head.js';
import { type Followed, useFollowed } from './use-followed.js';

const DependenciesTab = lazy(() => import('../graph/dependencies-tab.js'));
const LineageView = lazy(() => import('../graph/lineage-view.js'));

const TABS = {
  overview: 'Overview',
  history: 'History',
  lineage: 'Lineage',
  dependencies: 'Dependencies',
  partitions: 'Partitions',
  statistics: 'Statistics',
  ddl: 'DDL',
};

type Tab = keyof typeof TABS;

function tabsOf(subject: Subject, definition: Definition | undefined): Tab[] {
  const table = isTable(definition) ? definition : undefined;
  const has: Partial<Record<Tab, boolean>> = {
    lineage: subject.name === undefined || subject.kind === 'table',
    dependencies: subject.name !== undefined,
    partitions: table !== undefined && partitionKeysOf(table).length > 0,
    statistics: table !== undefined && table.kind !== 'VIEW',
  };
  return (Object.keys(TABS) as Tab[]).filter((tab) => has[tab] ?? true);
}

export function SubjectPage({ subject: asked }: { readonly subject: Subject }): ReactNode {
  const place = usePlace();
  const { type = '', hasHistory, isRecorded } = useCatalogNature(asked.catalog);
  const followed = useFollowed(asked);
  const { subject, lifetime }: Followed = followed.data ?? { subject: asked };
  const isUnsure = !followed.error && answerOf(followed) === undefined;
  const read = useRead(ROUTES.definition(subject), pointIn(place, subject.catalog));
  // The source of a record has ids of its own, and may have what the record has yet to see.
  const isOfSource = isRecorded === true && place.at === undefined && !lifetime?.holder;
  const isAbsent = useIsMissing(read) || (lifetime?.exists === false && !isOfSource);
  // The name has just passed to another object, and the lifetime that says so is on its way.
  const isAnother = !isOfSource && lifetime !== undefined && read.data !== undefined && read.data.id !== lifetime.id;
  const definition = read.error || isAbsent ? undefined : read.data;
  const tabs = tabsOf(subject, definition);
  const tab = tabs.find((name) => name === place.tab) ?? 'overview';
  const here = placeOf(subject, place);

  function content(): ReactNode {
    const needsLog = tab === 'history' || tab === 'dependencies' || (place.at !== undefined && read.error !== null);
    if (hasHistory === false && needsLog) {
      return (
        <Empty title="This catalog is not in the log" icon={History}>
          <p>
            A catalog of type {type} shows only its present, with no history or dependencies. The option{' '}
            <code>annalog.track</code> records its changes, and <code>npx annalog import</code> copies it into a catalog
            of the log.
          </p>
          {place.at !== undefined && <Link to={inPresent(place)}>See it as it is now</Link>}
        </Empty>
      );
    }
    if (tab === 'history') return <HistoryTab subject={subject} />;
    // The graph goes by name, and shows a dropped table as long as nothing else has that name.
    if (tab === 'lineage' && !lifetime?.holder)
      return <LineageView catalog={subject.catalog} database={subject.database} table={subject.name} />;
    if (isAbsent) return <Absence subject={subject} lifetime={lifetime} />;
    return (
      <Loaded read={{ ...read, isPlaceholderData: read.isPlaceholderData || isAnother }}>
        {(found) => tabContent(tab, subject, found)}
      </Loaded>
    );
  }

  const head = (
    <SubjectHead
      subject={subject}
      kind={lifetime?.kind ?? kindOf(subject, definition)}
      definition={isUnsure || isAbsent || isAnother ? undefined : answerOf(read)}
      isUnsure={isUnsure}
    />
  );
  return (
    <Page title={nameOf(subject)} head={head}>
      <nav className="tabs" aria-label="Views">
        {tabs.map((name) => (
          <Link
            key={name}
            to={{ ...here, tab: name === 'overview' ? undefined : name }}
            aria-current={name === tab && 'page'}
          >
            {TABS[name]}
          </Link>
        ))}
      </nav>
      <Loaded read={{ ...followed, refetch: () => [followed.refetch(), read.refetch()] }}>
        {(found) => (
          <Fragment key={found.subject.id}>
            {lifetime && <Namesakes subject={subject} lifetime={lifetime} />}
            {lifetime && <LeftBehind subject={subject} lifetime={lifetime} />}
            <Suspense fallback={<Loading />}>{content()}</Suspense>
          </Fragment>
        )}
      </Loaded>
    </Page>
  );
}

function tabContent(tab: Tab, subject: Subject, definition: Definition): ReactNode {
  switch (tab) {
    case 'dependencies':
      return <DependenciesTab subject={subject} />;
    case 'partitions':
      return <PartitionsTab subject={subject} keys={isTable(definition) ? partitionKeysOf(definition) : []} />;
    case 'statistics':
      return <StatisticsTab subject={subject} />;
    case 'ddl':
      return <DdlTab subject={subject} />;
    default:
      return <Overview subject={subject} definition={definition} />;
  }
}
