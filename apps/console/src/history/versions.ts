import { type CommitSummary, type HistoryEntry, type TableKind } from '#domain';
import type { Subject } from '../api/subject.js';
import { capitalise, describeEventType } from '../ui/format.js';
import { describeCommit, describeEvent, describeUndoing } from './describe-commit.js';

/** A subject as one commit left it. */
export interface Version extends Pick<
  CommitSummary,
  'revision' | 'timestamp' | 'principal' | 'onBehalfOf' | 'statement' | 'message'
> {
  readonly summary: string;
  /** A revision that reads the state before the commit. */
  readonly previous: number;
  /** By its name before and after the commit. Absent where it did not exist. */
  readonly before?: Subject;
  readonly after?: Subject;
  /** For a catalog's version: the one database that its commit is seen to change. */
  readonly within?: string;
}

export function versionOfCommit(commit: CommitSummary, catalog: Subject): Version {
  const has = (type: string): boolean =>
    [...commit.events, ...(commit.laterDrops ?? [])].some((event) => event.type === type);
  const [first, ...others] = commit.events.map(({ database }) => database);
  return {
    ...commit,
    within: others.every((other) => other === first) ? first : undefined,
    summary: describeCommit(commit),
    previous: commit.firstRevision - 1,
    before: has('CatalogCreated') ? undefined : catalog,
    after: has('CatalogDropped') ? undefined : catalog,
  };
}

/** `entries` are newest first. Those of one commit make one version. */
export function versionsOf(entries: readonly HistoryEntry[], subject: Subject): Version[] {
  const versions: Version[] = [];
  for (const entry of entries) {
    const { revision, timestamp, principal, onBehalfOf, statement, message, type } = entry;
    const [from, to] = 'from' in entry ? [entry.from, entry.to] : 'path' in entry ? [entry.path, entry.path] : [];
    const later = versions.at(-1)?.revision === revision ? versions.pop() : undefined;
    versions.push({
      revision,
      timestamp,
      principal,
      onBehalfOf,
      message,
      statement: [...new Set([statement, later?.statement])].filter(Boolean).join(';\n') || undefined,
      summary: describeUndoing(statement) ?? [describeEntry(entry), later?.summary].filter(Boolean).join('; '),
      previous: entry.eventRevision - 1,
      before: type.endsWith('Created') ? undefined : { ...subject, ...from },
      after: later ? later.after : type.endsWith('Dropped') ? undefined : { ...subject, ...to },
    });
  }
  return versions;
}

const CHANGES_NAMED = 2;

type Change = NonNullable<Extract<HistoryEntry, { type: 'TableAltered' }>['changes']>[number];

function describeEntry(entry: HistoryEntry): string {
  if ('from' in entry) return `Renamed from ${entry.from.name} to ${entry.to.name}`;
  const changes: readonly Change[] = ('changes' in entry && entry.changes) || [];
  const kind: TableKind | undefined = 'table' in entry ? entry.table.kind : 'kind' in entry ? entry.kind : undefined;
  if (changes.length === 0) return describeEvent({ type: entry.type, kind });
  const rest = changes.length > CHANGES_NAMED ? `, and ${changes.length - CHANGES_NAMED} more` : '';
  return capitalise(changes.slice(0, CHANGES_NAMED).map(describeChange).join(', ') + rest);
}

function describeChange(change: Change): string {
  if (change.type === 'modifyColumnName') return `rename column ${change.name} to ${change.newName}`;
  const what =
    'column' in change ? change.column.name : 'key' in change ? change.key : 'name' in change ? change.name : '';
  return `${describeEventType(change.type)} ${what ?? ''}`.trim();
}
