import { Equal, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { abbreviate, type Column, type DiffItem, OBJECT_KINDS } from '#domain';
import { ChangeLink } from '../graph/change-link.js';
import { Breakable } from '../ui/breakable.js';
import { counted } from '../ui/format.js';
import { Grid } from '../ui/grid.js';
import { describeKind } from '../ui/kind-icon.js';
import { Empty } from '../ui/states.js';

const VALUE_LENGTH = 400;

export function countChanges(items: readonly DiffItem[]): string {
  return `${counted(items.length, 'change')}, ${items.filter(({ breaking }) => breaking).length || 'none'} breaking`;
}

interface Props {
  readonly items: readonly DiffItem[];
  /** With it, a column links to its lineage and a job to its page. */
  readonly catalog?: string;
}

export function Changes({ items, catalog }: Props): ReactNode {
  if (items.length === 0) return <Empty title="No definition differs" icon={Equal} />;
  // Only a portion is shown at first, and that must hold what breaks.
  const sorted = items.toSorted((a, b) => Number(b.breaking) - Number(a.breaking));
  return (
    <Grid label="Changes" headings={['What', 'Before', 'After']} items={sorted} className="changes">
      {(item, index) => (
        <tr key={index} data-breaking={item.breaking}>
          <th scope="row">
            <div className="change">
              <span className={`badge ${item.change}`}>{item.change}</span>
              <span className="muted">{describeKind(item.kind)}</span>
              <code>
                <Breakable text={item.path} />
              </code>
              {catalog !== undefined && <ChangeLink item={item} catalog={catalog} />}
            </div>
            {item.reasons.map(({ message }, at) => (
              <p key={at} className="reason">
                <TriangleAlert size={13} />
                <span>
                  <strong>Breaking.</strong> <Breakable text={message} />
                </span>
              </p>
            ))}
          </th>
          <Value text={item.change === 'renamed' ? item.previousPath : describeValue(item, item.before)} />
          <Value text={item.change === 'renamed' ? item.path : describeValue(item, item.after)} />
        </tr>
      )}
    </Grid>
  );
}

function Value({ text }: { readonly text?: string }): ReactNode {
  return (
    <td>{text === undefined ? <span className="muted">—</span> : <code>{abbreviate(text, VALUE_LENGTH)}</code>}</td>
  );
}

function describeValue({ kind, change }: DiffItem, value: unknown): string | undefined {
  if (value === undefined) return undefined;
  if (change === 'moved') return `position ${Number(value) + 1}`;
  if (kind === 'column')
    return describeColumn(change === 'altered' ? (value as Column) : { ...(value as Column), comment: undefined });
  if (!(OBJECT_KINDS as readonly string[]).includes(kind)) return plainly(value);
  const { columns } = value as { columns?: readonly Column[] };
  return columns ? counted(columns.length, 'column') : describeKind(kind);
}

function describeColumn({ type, expression, metadata, comment }: Column): string {
  const source = metadata && ['METADATA', metadata.key && `FROM '${metadata.key}'`, metadata.virtual && 'VIRTUAL'];
  return [type, expression && `AS ${expression}`, ...(source ?? []), comment && `'${comment}'`]
    .filter(Boolean)
    .join(' ');
}

function plainly(value: unknown): string {
  if (Array.isArray(value)) return value.map(plainly).join(', ');
  if (typeof value !== 'object' || value === null) return String(value);
  return Object.entries(value)
    .map(([key, part]) => `${key}: ${plainly(part)}`)
    .join('\n');
}
