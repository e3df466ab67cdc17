import { type Connection, RemoteHistory } from '#client';
import { abbreviate, hasCode, type HistoryEntry, ifFound, invalid, quoteName } from '#domain';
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
  const history = new RemoteHistory(connection);
  const found: Change[] = [];
  for (const catalog of path.length > 0 ? path.slice(0, 1) : await history.catalogs()) {
    for await (const entry of entriesAt(history, catalog, path[1], path[2])) {
      const isWanted = Date.parse(entry.timestamp) >= since && (principal ?? entry.principal) === entry.principal;
      if (isWanted) found.push({ catalog, ...entry });
    }
  }
  const items = found.sort((a, b) => Date.parse(a.timestamp) - Date.parse(b.timestamp)).slice(-limit);
  console.log(json ? JSON.stringify({ items }) : renderTable(COLUMNS, items.map(rowOf)));
}

async function* entriesAt(
  history: RemoteHistory,
  catalog: string,
  database?: string,
  name?: string,
): AsyncGenerator<HistoryEntry> {
  if (database !== undefined && name !== undefined) {
    const path = { database, name };
    yield* await history.ofObject(catalog, 'tables', path).catch(async (error: unknown) => {
      const ofFunction = hasCode(error, 'not_found') && (await ifFound(history.ofObject(catalog, 'functions', path)));
      if (!ofFunction) throw error;
      return ofFunction;
    });
    return;
  }
  let isKnown = false;
  for await (const entry of history.ofCatalog(catalog)) {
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
