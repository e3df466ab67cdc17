import { useQuery } from '@tanstack/react-query';
import { Workflow } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { RemoteJobs, ROUTES } from '#client';
import { JOB_STATES, type ListedJob } from '#domain';
import { server } from '../api/http.js';
import type { ReadKey } from '../api/reads.js';
import { GapList } from '../graph/gap-list.js';
import { usePlace } from '../place/navigation.js';
import { pointIn } from '../place/place.js';
import { Card } from '../ui/card.js';
import { FilterBox } from '../ui/filter-box.js';
import { formatCount, formatTime, parseTime } from '../ui/format.js';
import { Grid } from '../ui/grid.js';
import { Page } from '../ui/page.js';
import { Picker } from '../ui/picker.js';
import { Empty, Loaded } from '../ui/states.js';
import { JobLink, StateOfJob } from './job-link.js';
import { usePolling } from './use-polling.js';

export function JobList(): ReactNode {
  const { asOf } = pointIn(usePlace());
  // All its pages at once, since a filter over some of them would miss jobs.
  const read = useQuery({
    queryKey: [ROUTES.jobs.path, { asOf }] satisfies ReadKey,
    queryFn: () => new RemoteJobs(server).list(asOf === undefined ? undefined : (parseTime(asOf)?.getTime() ?? NaN)),
  });
  usePolling(read);
  return (
    <Page title="Jobs">
      <Loaded read={read}>
        {({ items, hidden }) => (
          <>
            <Jobs jobs={items} />
            <GapList gaps={{ hidden }} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Jobs({ jobs }: { readonly jobs: readonly ListedJob[] }): ReactNode {
  const [text, setText] = useState('');
  const [state, setState] = useState<string>();
  if (jobs.length === 0) {
    return (
      <Empty title="No jobs are known" icon={Workflow}>
        <p>
          A job shows here once <code>annalog jobs push</code> has sent its script, or Flink has reported a run of it.
        </p>
      </Empty>
    );
  }
  const matching = jobs.filter(
    (job) =>
      job.state === (state ?? job.state) &&
      [job.name, job.owner, ...job.tags].some((part) => part?.toLowerCase().includes(text.toLowerCase())),
  );
  const running = jobs.filter((job) => job.state === 'running').length;
  const filters = (
    <>
      <Picker label="State" names={JOB_STATES} none="Any" value={state} onChange={setState} />
      <FilterBox label="Filter jobs" placeholder="Name, owner or tag" value={text} onChange={setText} />
    </>
  );
  return (
    <Card title="All jobs" detail={`${formatCount(jobs.length)}, ${formatCount(running)} running`} actions={filters}>
      {matching.length === 0 ? (
        <Empty title="No job matches" />
      ) : (
        <Grid
          label="Jobs"
          headings={['Name', 'State', 'Owner', 'Last started', 'Pushed']}
          items={matching}
          className="jobs"
        >
          {(job) => (
            <tr key={job.name}>
              <th scope="row">
                <JobLink name={job.name} /> <Tags tags={job.tags} />
              </th>
              <td>
                <StateOfJob state={job.state} />
              </td>
              <td>{job.owner}</td>
              <td className="muted time">{job.lastStartedAt && formatTime(job.lastStartedAt)}</td>
              <td className="muted time">{job.pushedAt ? formatTime(job.pushedAt) : 'No script'}</td>
            </tr>
          )}
        </Grid>
      )}
    </Card>
  );
}

export function Tags({ tags }: Pick<ListedJob, 'tags'>): ReactNode {
  return tags.map((tag) => (
    <span key={tag} className="badge tag">
      {tag}
    </span>
  ));
}
