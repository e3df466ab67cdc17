import { createHash } from 'node:crypto';
import { type AnnalogError, invalid, secretsIn } from '#domain';
import { linesIn, NEWLINE } from '../lines.js';
import { decode } from '../log/codec.js';
import { sizeOf, type StoredEntry } from '../log/event-log.js';
import { BACKUP_FORMAT, BACKUP_VERSION, type BackupHeader, type EntryLine, lineOf } from './backup-format.js';

const ENTRY_TEXTS = ['stream', 'id', 'type', 'metadata', 'data'] as const;

export interface Progress {
  /** In events. */
  readonly done: number;
  readonly of: number;
}

export interface BackupSummary extends BackupHeader {
  readonly sha256: string;
}

export interface CheckedBackup extends BackupSummary {
  /** Of the keys that its secrets are sealed with. */
  readonly keyIds: readonly string[];
  readonly largestEntryBytes: number;
}

type Visitor = (stream: string, entry: StoredEntry, progress: Progress) => void | Promise<void>;

/** Hands over each entry in turn. The backup is known to be whole only when this resolves. */
export async function readBackup(bytes: AsyncIterable<Uint8Array>, visit: Visitor): Promise<BackupSummary> {
  const hash = createHash('sha256');
  const nextRevisions = new Map<string, number>();
  let header: BackupHeader | undefined;
  let sha256: string | undefined;
  let events = 0;

  for await (const line of linesIn(bytes)) {
    if (sha256 !== undefined) throw damaged('there is more after its last line');
    if (!header) {
      header = readHeader(line);
    } else if (line.at(-1) !== NEWLINE) {
      break;
    } else if (events < header.entries) {
      const { stream, data, ...entry } = readEntry(line, events + 2);
      if (entry.revision !== (nextRevisions.get(stream) ?? 0)) throw damaged(`line ${events + 2} is out of order`);
      nextRevisions.set(stream, entry.revision + 1);
      await visit(stream, { ...entry, data: Buffer.from(data, 'base64') }, { done: ++events, of: header.entries });
    } else {
      sha256 = hash.copy().digest('hex');
      if (line.toString() !== lineOf({ sha256 })) throw damaged('its checksum does not match');
    }
    hash.update(line);
  }
  if (!header) throw notABackup();
  if (sha256 === undefined) throw invalid(`The backup is cut off, after ${events} of ${header.entries} events.`);
  return { ...header, sha256 };
}

/** Reads a backup to its end, and makes sure that this release understands every event in it. */
export async function checkBackup(
  bytes: AsyncIterable<Uint8Array>,
  report: (progress: Progress) => void,
): Promise<CheckedBackup> {
  const keyIds = new Set<string>();
  let largestEntryBytes = 0;
  let unreadable: Error | undefined;
  const summary = await readBackup(bytes, (stream, entry, progress) => {
    largestEntryBytes = Math.max(largestEntryBytes, sizeOf(entry));
    try {
      for (const { keyId } of secretsIn(decode<object>(stream, entry).event)) keyIds.add(keyId);
    } catch (error) {
      // The checksum goes first, so that a damaged file is not blamed on the log or the release.
      unreadable ??= error as Error;
    }
    report(progress);
  });
  if (unreadable) throw unreadable;
  return { ...summary, keyIds: [...keyIds].sort(), largestEntryBytes };
}

function readHeader(line: Buffer): BackupHeader {
  const header = fieldsOf(line);
  if (header.format !== BACKUP_FORMAT) throw notABackup();
  if (header.version !== BACKUP_VERSION) {
    throw invalid(`The backup has version ${String(header.version)}, which this release cannot read. Upgrade Annalog.`);
  }
  if (!Number.isSafeInteger(header.entries)) throw damaged('its first line cannot be read');
  return header as unknown as BackupHeader;
}

function readEntry(line: Buffer, lineNumber: number): EntryLine {
  const fields = fieldsOf(line);
  if (ENTRY_TEXTS.some((name) => typeof fields[name] !== 'string')) throw damaged(`line ${lineNumber} is no event`);
  return fields as unknown as EntryLine;
}

function fieldsOf(line: Buffer): Record<string, unknown> {
  try {
    return (JSON.parse(line.toString()) ?? {}) as Record<string, unknown>;
  } catch {
    return {};
  }
}

function notABackup(): AnnalogError {
  return invalid('This is not a file that "annalog backup" wrote. If it is compressed, unpack it first.');
}

function damaged(how: string): AnnalogError {
  return invalid(`The backup is damaged or has been altered: ${how}.`);
}
