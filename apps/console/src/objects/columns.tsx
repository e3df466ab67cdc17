import { ChevronRight } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { ROUTES } from '#client';
import { abbreviate, type Column, describeAuthor, hasCode } from '#domain';
import { useCatalogNature } from '../api/catalogs.js';
import { answerOf, useRead } from '../api/reads.js';
import type { Subject } from '../api/subject.js';
import { useColumnDependents } from '../graph/column-dependents.js';
import { Link } from '../place/link.js';
import { usePlace } from '../place/navigation.js';
import { placeOf, pointIn } from '../place/place.js';
import { Breakable } from '../ui/breakable.js';
import { Card } from '../ui/card.js';
import { FilterBox } from '../ui/filter-box.js';
import { formatCount, formatTime } from '../ui/format.js';
import { Grid, usePortion } from '../ui/grid.js';
import { SqlText } from '../ui/sql-text.js';
import { Empty } from '../ui/states.js';
import type { Table } from './definition.js';
import { unfold } from './nested-type.js';

const FILTER_FROM = 20;

/** A nested type up to this long is shown whole while it is folded. */
const SHORT_TYPE = 48;

export function TableColumns({ subject, table }: { readonly subject: Subject; readonly table: Table }): ReactNode {
  const place = usePlace();
  const { hasHistory = false } = useCatalogNature(subject.catalog);
  const read = useRead(ROUTES.blame(subject), pointIn(place, subject.catalog), hasHistory);
  const data = answerOf(read);
  const blames = useMemo(() => new Map(data?.items.map((blame) => [blame.column, blame])), [data]);
  const dependentsOf = useColumnDependents(subject);

  function rolesOf({ name, timeAttribute }: Column): (string | false | undefined)[] {
    if (table.kind === 'VIEW') return [timeAttribute?.toLowerCase()];
    return [
      table.primaryKey?.columns.includes(name) && 'key',
      table.watermark?.column === name && 'rowtime',
      table.partitionKeys.includes(name) && 'partition',
    ];
  }

  function lastChangeOf({ name }: Column): ReactNode {
    // A tracked table is not in the record until its catalog's next sync.
    if (hasCode(read.error, 'not_found')) return <span className="muted">Not recorded</span>;
    if (!data) return <span className="muted">{read.error ? 'Could not be loaded' : 'Loading…'}</span>;
    const blame = blames.get(name);
    return (
      blame && (
        <Link
          className="blame"
          to={{ ...placeOf(subject, place), tab: 'history', to: blame.revision }}
          title={[`${describeAuthor(blame)}, ${formatTime(blame.timestamp)}`, blame.message].filter(Boolean).join(': ')}
        >
          <span className="revision">r{blame.revision}</span> {abbreviate(describeAuthor(blame), 48)}
        </Link>
      )
    );
  }

  return (
    <Columns
      title="Columns"
      columns={table.columns}
      rolesOf={rolesOf}
      extras={{
        'Would break without it': ({ name }) => dependentsOf(name),
        ...(hasHistory && { 'Last change': lastChangeOf }),
      }}
    />
  );
}

interface Props {
  readonly title: string;
  readonly columns: readonly Column[];
  readonly rolesOf?: (column: Column) => (string | false | undefined)[];
  /** More cells for each column, by their headings. */
  readonly extras?: Readonly<Record<string, (column: Column) => ReactNode>>;
}

export function Columns({ title, columns, rolesOf, extras = {} }: Props): ReactNode {
  const [filter, setFilter] = useState('');
  const matching = columns.filter(({ name }) => name.toLowerCase().includes(filter.toLowerCase()));
  const filterBox = (columns.length >= FILTER_FROM || filter !== '') && (
    <FilterBox label={`Filter ${title.toLowerCase()}`} value={filter} onChange={setFilter} />
  );
  return (
    <Card title={title} detail={formatCount(columns.length)} actions={filterBox}>
      {matching.length === 0 ? (
        <Empty title={filter ? 'No column has such a name' : 'None are declared'} />
      ) : (
        <Grid
          label={title}
          headings={['Name', 'Type', 'Comment', ...Object.keys(extras)]}
          items={matching}
          className="columns"
        >
          {(column) => (
            <ColumnRow
              key={column.name}
              column={column}
              depth={0}
              roles={rolesOf?.(column)}
              extras={Object.values(extras).map((cellOf) => cellOf(column))}
            />
          )}
        </Grid>
      )}
    </Card>
  );
}

interface RowProps {
  readonly column: Column;
  readonly depth: number;
  readonly roles?: (string | false | undefined)[];
  readonly extras: readonly ReactNode[];
}

function ColumnRow({ column, depth, roles = [], extras }: RowProps): ReactNode {
  const { name, type, expression, metadata, comment } = column;
  const [isOpen, setOpen] = useState(false);
  const nested = useMemo(() => unfold(type ?? ''), [type]);
  const [members, more] = usePortion(isOpen && nested ? nested.members : []);
  const badges = [
    ...roles,
    expression !== undefined && 'computed',
    metadata && (metadata.virtual ? 'virtual metadata' : 'metadata'),
  ];
  const isOutlined = nested && (isOpen || (type ?? '').length > SHORT_TYPE);
  return (
    <>
      <tr data-nested={depth > 0}>
        <th scope="row">
          <div className="column-name" style={{ paddingLeft: depth * 16 }}>
            {nested && (
              <button
                type="button"
                className="twisty"
                aria-label={`Members of ${name}`}
                aria-expanded={isOpen}
                onClick={() => setOpen(!isOpen)}
              >
                <ChevronRight size={14} />
              </button>
            )}
            <code>
              <Breakable text={name} />
            </code>
            {badges.map(
              (badge) =>
                badge && (
                  <span key={badge} className={badge === 'key' ? 'badge accent' : 'badge'}>
                    {badge}
                  </span>
                ),
            )}
          </div>
        </th>
        <td>
          <code className="type">
            <Breakable text={isOutlined ? nested.outline : (type ?? 'unknown')} />
          </code>
          {expression !== undefined && (
            <code className="derivation">
              <SqlText sql={`AS ${expression}`} />
            </code>
          )}
          {metadata?.key !== undefined && <code className="derivation">from {metadata.key}</code>}
        </td>
        <td className="muted">{comment}</td>
        {extras.map((cell, index) => (
          <td key={index}>{cell}</td>
        ))}
      </tr>
      {members.map((member) => (
        <ColumnRow key={member.name} column={member} depth={depth + 1} extras={extras.map(() => null)} />
      ))}
      {more && (
        <tr>
          <td colSpan={3 + extras.length}>{more}</td>
        </tr>
      )}
    </>
  );
}
