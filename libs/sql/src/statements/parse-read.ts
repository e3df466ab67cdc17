import { likeMatcher } from '../filters/like.js';
import type { Cursor } from '../lexing/cursor.js';
import { notSupported, parseCatalogName, parseDatabaseName, parseObjectName } from './clauses.js';
import type { NameFilter, ReadStatement } from './statement.js';

const UNSUPPORTED_SHOWS = [
  'FUNCTIONS',
  'USER FUNCTIONS',
  'PARTITIONS',
  'MODELS',
  'PROCEDURES',
  'MATERIALIZED TABLES',
  'CREATE MODEL',
  'CREATE MATERIALIZED TABLE',
  'DEPENDENTS',
];

const everyName: NameFilter = () => true;

export function parseShow(cursor: Cursor): ReadStatement {
  const { start } = cursor.take();
  const unsupported = UNSUPPORTED_SHOWS.find((words) => cursor.at(...words.split(' ')));
  if (unsupported) throw notSupported(cursor, `SHOW ${unsupported}`, start);

  const what = cursor.expectOneOf([
    'CATALOGS',
    'DATABASES',
    'TABLES',
    'VIEWS',
    'COLUMNS',
    'CREATE',
    'CURRENT',
    'HISTORY',
  ]);
  switch (what) {
    case 'CATALOGS':
      return { kind: 'showCatalogs', filter: parseFilter(cursor, ['LIKE', 'ILIKE']) };
    case 'DATABASES': {
      const catalog = cursor.acceptOneOf(['FROM', 'IN']) && parseCatalogName(cursor);
      return { kind: 'showDatabases', catalog, filter: parseFilter(cursor, ['LIKE', 'ILIKE']) };
    }
    case 'TABLES':
    case 'VIEWS': {
      const database = cursor.acceptOneOf(['FROM', 'IN']) && parseDatabaseName(cursor);
      return { kind: 'showTables', of: what, ...database, filter: parseFilter(cursor, ['LIKE']) };
    }
    case 'COLUMNS':
      cursor.expectOneOf(['FROM', 'IN']);
      return { kind: 'describeTable', ...parseObjectName(cursor), filter: parseFilter(cursor, ['LIKE']) };
    case 'CREATE': {
      const of = cursor.expectOneOf(['TABLE', 'VIEW', 'CATALOG']);
      if (of === 'CATALOG') return { kind: 'showCreateCatalog', catalog: parseCatalogName(cursor) };
      return { kind: 'showCreateTable', of, ...parseObjectName(cursor, of.toLowerCase()) };
    }
    case 'CURRENT':
      return { kind: 'showCurrent', of: cursor.expectOneOf(['CATALOG', 'DATABASE']) };
    case 'HISTORY':
      return parseShowHistory(cursor);
  }
}

function parseShowHistory(cursor: Cursor): ReadStatement {
  cursor.expect('FOR');
  const of = cursor.expectOneOf(['TABLE', 'VIEW', 'FUNCTION', 'DATABASE', 'CATALOG']);
  if (of === 'CATALOG') return { kind: 'showHistory', of, catalog: parseCatalogName(cursor) };
  if (of === 'DATABASE') return { kind: 'showHistory', of, ...parseDatabaseName(cursor) };
  return { kind: 'showHistory', of, ...parseObjectName(cursor, of.toLowerCase()) };
}

export function parseDescribe(cursor: Cursor): ReadStatement {
  const { start } = cursor.take();
  if (cursor.skip('CATALOG')) {
    return { kind: 'describeCatalog', extended: cursor.skip('EXTENDED'), catalog: parseCatalogName(cursor) };
  }
  // MODEL and DATABASE are not reserved, so each is a table's name unless another name follows.
  const { key } = cursor.peek();
  const precedesName = cursor.atName(1) || cursor.peek(1).key === 'EXTENDED';
  if (key === 'FUNCTION' || (key === 'MODEL' && precedesName)) throw notSupported(cursor, `DESCRIBE ${key}`, start);
  if (key === 'DATABASE' && precedesName) {
    throw cursor.error(
      'invalid',
      "Flink has no DESCRIBE DATABASE. The REST API shows a database's comment and options.",
    );
  }
  if (key === 'TABLE' && precedesName) throw cursor.error('invalid', "Flink's DESCRIBE does without the word TABLE.");
  cursor.skip('EXTENDED');
  return { kind: 'describeTable', ...parseObjectName(cursor), filter: everyName };
}

function parseFilter(cursor: Cursor, operators: readonly ('LIKE' | 'ILIKE')[]): NameFilter {
  const negated = cursor.accept('NOT');
  const operator = negated ? cursor.expectOneOf(operators) : cursor.acceptOneOf(operators);
  if (!operator) return everyName;

  const fold = (text: string): string => (operator === 'ILIKE' ? text.toLowerCase() : text);
  const start = cursor.offset;
  const matches = likeMatcher(fold(cursor.string('a pattern')), '\\');
  if (!matches) throw cursor.error('invalid', 'In a pattern, a backslash must come before %, _ or a backslash.', start);
  return (name) => matches(fold(name)) !== negated;
}
