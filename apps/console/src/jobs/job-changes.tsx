import { useQueries } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { ROUTES } from '#client';
import {
  type CatalogDiff,
  type DescribedJob,
  type DiffItem,
  hasCode,
  type JobTableName,
  type LineageGraph,
} from '#domain';
import { type Outcome, reading, useRead } from '../api/reads.js';
import { pathOf, subjectOf } from '../api/subject.js';
import { Changes, countChanges } from '../history/changes.js';
import { Link } from '../place/link.js';
import { usePlace } from '../place/navigation.js';
import { placeOf, pointIn } from '../place/place.js';
import { Card } from '../ui/card.js';
import { counted, formatTime } from '../ui/format.js';
import { Failure, Loaded, Loading, Note } from '../ui/states.js';
import { type Baseline, baselineOf } from './baseline.js';

export function JobChanges({ job }: { readonly job: DescribedJob }): ReactNode {
  const graph = useRead(ROUTES.graph({ job: job.name }), pointIn(usePlace()));
  const baseline = baselineOf(job);
  if (!baseline) {
    return (
      <Card title="Changed since it was planned">
        <p className="aside">Flink has not reported what a run was planned on, so there is nothing to compare with.</p>
      </Card>
    );
  }
  return (
    <Card title={`Changed since it was ${baseline.run ? 'planned' : 'pushed'}`} detail={formatTime(baseline.time)}>
      <Loaded read={graph}>{(found) => <Diffs job={job.name} baseline={baseline} graph={found} />}</Loaded>
    </Card>
  );
}

/** The stored tables that the job reads or writes, those under its views, and those on its datasets, by their present names. */
function tablesOf({ nodes, edges, focus }: LineageGraph): JobTableName[] {
  const kinds = new Map(nodes.map(({ id, kind }) => [id, kind]));
  const sourcesOf = (id?: string): string[] => edges.flatMap(({ from, to }) => (to === id ? from : []));
  const neighboursOf = (id?: string): string[] => [
    ...sourcesOf(id),
    ...edges.flatMap(({ from, to }) => (from === id ? to : [])),
  ];
  const used = new Set(neighboursOf(focus));
  for (const id of used) {
    const behind = kinds.get(id) === 'view' ? sourcesOf(id) : kinds.get(id) === 'dataset' ? neighboursOf(id) : [];
    for (const other of behind) used.add(other);
  }
  return nodes.flatMap(({ id, catalog, database, name, job }) =>
    used.has(id) && catalog !== undefined && database !== undefined && job === undefined
      ? { catalog, database, name }
      : [],
  );
}

interface Props {
  readonly job: string;
  readonly baseline: Baseline;
  readonly graph: LineageGraph;
}

function Diffs({ job, baseline: { time, run }, graph }: Props): ReactNode {
  const place = usePlace();
  const tables = tablesOf(graph);
  const used = graph.hidden ? 'that it uses and you may read' : 'that it uses';
  const reads = useQueries({
    queries: tables.map((table) => {
      const fromRevision = run?.revisions?.[table.catalog];
      const { asOf: to, revision: toRevision } = pointIn(place, table.catalog);
      const from = fromRevision === undefined ? time : undefined;
      return reading(ROUTES.diff(subjectOf(table)), { from, fromRevision, to, toRevision });
    }),
  });
  if (tables.length === 0) return <p className="aside">No table of this server {used} can be compared.</p>;
  if (reads.some(({ isPending }) => isPending)) return <Loading />;
  const isSame = ({ data, error }: Outcome<CatalogDiff>): boolean =>
    !error && !data?.formerHolder && ownItems(data).length === 0;
  const same = reads.filter(isSame).length;
  // A renamed table is among them under both of its names.
  const ids = reads.map(({ data }) => ownItems(data)[0]?.id);
  const isRepeated = (index: number): boolean => ids[index] !== undefined && ids.indexOf(ids[index]) < index;
  // A job is judged as a whole, so each changed table's diff may give the same reason, whichever table is at fault.
  const breakages = reads.flatMap(
    ({ data }) => data?.items.filter(({ kind, id }) => kind === 'job' && id === job) ?? [],
  );
  const reasons = new Set(breakages.flatMap((item) => item.reasons.map(({ message }) => message)));
  return (
    <>
      {reasons.size > 0 && (
        <div className="table-diff">
          <Note tone="danger">{[...reasons].join('\n')}</Note>
        </div>
      )}
      {tables.map((table, index) => {
        const read = reads[index];
        return (
          read && !isSame(read) && !isRepeated(index) && <TableDiff key={pathOf(table)} table={table} read={read} />
        );
      })}
      {same > 0 && (
        <p className="aside unchanged">
          Nothing has changed in {counted(same, same < reads.length ? 'other table' : 'table')} {used}.
        </p>
      )}
    </>
  );
}

/** A diff also lists what the change breaks. */
function ownItems(diff: CatalogDiff | undefined): DiffItem[] {
  return diff?.items.filter(({ change }) => change !== 'broken') ?? [];
}

function TableDiff({
  table,
  read: { data, error, refetch },
}: {
  readonly table: JobTableName;
  readonly read: Outcome<CatalogDiff>;
}): ReactNode {
  const place = usePlace();
  const items = ownItems(data);
  const former = data?.formerHolder === undefined ? undefined : { ...subjectOf(table), id: data.formerHolder };
  const hasNoPast = hasCode(error, 'unsupported') || hasCode(error, 'not_found');
  return (
    <section className="table-diff">
      <header>
        <h3>{pathOf(table)}</h3>
        {items.length > 0 && <span className="muted">{former ? 'replaced' : countChanges(items)}</span>}
        {!error && <Link to={{ ...placeOf(subjectOf(table), place), tab: 'history' }}>See who changed it</Link>}
      </header>
      {error &&
        (hasNoPast ? <Note>It cannot be compared. {error.message}</Note> : <Failure error={error} retry={refetch} />)}
      {former && (
        <Note tone="warning">
          Another table had this name then, and has since been dropped or renamed.{' '}
          <Link to={{ ...placeOf(former, place), tab: 'history' }}>See what became of it</Link>
        </Note>
      )}
      {items.length > 0 && <Changes items={items} catalog={table.catalog} />}
    </section>
  );
}
