import type { Authorship } from '../access/author.js';
import type { Kind } from '../kinds.js';
import type { ObjectPath } from '../model/object-path.js';
import type { StoredText } from '../secrets/secret.js';
import type { CatalogModificationEvent, EventType, RecordedEvent } from '../writing/events.js';
import type { PageRequest } from './queries.js';

/** The object that holds this name, or else the one that held it last. Views are tables here. */
export type HistorySubject =
  | { readonly kind: 'catalog' }
  | { readonly kind: 'database'; readonly name: string }
  | { readonly kind: Kind; readonly path: ObjectPath };

/** What a table's history leaves out unless asked. */
export const HISTORY_EXTRAS = ['partitions', 'statistics'] as const;

export const HISTORY_ORDERS = ['oldest', 'newest'] as const;

export interface HistoryRequest extends PageRequest {
  readonly subject: HistorySubject;
  /** Chooses among the objects that have ever had the subject's name. */
  readonly id?: string;
  readonly include?: readonly (typeof HISTORY_EXTRAS)[number][];
  /** Which come first. The oldest do, unless given. */
  readonly order?: (typeof HISTORY_ORDERS)[number];
}

/** An event, with who caused it, when and how. */
export type HistoryEntry<V = string> = CatalogModificationEvent<EventType, V> &
  Authorship & {
    /** Of the commit, so a read at this revision shows the event's result. */
    readonly revision: number;
    readonly eventRevision: number;
    /** ISO 8601, in UTC. */
    readonly timestamp: string;
    readonly statement?: string;
    readonly message?: string;
    readonly overrodeGuard?: boolean;
  };

export function toHistoryEntry({ revision, event, metadata }: RecordedEvent): HistoryEntry<StoredText> {
  const { commitRevision, principal, onBehalfOf, statement, message, overrodeGuard } = metadata;
  const timestamp = new Date(metadata.timestamp).toISOString();
  return {
    revision: commitRevision,
    eventRevision: revision,
    timestamp,
    principal,
    onBehalfOf,
    statement,
    message,
    overrodeGuard,
    ...event,
  };
}
