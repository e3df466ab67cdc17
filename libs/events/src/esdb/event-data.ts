import { binaryEvent, type EventData, jsonEvent, type JSONType, type RecordedEvent } from '@eventstore/db-client';
import type { LogEntry, StoredEntry } from '../log/event-log.js';

// The client hands over JSON only as parsed values, never as the stored bytes. So text is stored as JSON when
// printing its parsed value gives the same bytes, as it does for all that the codec writes uncompressed.
// Other data is stored as binary, and other metadata inside a JSON string.

export function eventDataOf({ id, type, data, metadata: text }: LogEntry): EventData {
  const parsedMetadata = parseIfExact(Buffer.from(text));
  const metadata = typeof parsedMetadata === 'object' ? parsedMetadata : text;
  const parsed = parseIfExact(data);
  return parsed === undefined
    ? binaryEvent({ id, type, data, metadata })
    : jsonEvent({ id, type, data: parsed, metadata });
}

export function entryOf({ id, type, revision, isJson, data, metadata }: RecordedEvent): StoredEntry {
  return {
    id,
    type,
    revision: Number(revision),
    data: isJson ? printed(data) : new Uint8Array(data),
    metadata: typeof metadata === 'string' ? metadata : JSON.stringify(metadata ?? {}),
  };
}

function parseIfExact(bytes: Uint8Array): JSONType | undefined {
  try {
    const value = JSON.parse(new TextDecoder().decode(bytes)) as JSONType | null;
    return value !== null && Buffer.compare(printed(value), bytes) === 0 ? value : undefined;
  } catch {
    return undefined;
  }
}

function printed(value: unknown): Uint8Array {
  return new TextEncoder().encode(JSON.stringify(value));
}
