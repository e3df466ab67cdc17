import type { Authorship } from '../access/author.js';
import { databaseOfEvent } from '../access/needs.js';
import type { TableKind } from '../model/table.js';
import type { CatalogModificationEvent, EventType } from '../writing/events.js';

/** How many of a commit's events its summary names. */
export const SUMMARISED_EVENTS = 10;

export interface EventSummary {
  readonly type: EventType;
  readonly database?: string;
  /** Of the table, function or model, after the event. */
  readonly name?: string;
  /** Of a table whose definition or name the event changes. */
  readonly kind?: TableKind;
}

/** A commit, as far as the caller may see its events. */
export interface CommitSummary extends Authorship {
  /** Of its last event, so a read at this revision shows its result. */
  readonly revision: number;
  readonly firstRevision: number;
  /** ISO 8601, in UTC. */
  readonly timestamp: string;
  /** Of its first event. An atomic script has further ones. */
  readonly statement?: string;
  readonly message?: string;
  readonly overrodeGuard?: boolean;
  readonly eventCount: number;
  /** The first few. */
  readonly events: readonly EventSummary[];
  /** The first few of its further events that drop something, so that no long script hides a drop. */
  readonly laterDrops?: readonly EventSummary[];
}

export interface CatalogCommit extends CommitSummary {
  readonly catalog: string;
}

/** Of a catalog, a database or an object in one. Partitions come and go every day. */
export function isDrop({ type }: { readonly type: EventType }): boolean {
  return type.endsWith('Dropped') && type !== 'PartitionDropped';
}

export function summariseEvent(event: CatalogModificationEvent): EventSummary {
  const path = 'to' in event ? event.to : 'path' in event ? event.path : undefined;
  const kind = 'table' in event ? event.table.kind : 'kind' in event ? event.kind : undefined;
  return { type: event.type, database: databaseOfEvent(event), name: path?.name, kind };
}
