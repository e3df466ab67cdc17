import { type ReactNode, useMemo } from 'react';
import { ROUTES } from '#client';
import { type DiffItem, quoteName, quoteString } from '#domain';
import { both, type Outcome, useRead } from '../api/reads.js';
import type { Subject } from '../api/subject.js';
import { Card } from '../ui/card.js';
import { counted } from '../ui/format.js';
import { Grid } from '../ui/grid.js';
import { SqlText } from '../ui/sql-text.js';
import { Loaded } from '../ui/states.js';
import { pairLines } from './line-pairs.js';

export interface Side {
  readonly revision: number;
  /** Absent if it did not exist then. */
  readonly subject?: Subject;
}

interface Props {
  readonly from: Side;
  readonly to: Side;
  readonly items: readonly DiffItem[];
}

function useDdl({ subject, revision }: Side): Outcome<{ sql: string }> {
  const read = useRead(subject ? ROUTES.ddl(subject) : { path: '' }, { revision }, subject !== undefined);
  return subject ? read : { data: { sql: '' }, error: null, refetch: read.refetch };
}

/** How the line of DDL starts that an item is about. */
const LINE_STARTS: Partial<Record<DiffItem['kind'], (part: string) => string>> = {
  column: quoteName,
  option: quoteString,
  'primary-key': () => 'CONSTRAINT',
  watermark: () => 'WATERMARK',
  partitioning: () => 'PARTITIONED',
};

const FIRST_TOKEN = /`(?:[^`]|``)*`|'(?:[^']|'')*'|\w+/;

export function DdlDiff({ from, to, items }: Props): ReactNode {
  const [before, after] = [useDdl(from), useDdl(to)];
  const [left = '', right = ''] = [before.data?.sql, after.data?.sql];
  const rows = useMemo(() => pairLines(left, right), [left, right]);
  const breaking = new Set(items.map(({ breaking, kind, part = '' }) => breaking && LINE_STARTS[kind]?.(part)));
  const breaks = (line?: string): boolean => breaking.has(FIRST_TOKEN.exec(line ?? '')?.[0] ?? '');

  return (
    <Card title="Side by side">
      <Loaded read={both(before, after)}>
        {() => (
          <Grid label="Side by side" headings={[headingOf(from), headingOf(to)]} items={rows} className="diff">
            {(row, index) =>
              typeof row === 'number' ? (
                <tr key={index}>
                  <td colSpan={2} className="fold">
                    {counted(row, 'equal line')}
                  </td>
                </tr>
              ) : (
                <tr key={index}>
                  <Line
                    text={row.left}
                    as={row.isChanged ? 'del' : 'span'}
                    breaks={row.isChanged && !breaks(row.right) && breaks(row.left)}
                  />
                  <Line
                    text={row.right}
                    as={row.isChanged ? 'ins' : 'span'}
                    breaks={row.isChanged && breaks(row.right)}
                  />
                </tr>
              )
            }
          </Grid>
        )}
      </Loaded>
    </Card>
  );
}

function headingOf({ revision, subject }: Side): string {
  return subject ? `At revision ${revision}` : 'Did not exist';
}

interface LineProps {
  readonly text?: string;
  readonly as: 'del' | 'ins' | 'span';
  readonly breaks: boolean;
}

function Line({ text, as: Tag, breaks }: LineProps): ReactNode {
  if (text === undefined) return <td className="absent" />;
  return (
    <td className={Tag}>
      {breaks && <span className="badge breaking">breaking</span>}
      <Tag>
        <SqlText sql={text} />
      </Tag>
    </td>
  );
}
