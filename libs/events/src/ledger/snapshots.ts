import { createHash, randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { mkdir, readdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import {
  type CatalogModificationEvent,
  type CatalogState,
  contentsOf,
  eventOf,
  evolve,
  type ObjectPath,
  parsePartitionName,
  parseSealed,
  type Rename,
  stringifySealed,
  withRenames,
} from '#domain';
import { linesIn } from '../lines.js';
import type { CatalogLog } from '../log/catalog-log.js';
import type { Masking } from '../masking/masking.js';
import type { RememberedCommit } from './idempotency-memory.js';
import { type Checkpoint, emptyLedger, type Ledger } from './ledger.js';
import { type FlatTable, flatten, fromFlat } from './packed-columns.js';

/** Raise it when the entries or `CatalogState` change. Older files are then ignored, and pruned. */
const FORMAT = 4;

/** A snapshot is the shortest history that gives the same ledger, so `evolve` is most of what it takes to load one. */
type Entry =
  | { event: CatalogModificationEvent; revision: number }
  | { tableId: string; path: ObjectPath; table: FlatTable; revision: number }
  | { name: string; renames: Rename[] }
  | { key: RememberedCommit }
  | { head: Checkpoint };

/** Each line is a list of entries, which ends once it is this long. */
const LINE_CHARACTERS = 64 * 1024;

/** Ledgers saved in a local folder, to spare a writer the replay. Deleting them changes no answer. */
export class Snapshots {
  constructor(
    private readonly folder: string,
    private readonly log: CatalogLog,
  ) {}

  /** A snapshot that is missing, damaged, of another log or of another masking is as good as none. */
  async load(catalog: string): Promise<Ledger> {
    const empty = emptyLedger(catalog, await this.log.maskings.recent());
    const saved = await this.read(empty).catch(() => undefined);
    return saved && (await this.log.holds(catalog, saved.head)) ? saved : empty;
  }

  /** The ledger is immutable, so writes go on meanwhile. */
  save(ledger: Ledger): Promise<void> {
    return this.writeEntries(fileNameOf(ledger), ledger.masking, entriesOf(ledger));
  }

  /** The file appears whole, or not at all. */
  async writeEntries(name: string, masking: Masking, entries: Iterable<object>): Promise<void> {
    const file = join(this.folder, name + endingOf(masking));
    const draft = `${file}.${randomUUID()}`;
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    try {
      await pipeline(linesOf(entries), createGzip({ level: 1 }), createWriteStream(draft));
      await rename(draft, file);
    } finally {
      await rm(draft, { force: true });
    }
    await this.prune();
  }

  /** It fails if the file is missing or damaged. `take` gets what `writeEntries` was given under this name. */
  async readEntries(name: string, masking: Masking, take: (entry: never) => void): Promise<void> {
    const text = createGunzip({ chunkSize: 2 * LINE_CHARACTERS });
    const fold = async (): Promise<void> => {
      for await (const line of linesIn(text)) for (const entry of parseSealed(line.toString()) as never[]) take(entry);
    };
    const file = createReadStream(join(this.folder, name + endingOf(masking)));
    await Promise.all([pipeline(file, text), fold()]).finally(() => text.destroy());
  }

  /** Removes those of another format or masking, which may hold what is hidden today. */
  async prune(): Promise<void> {
    const ending = endingOf(await this.log.maskings.recent());
    const files = await readdir(this.folder).catch(() => []);
    for (const file of files) if (!file.includes(ending)) await rm(join(this.folder, file), { force: true });
  }

  private async read(empty: Ledger): Promise<Ledger | undefined> {
    let { state, keys } = empty;
    let head: Checkpoint | undefined;
    await this.readEntries(fileNameOf(empty), empty.masking, (entry: Entry) => {
      if ('revision' in entry) state = evolve(state, eventIn(entry), entry.revision);
      else if ('renames' in entry) state = withRenames(state, entry.name, entry.renames);
      else if ('key' in entry) keys = keys.with(entry.key);
      else head = entry.head;
    });
    return head && { ...empty, head, state, keys };
  }
}

function fileNameOf({ state }: Ledger): string {
  return createHash('sha256').update(state.name).digest('hex');
}

function endingOf({ version }: Masking): string {
  return `.v${FORMAT}.${version}.jsonl.gz`;
}

function eventIn(entry: Extract<Entry, { revision: number }>): CatalogModificationEvent {
  if ('event' in entry) return entry.event;
  return { type: 'TableCreated', tableId: entry.tableId, path: entry.path, table: fromFlat(entry.table) };
}

function* linesOf(entries: Iterable<object>): Generator<string> {
  let list = '';
  for (const entry of entries) {
    list += (list && ',') + stringifySealed(entry);
    if (list.length < LINE_CHARACTERS) continue;
    yield `[${list}]\n`;
    list = '';
  }
  if (list) yield `[${list}]\n`;
}

function* entriesOf({ head, state, keys }: Ledger): Generator<Entry> {
  yield* creations(state);
  for (const [name, renames] of state.renames ?? []) yield { name, renames: [...renames] };
  for (const key of keys.commits) yield { key };
  yield { head };
}

function* creations(state: CatalogState): Generator<Entry> {
  const { catalog, databases } = state;
  if (!catalog) return;
  const { id: catalogId, revision, definition: descriptor } = catalog;
  yield { revision, event: { type: 'CatalogCreated', catalogId, descriptor } };

  for (const [database, { id, revision, definition }] of databases) {
    yield { revision, event: { type: 'DatabaseCreated', databaseId: id, name: database, database: definition } };
    for (const object of contentsOf(state, database)) {
      const path = { database, name: object.name };
      if (object.kind !== 'table') {
        yield { revision: object.revision, event: eventOf({ ...object, verb: 'Created', path }) };
        continue;
      }
      const { id: tableId, revision, definition: table, partitions } = object;
      yield { revision, tableId, path, table: flatten(table) };
      for (const [name, { id: partitionId, revision, definition: partition }] of partitions) {
        const spec = parsePartitionName(name);
        yield { revision, event: { type: 'PartitionCreated', tableId, path, partitionId, name, spec, partition } };
      }
    }
  }
}
