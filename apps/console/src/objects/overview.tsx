import { Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import { MASK, type Options, queryOf, type StartMode } from '#domain';
import type { Subject } from '../api/subject.js';
import { Card, Facts } from '../ui/card.js';
import { Grid } from '../ui/grid.js';
import { SqlBlock, SqlText } from '../ui/sql-text.js';
import { Columns, TableColumns } from './columns.js';
import { Contents } from './contents.js';
import { type Definition, isTable, type Table } from './definition.js';

export function Overview({
  subject,
  definition,
}: {
  readonly subject: Subject;
  readonly definition: Definition;
}): ReactNode {
  const query = isTable(definition) ? queryOf(definition) : undefined;
  return (
    <>
      {subject.name === undefined && <Contents subject={subject} />}
      {isTable(definition) && <TableColumns subject={subject} table={definition} />}
      {query !== undefined && (
        <Card title="Query">
          <SqlBlock sql={query} label="Query" />
        </Card>
      )}
      {'inputs' in definition && (
        <>
          <Columns title="Inputs" columns={definition.inputs} />
          <Columns title="Outputs" columns={definition.outputs} />
        </>
      )}
      <div className="side-by-side">
        {isTable(definition) && <Layout table={definition} />}
        {'className' in definition && (
          <Card title="Implementation">
            <Facts
              facts={[
                ['Class', code(definition.className)],
                ['Language', definition.language],
                ['Resources', code(definition.resources.map(({ type, uri }) => `${type} ${uri}`).join('\n'))],
              ]}
            />
          </Card>
        )}
        <OptionsCard options={definition.options} />
      </div>
    </>
  );
}

function code(text: string | undefined): ReactNode {
  return text ? <code>{text}</code> : undefined;
}

function startModeText({ kind, interval, timestamp }: StartMode): string {
  return [kind, interval?.interval, interval?.unit, timestamp].filter((part) => part !== undefined).join(' ');
}

function Layout({ table }: { readonly table: Table }): ReactNode {
  if (table.kind === 'VIEW') return null;
  const { primaryKey, immutableColumns, watermark, partitionKeys, distribution, indexes } = table;
  const refresh = 'refresh' in table ? table.refresh : undefined;
  const none = <span className="muted">None</span>;
  const buckets = distribution?.buckets === undefined ? '' : `into ${distribution.buckets} buckets`;
  return (
    <Card title="Keys and time">
      <Facts
        facts={[
          ['Primary key', code(primaryKey?.columns.join(', ')) ?? none],
          [
            'Watermark',
            watermark ? (
              <code key="watermark">
                {watermark.column} <SqlText sql={`AS ${watermark.expression}`} />
              </code>
            ) : (
              none
            ),
          ],
          ['Partitioned by', code(partitionKeys.join(', ')) ?? none],
          [
            'Distributed',
            code(distribution && [distribution.kind, distribution.keys.join(', '), buckets].filter(Boolean).join(' ')),
          ],
          ['Immutable columns', code(immutableColumns?.columns.join(', '))],
          ['Indexes', code(indexes?.map(({ name, columns }) => `${name} (${columns.join(', ')})`).join('\n'))],
          ['Start mode', refresh?.startMode && startModeText(refresh.startMode)],
          ['Freshness', refresh?.freshness && `${refresh.freshness.interval} ${refresh.freshness.unit}`],
          ['Refresh', refresh && `${refresh.mode ?? refresh.logicalMode}, ${refresh.status}`],
        ]}
      />
    </Card>
  );
}

export function OptionsCard({ options }: { readonly options: Options }): ReactNode {
  const entries = Object.entries(options);
  if (entries.length === 0) return null;
  return (
    <Card title="Options">
      <Grid label="Options" headings={['Key', 'Value']} items={entries} className="options">
        {([key, value]) => (
          <tr key={key}>
            <th scope="row">
              <code>{key}</code>
            </th>
            <td>
              <code>{value}</code>{' '}
              {value.includes(MASK) && (
                <span className="badge">
                  <Lock size={11} />
                  masked
                </span>
              )}
            </td>
          </tr>
        )}
      </Grid>
    </Card>
  );
}
