import { type Connection, remoteFeed, remoteQueries } from '#client';
import {
  abbreviate,
  allPages,
  type HistoryEntry,
  historyEntryOf,
  ifFound,
  invalid,
  type ObjectPath,
  quoteName,
} from '#domain';
import { renderTable } from './terminal/table.js';

export interface LogOptions {
  readonly since?: number;
  readonly principal?: string;
  readonly limit?: number;
  readonly json?: boolean;
}

type Change = HistoryEntry & { readonly catalog: string };

const COLUMNS = ['time', 'revision', 'principal', 'event', 'object', 'statement', 'message'];

export async function showLog(connection: Connection, path: readonly string[], options: LogOptions): Promise<void> {
  const { since = -Infinity, principal, limit = Infinity, json } = options;
  const found: Change[] = [];
  for (const catalog of path.length > 0 ? path.slice(0, 1) : await catalogs(connection)) {
    for await (const entry of await entriesAt(connection, catalog, path[1], path[2])) {
      const isWanted = Date.parse(entry.timestamp) >= since && (principal ?? entry.principal) === entry.principal;
      if (isWanted) found.push({ catalog, ...entry });
    }
  }
  const items = found.sort((a, b) => Date.parse(a.timestamp) - Date.parse(b.timestamp)).slice(-limit);
  console.log(json ? JSON.stringify({ items }) : renderTable(COLUMNS, items.map(rowOf)));
}

async function catalogs(connection: Connection): Promise<string[]> {
  return (await allPages((page) => remoteQueries(connection).listCatalogs(page))).map(({ name }) => name);
}

async function entriesAt(
  connection: Connection,
  catalog: string,
  database?: string,
  name?: string,
): Promise<HistoryEntry[] | AsyncIterable<HistoryEntry>> {
  if (database === undefined || name === undefined) return entriesWithin(connection, catalog, database);
  return entriesOfObject(connection, catalog, { database, name });
}

async function entriesOfObject(connection: Connection, catalog: string, path: ObjectPath): Promise<HistoryEntry[]> {
  for (const kind of ['table', 'function', 'model'] as const) {
    const subject = { kind, path };
    const entries = await ifFound(allPages((page) => remoteQueries(connection).history(catalog, { subject, ...page })));
    if (entries) return entries;
  }
  throw invalid(`Nothing has ever had the name ${[catalog, path.database, path.name].map(quoteName).join('.')}.`);
}

async function* entriesWithin(
  connection: Connection,
  catalog: string,
  database?: string,
): AsyncGenerator<HistoryEntry> {
  let isKnown = false;
  for await (const event of remoteFeed(connection, catalog)) {
    const entry = historyEntryOf(event);
    if (database !== undefined && namesOf(entry)[0] !== database) continue;
    isKnown = true;
    yield entry;
  }
  if (!isKnown) throw invalid(`Catalog ${quoteName(catalog)} has never had a database ${quoteName(database ?? '')}.`);
}

/** The names below the catalog's of what an event is about. */
function namesOf(entry: HistoryEntry): string[] {
  if ('databaseId' in entry) return [entry.name];
  if ('from' in entry) return [entry.from.database, entry.from.name];
  return 'path' in entry ? [entry.path.database, entry.path.name] : [];
}

function objectOf(change: Change): string {
  const show = (name: string): string => (/^[\p{L}\p{N}_]+$/u.test(name) ? name : quoteName(name));
  const path = [change.catalog, ...namesOf(change)].map(show).join('.');
  if ('to' in change) return `${path} -> ${show(change.to.name)}`;
  return 'partitionId' in change ? `${path} (${String(change.name)})` : path;
}

function rowOf(change: Change): (string | number)[] {
  const { timestamp, revision, principal, type, statement = '', message = '' } = change;
  return [timestamp, revision, principal, type, objectOf(change), abbreviate(statement, 60), abbreviate(message, 60)];
}
