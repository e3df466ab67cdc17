import { CircleOff } from 'lucide-react';
import { lazy, type ReactNode, Suspense } from 'react';
import { ROUTES } from '#client';
import { type DescribedJob, type DescribedRun, hasCode, printPath, type UsedTable } from '#domain';
import { answerOf, useRead } from '../api/reads.js';
import { describeProblem, GapList } from '../graph/gap-list.js';
import { NodeLink } from '../graph/node-link.js';
import { Link } from '../place/link.js';
import { usePlace } from '../place/navigation.js';
import { placeOfPage, pointIn } from '../place/place.js';
import { Breakable } from '../ui/breakable.js';
import { Card, Facts } from '../ui/card.js';
import { CopyButton } from '../ui/copy-button.js';
import { formatCount, formatTime } from '../ui/format.js';
import { Grid } from '../ui/grid.js';
import { KindIcon } from '../ui/kind-icon.js';
import { Page } from '../ui/page.js';
import { SqlBlock } from '../ui/sql-text.js';
import { Empty, Loaded, Loading, Note } from '../ui/states.js';
import { JobChanges } from './job-changes.js';
import { placeOfJob, StateOfJob } from './job-link.js';
import { Tags } from './job-list.js';
import { usePolling } from './use-polling.js';

const LineageView = lazy(() => import('../graph/lineage-view.js'));

export function JobPage({ name }: { readonly name: string }): ReactNode {
  const place = usePlace();
  const read = useRead(ROUTES.job(name), pointIn(place));
  usePolling(read);
  const job = answerOf(read);
  const here = placeOfJob(name, place);
  const isLineage = place.tab === 'lineage';
  const head = (
    <header className="page-head">
      <div>
        <nav className="crumbs" aria-label="Path">
          <Link to={placeOfPage('jobs', place)}>All jobs</Link>
        </nav>
        <div className="title">
          <KindIcon kind="job" size={20} />
          <h1>
            <Breakable text={name} />
          </h1>
          {job && <StateOfJob state={job.state} />}
        </div>
      </div>
    </header>
  );
  return (
    <Page title={name} head={head}>
      <nav className="tabs" aria-label="Views">
        <Link to={here} aria-current={!isLineage && 'page'}>
          Overview
        </Link>
        <Link to={{ ...here, tab: 'lineage' }} aria-current={isLineage && 'page'}>
          Lineage
        </Link>
      </nav>
      {hasCode(read.error, 'not_found') ? (
        <Empty title={place.at === undefined ? 'No such job' : 'No such job at this time'} icon={CircleOff}>
          <p>It has neither a script nor a run, or you may not see it.</p>
        </Empty>
      ) : isLineage ? (
        <Suspense fallback={<Loading />}>
          <LineageView job={name} />
        </Suspense>
      ) : (
        <Loaded read={read}>{(found) => <Overview job={found} />}</Loaded>
      )}
    </Page>
  );
}

function Overview({ job }: { readonly job: DescribedJob }): ReactNode {
  const { owner, tags, pusher, pushedAt, catalog, database, hidden } = job;
  return (
    <>
      <div className="side-by-side">
        <Card title="About">
          <Facts
            facts={[
              ['Owner', owner ?? <span className="muted">None is set</span>],
              ['Tags', tags.length > 0 ? <Tags tags={tags} /> : undefined],
              ['Pushed', pushedAt && `By ${pusher ?? ''}, ${formatTime(pushedAt)}`],
              ['Starts in', catalog && printPath(catalog, database)],
            ]}
          />
        </Card>
        <Card title="Tables">
          <Facts
            facts={[
              ['Reads', <Tables tables={job.reads} />],
              ['Writes', <Tables tables={job.writes} />],
            ]}
          />
        </Card>
      </div>
      <GapList gaps={{ hidden }} />
      <JobChanges job={job} />
      <Runs runs={job.runs} />
      <Script job={job} />
    </>
  );
}

function Tables({ tables }: { readonly tables: readonly UsedTable[] }): ReactNode {
  if (tables.length === 0) return <span className="muted">None that can be shown</span>;
  return (
    <ul>
      {tables.map((table) => (
        <li key={printPath(table.catalog, table.database, table.name)}>
          {table.job === undefined ? (
            <NodeLink node={{ kind: 'table', ...table }} />
          ) : (
            <>
              {table.name} <span className="badge">its own</span>
            </>
          )}
        </li>
      ))}
    </ul>
  );
}

function Runs({ runs }: { readonly runs: readonly DescribedRun[] }): ReactNode {
  return (
    <Card title="Runs" detail={formatCount(runs.length)}>
      {runs.length === 0 ? (
        <p className="aside">Flink has reported no run.</p>
      ) : (
        <Grid label="Runs" headings={['Id', 'State', 'Started', 'Ended', 'Planned on']} items={runs} className="jobs">
          {({ id, state, startedAt, startedBy, endedAt, endedBy, revisions = {} }) => (
            <tr key={id}>
              <th scope="row">
                <code>{id}</code>
              </th>
              <td>
                <StateOfJob state={state} />
              </td>
              <td>{describeMoment(startedAt, startedBy)}</td>
              <td>{endedAt && describeMoment(endedAt, endedBy)}</td>
              <td>
                {Object.entries(revisions).map(([catalog, revision]) => (
                  <Link key={catalog} className="planned" to={{ catalog, tab: 'history', to: revision }}>
                    {catalog} r{revision}
                  </Link>
                ))}
              </td>
            </tr>
          )}
        </Grid>
      )}
    </Card>
  );
}

function describeMoment(time: string, who?: string): string {
  return formatTime(time) + (who === undefined ? '' : `, by ${who}`);
}

function Script({ job: { sql, pushedAt, unknowns = [] } }: { readonly job: DescribedJob }): ReactNode {
  if (sql === undefined) {
    return (
      <Card title="Script">
        <p className="aside">
          {pushedAt === undefined
            ? 'No script has been pushed, so the job counts as using every column of its tables.'
            : 'The script names what you may not read, so it is not shown.'}
        </p>
      </Card>
    );
  }
  return (
    <Card title="Script" actions={<CopyButton label="Copy" text={() => sql} />}>
      {unknowns.length > 0 && (
        <Note tone="warning">{['It could not be analysed in full.', ...unknowns.map(describeProblem)].join('\n')}</Note>
      )}
      <div className="script">
        <pre aria-hidden>
          {sql
            .trimEnd()
            .split('\n')
            .map((_, line) => `${line + 1}\n`)}
        </pre>
        <SqlBlock sql={sql.trimEnd()} label="Script" />
      </div>
    </Card>
  );
}
