import { type DescribedChange, setOptions } from '#domain';
import type { Cursor } from '../lexing/cursor.js';
import {
  notSupported,
  parseCatalogName,
  parseComment,
  parseDatabaseName,
  parseOptions,
  parseResetKeys,
  parseWith,
} from './clauses.js';
import { parseAlterTable, parseCreateTable, parseDropTable } from './parse-table-statements.js';
import type { WriteStatement } from './statement.js';

export type WriteVerb = 'CREATE' | 'ALTER' | 'DROP';

const OBJECTS = ['TABLE', 'DATABASE', 'CATALOG'] as const;

const UNSUPPORTED_OBJECTS = [
  'VIEW',
  'FUNCTION',
  'MODEL',
  'MATERIALIZED TABLE',
  'TEMPORARY TABLE',
  'TEMPORARY VIEW',
  'TEMPORARY FUNCTION',
  'TEMPORARY SYSTEM FUNCTION',
  'TEMPORARY MODEL',
];

const PARSERS: Record<WriteVerb, Record<(typeof OBJECTS)[number], (cursor: Cursor) => WriteStatement>> = {
  CREATE: { TABLE: parseCreateTable, DATABASE: parseCreateDatabase, CATALOG: parseCreateCatalog },
  ALTER: { TABLE: parseAlterTable, DATABASE: parseAlterDatabase, CATALOG: parseAlterCatalog },
  DROP: { TABLE: parseDropTable, DATABASE: parseDropDatabase, CATALOG: parseDropCatalog },
};

export function parseWrite(cursor: Cursor, verb: WriteVerb): WriteStatement {
  const { start } = cursor.take();
  // Flink reads OR REPLACE everywhere, but acts on it only in CREATE TABLE … AS.
  if (verb === 'CREATE') cursor.skip('OR', 'REPLACE');
  const unsupported = UNSUPPORTED_OBJECTS.find((object) => cursor.at(...object.split(' ')));
  if (unsupported) throw notSupported(cursor, `${verb} ${unsupported}`, start);
  return PARSERS[verb][cursor.expectOneOf(OBJECTS)](cursor);
}

function parseCreateDatabase(cursor: Cursor): WriteStatement {
  const ifNotExists = cursor.skip('IF', 'NOT', 'EXISTS');
  const name = parseDatabaseName(cursor);
  const definition = { comment: parseComment(cursor), options: parseWith(cursor) };
  return { kind: 'createDatabase', ...name, definition, ifNotExists };
}

function parseAlterDatabase(cursor: Cursor): WriteStatement {
  const name = parseDatabaseName(cursor);
  cursor.expect('SET');
  return { kind: 'alterDatabase', ...name, changes: setOptions(parseOptions(cursor)) };
}

function parseDropDatabase(cursor: Cursor): WriteStatement {
  const ifExists = cursor.skip('IF', 'EXISTS');
  const name = parseDatabaseName(cursor);
  return {
    kind: 'dropDatabase',
    ...name,
    ifExists,
    cascade: cursor.acceptOneOf(['CASCADE', 'RESTRICT']) === 'CASCADE',
  };
}

function parseCreateCatalog(cursor: Cursor): WriteStatement {
  const ifNotExists = cursor.skip('IF', 'NOT', 'EXISTS');
  const catalog = parseCatalogName(cursor);
  const descriptor = { comment: parseComment(cursor), options: parseWith(cursor) };
  return { kind: 'createCatalog', catalog, descriptor, ifNotExists };
}

function parseAlterCatalog(cursor: Cursor): WriteStatement {
  return { kind: 'alterCatalog', catalog: parseCatalogName(cursor), changes: parseCatalogChanges(cursor) };
}

function parseCatalogChanges(cursor: Cursor): DescribedChange[] {
  switch (cursor.expectOneOf(['SET', 'RESET', 'COMMENT'])) {
    case 'SET':
      return setOptions(parseOptions(cursor));
    case 'RESET':
      return parseResetKeys(cursor);
    case 'COMMENT':
      return [{ type: 'setComment', comment: cursor.string('a comment') }];
  }
}

function parseDropCatalog(cursor: Cursor): WriteStatement {
  const ifExists = cursor.skip('IF', 'EXISTS');
  return { kind: 'dropCatalog', catalog: parseCatalogName(cursor), ifExists };
}
