import type { StoredText } from '../secrets/secret.js';
import type { CatalogModificationEvent, EventType, RecordedEvent } from '../writing/events.js';
import type { HistoryEntry } from './history.js';

interface Provenance {
  readonly catalog: string;
  readonly revision: number;
  readonly commitRevision: number;
  readonly principal: string;
  readonly statement?: string;
  readonly message?: string;
}

/** An event as the feed shows it: a CloudEvent 1.0 in JSON. */
export type CatalogCloudEvent<V = string> = {
  [T in EventType]: {
    readonly specversion: '1.0';
    readonly id: string;
    readonly source: string;
    readonly type: `annalog.${T}`;
    readonly time: string;
    readonly datacontenttype: 'application/json';
    readonly data: Provenance & Omit<CatalogModificationEvent<T, V>, 'type'>;
  };
}[EventType];

export function toCloudEvent(logId: string, catalog: string, recorded: RecordedEvent): CatalogCloudEvent<StoredText> {
  const { revision } = recorded;
  const { type, ...fields } = recorded.event;
  const { commitRevision, timestamp, principal, statement, message } = recorded.metadata;
  return {
    specversion: '1.0',
    id: `${catalog}/${revision}`,
    source: `urn:annalog:log:${logId}`,
    type: `annalog.${type}`,
    time: new Date(timestamp).toISOString(),
    datacontenttype: 'application/json',
    data: { catalog, revision, commitRevision, principal, statement, message, ...fields },
  } as CatalogCloudEvent<StoredText>;
}

export function historyEntryOf({ type, time, data }: CatalogCloudEvent): HistoryEntry {
  const { catalog, revision, commitRevision, ...fields } = data;
  const when = { revision: commitRevision, eventRevision: revision, timestamp: time };
  return { ...when, type: type.slice('annalog.'.length), ...fields } as HistoryEntry;
}
