import { type CommitSummary, type EventSummary, isDrop, objectKindOf, printPath } from '#domain';
import { capitalise, counted, describeEventType } from '../ui/format.js';
import { describeKind } from '../ui/kind-icon.js';

const EVENTS_NAMED = 3;

/** A commit in one line. What it drops comes first. */
export function describeCommit({ events, laterDrops = [], eventCount, statement }: CommitSummary): string {
  const all = [...events, ...laterDrops];
  const named = [...all.filter(isDrop), ...all.filter((event) => !isDrop(event))].slice(0, EVENTS_NAMED);
  const undoing = describeUndoing(statement);
  const parts = named.map((event) => {
    const path = printPath(event.database, event.name);
    if (undoing && path && !isDrop(event)) return path;
    return describeEvent(event) + (path && `: ${path}`);
  });
  const rest = eventCount > named.length ? `, and ${counted(eventCount - named.length, 'more event')}` : '';
  return `${undoing ? `${undoing}: ` : ''}${[...new Set(parts)].join('; ')}${rest}`;
}

/** The events of views and materialized tables have the types of a table's. */
export function describeEvent({ type, kind }: EventSummary): string {
  const text = describeEventType(type);
  return kind ? text.replace('Table', capitalise(describeKind(objectKindOf(kind)))) : text;
}

/** The events of a restore or a revert are ordinary ones, so only the statement tells. */
export function describeUndoing(statement = ''): string | undefined {
  const [, reverted] = /^REVERT REVISION (\d+)/.exec(statement) ?? [];
  if (reverted) return `Reverted r${reverted}`;
  if (!/^RESTORE\s/i.test(statement)) return undefined;
  const [, restored] = /\sTO\s+REVISION\s+(\d+)\s*$/i.exec(statement) ?? [];
  return restored ? `Restored to r${restored}` : 'Restored to an earlier time';
}
