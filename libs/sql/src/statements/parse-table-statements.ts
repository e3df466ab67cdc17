import { setOptions, type TableChange } from '#domain';
import type { Cursor } from '../lexing/cursor.js';
import {
  notSupported,
  parseColumnNames,
  parseComment,
  parseObjectName,
  parseOptions,
  parseResetKeys,
  parseWith,
} from './clauses.js';
import { parseDistribution, TableElements } from './parse-table-elements.js';
import type { WriteStatement } from './statement.js';

export function parseCreateTable(cursor: Cursor): WriteStatement {
  const ifNotExists = cursor.skip('IF', 'NOT', 'EXISTS');
  const name = parseObjectName(cursor);
  const elements = new TableElements(cursor, 'CREATE');
  if (cursor.accept('(')) {
    cursor.list(() => elements.parseElement());
    cursor.expect(')');
  }
  const comment = parseComment(cursor);
  const distribution = cursor.accept('DISTRIBUTED') ? parseDistribution(cursor) : undefined;
  const partitionKeys = cursor.accept('PARTITIONED', 'BY') ? parseColumnNames(cursor) : [];
  const options = parseWith(cursor);
  if (cursor.at('LIKE') || cursor.at('AS')) throw notSupported(cursor, `CREATE TABLE … ${cursor.peek().key}`);

  const { primaryKey, watermark, columnOffsets } = elements;
  const columns = elements.columns.map(({ column }) => column);
  const table = { columns, watermark, primaryKey, distribution, partitionKeys, comment, options };
  return { kind: 'createTable', ...name, table, ifNotExists, columnOffsets };
}

export function parseAlterTable(cursor: Cursor): WriteStatement {
  const ifExists = cursor.skip('IF', 'EXISTS');
  const name = parseObjectName(cursor);
  if (cursor.skip('RENAME', 'TO')) {
    // Flink ignores the database and catalog of the new name.
    return { kind: 'renameTable', ...name, newName: parseObjectName(cursor).name, ifExists };
  }
  if (atPartitionChange(cursor)) throw notSupported(cursor, 'ALTER TABLE on partitions');

  const elements = new TableElements(cursor, 'ALTER');
  const changes = parseChanges(cursor, elements);
  return { kind: 'alterTable', ...name, changes, ifExists, columnOffsets: elements.columnOffsets };
}

export function parseDropTable(cursor: Cursor): WriteStatement {
  const ifExists = cursor.skip('IF', 'EXISTS');
  return { kind: 'dropTable', ...parseObjectName(cursor), ifExists };
}

function atPartitionChange(cursor: Cursor): boolean {
  const openings = [[], ['ADD'], ['DROP'], ['ADD', 'IF', 'NOT', 'EXISTS'], ['DROP', 'IF', 'EXISTS']];
  return openings.some((opening) => cursor.at(...opening, 'PARTITION'));
}

function parseChanges(cursor: Cursor, elements: TableElements): TableChange[] {
  switch (cursor.expectOneOf(['ADD', 'MODIFY', 'DROP', 'RENAME', 'SET', 'RESET'])) {
    case 'ADD':
      return parseDefinitions(cursor, elements, 'add');
    case 'MODIFY':
      return parseDefinitions(cursor, elements, 'modify');
    case 'DROP':
      return parseDrops(cursor, elements);
    case 'RENAME': {
      const name = elements.parseColumnName();
      cursor.expect('TO');
      return [{ type: 'modifyColumnName', name, newName: cursor.name("the column's new name") }];
    }
    case 'SET':
      return setOptions(parseOptions(cursor));
    case 'RESET':
      return parseResetKeys(cursor);
  }
}

function parseDefinitions(cursor: Cursor, elements: TableElements, verb: 'add' | 'modify'): TableChange[] {
  parseOneOrSeveral(cursor, () => elements.parseElement());
  const { columns, primaryKey, watermark, distribution } = elements;
  const changes: (TableChange | undefined)[] = [
    ...columns.map((definition) => ({ type: `${verb}Column` as const, ...definition })),
    watermark && { type: `${verb}Watermark`, watermark },
    primaryKey && { type: `${verb}UniqueConstraint`, primaryKey },
    distribution && { type: `${verb}Distribution`, distribution },
  ];
  return changes.filter((change) => change !== undefined);
}

function parseDrops(cursor: Cursor, elements: TableElements): TableChange[] {
  if (cursor.accept('WATERMARK')) return [{ type: 'dropWatermark' }];
  if (cursor.accept('DISTRIBUTION')) return [{ type: 'dropDistribution' }];
  if (cursor.accept('PRIMARY', 'KEY')) return [{ type: 'dropConstraint' }];
  if (cursor.accept('CONSTRAINT')) return [{ type: 'dropConstraint', name: cursor.name("a constraint's name") }];
  return parseOneOrSeveral(cursor, () => ({ type: 'dropColumn', name: elements.parseColumnName() }));
}

function parseOneOrSeveral<T>(cursor: Cursor, item: () => T): T[] {
  return cursor.at('(') ? cursor.parenthesised(() => cursor.list(item)) : [item()];
}
