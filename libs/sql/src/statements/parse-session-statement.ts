import type { Cursor } from '../lexing/cursor.js';
import { endsStatement } from '../lexing/token.js';
import { parseCatalogName, parseDatabaseName } from './clauses.js';
import type { SessionStatement } from './statement.js';

export function parseUse(cursor: Cursor): SessionStatement {
  cursor.expect('USE');
  if (cursor.accept('CATALOG')) return { kind: 'useCatalog', catalog: parseCatalogName(cursor) };
  return { kind: 'useDatabase', ...parseDatabaseName(cursor) };
}

export function parseSet(cursor: Cursor): SessionStatement {
  cursor.expect('SET');
  if (endsStatement(cursor.peek())) return { kind: 'showSettings' };
  const key = parseSettingText(cursor, "a setting's key");
  cursor.expect('=');
  return { kind: 'set', key, value: parseSettingText(cursor, "the setting's value") };
}

export function parseReset(cursor: Cursor): SessionStatement {
  cursor.expect('RESET');
  return { kind: 'reset', key: endsStatement(cursor.peek()) ? undefined : parseSettingText(cursor, "a setting's key") };
}

function parseSettingText(cursor: Cursor, what: string): string {
  return cursor.peek().kind === 'bare' ? cursor.take().text : cursor.string(what).trim();
}
