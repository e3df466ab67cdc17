import { Workflow } from 'lucide-react';
import type { ReactNode } from 'react';
import { pathTo, ROUTES } from '#client';
import type { DependentJob, Impact, RelatedObject } from '#domain';
import { both, useRead } from '../api/reads.js';
import { type Subject, subjectOf } from '../api/subject.js';
import { JobLink, StateOfJob } from '../jobs/job-link.js';
import { usePlace } from '../place/navigation.js';
import { pointIn } from '../place/place.js';
import { Card } from '../ui/card.js';
import { Grid } from '../ui/grid.js';
import { describeKind } from '../ui/kind-icon.js';
import { Empty, Loaded } from '../ui/states.js';
import { GapList } from './gap-list.js';
import { NodeLink } from './node-link.js';

export default function DependenciesTab({ subject }: { readonly subject: Subject }): ReactNode {
  const point = pointIn(usePlace(), subject.catalog);
  const canUse = subject.kind === 'table';
  const dependents = useRead(ROUTES.impact(subject, 'dependents'), point);
  const dependencies = useRead(ROUTES.impact(subject, 'dependencies'), point, canUse);
  return canUse ? (
    <Loaded read={both(dependents, dependencies)}>{([users, used]) => <Lists users={users} used={used} />}</Loaded>
  ) : (
    <Loaded read={dependents}>{(users) => <Lists users={users} used={{ items: [] }} />}</Loaded>
  );
}

function Lists({ users, used }: Readonly<Record<'users' | 'used', Impact>>): ReactNode {
  if (users.items.length + used.items.length === 0 && !users.unknown && !users.hidden) {
    return (
      <Empty title="It uses nothing, and nothing uses it" icon={Workflow}>
        <p>This covers views, materialized tables, functions, and the jobs that have been pushed or reported.</p>
      </Empty>
    );
  }
  return (
    <>
      <div className="side-by-side">
        <Related title="Uses" items={used.items.filter((item) => item.kind !== 'job')} />
        <Related title="Used by" items={users.items.filter((item) => item.kind !== 'job')} />
      </div>
      <Jobs items={users.items.filter((item) => item.kind === 'job')} />
      <GapList gaps={users} />
    </>
  );
}

function Jobs({ items }: { readonly items: readonly DependentJob[] }): ReactNode {
  if (items.length === 0) return null;
  return (
    <Card title="Jobs">
      <Grid label="Jobs" headings={['Name', 'State', 'Owner', 'Steps away']} items={items} className="jobs">
        {({ name, state, owner, depth }) => (
          <tr key={name}>
            <th scope="row">
              <JobLink name={name} />
            </th>
            <td>
              <StateOfJob state={state} />
            </td>
            <td className="muted">{owner}</td>
            <td>{depth}</td>
          </tr>
        )}
      </Grid>
    </Card>
  );
}

function Related({ title, items }: { readonly title: string; readonly items: readonly RelatedObject[] }): ReactNode {
  if (items.length === 0) return null;
  return (
    <Card title={title}>
      <Grid label={title} headings={['Name', 'Kind', 'Steps away']} items={items}>
        {(item) => (
          <tr key={pathTo(subjectOf(item))}>
            <th scope="row">
              <NodeLink node={item} /> {item.id === undefined && <span className="badge">not in the log</span>}
            </th>
            <td className="muted">{describeKind(item.kind)}</td>
            <td>{item.depth}</td>
          </tr>
        )}
      </Grid>
    </Card>
  );
}
