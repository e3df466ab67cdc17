import { type ColumnInput, setOptions } from '#domain';
import type { Cursor } from '../lexing/cursor.js';
import { parseQuery } from '../queries/parse-query.js';
import { parseComment, parseObjectName, parseOptions, parseResetKeys, parseWith } from './clauses.js';
import { TableElements } from './parse-table-elements.js';
import type { WriteStatement } from './statement.js';

export function parseCreateModel(cursor: Cursor, temporary: boolean): WriteStatement {
  const ifNotExists = cursor.skip('IF', 'NOT', 'EXISTS');
  const name = parseObjectName(cursor, 'model');
  const [inputs, outputs] = [parseSide(cursor, 'INPUT'), parseSide(cursor, 'OUTPUT')];
  const comment = parseComment(cursor);
  const { offset } = cursor;
  const options = parseWith(cursor);
  if (cursor.at('AS')) {
    cursor.refuse('Flink 2.2 cannot make a model from a query.', cursor.take().start);
    parseQuery(cursor);
  }
  if (Object.keys(options).length === 0) cursor.refuse("A model needs options, such as its 'provider'.", offset);
  return { kind: 'createModel', ...name, model: { inputs, outputs, comment, options }, temporary, ifNotExists };
}

export function parseAlterModel(cursor: Cursor): WriteStatement {
  const ifExists = cursor.skip('IF', 'EXISTS');
  const name = parseObjectName(cursor, 'model');
  if (cursor.accept('RENAME', 'TO')) {
    return { kind: 'renameModel', ...name, newName: parseObjectName(cursor, 'model'), ifExists };
  }
  const { offset } = cursor;
  const changes =
    cursor.expectOneOf(['SET', 'RESET']) === 'SET' ? setOptions(parseOptions(cursor)) : parseResetKeys(cursor);
  if (changes.length === 0) cursor.refuse('SET needs at least one option.', offset);
  return { kind: 'alterModel', ...name, changes, ifExists };
}

/** Flink reads a key or a watermark here too, and ignores it. */
function parseSide(cursor: Cursor, side: 'INPUT' | 'OUTPUT'): ColumnInput[] {
  const elements = new TableElements(cursor, 'CREATE');
  if (cursor.accept(side)) elements.parseList();
  return elements.columns.map(({ column }) => column);
}
