import type { PartitionSpec } from '#domain';
import { negateNumber } from '../expressions/number-literal.js';
import { parseLiteral } from '../expressions/parse-literal.js';
import type { Cursor } from '../lexing/cursor.js';
import { parseWith } from './clauses.js';
import type { ObjectName, WriteStatement } from './statement.js';

/** Reads the rest of an ALTER TABLE if it adds or drops partitions. */
export function parsePartitionChange(cursor: Cursor, table: ObjectName): WriteStatement | undefined {
  const ifNotExists = cursor.skip('ADD', 'IF', 'NOT', 'EXISTS');
  if (ifNotExists || skipBeforePartition(cursor, 'ADD')) {
    const partitions = [];
    do partitions.push({ spec: parsePartitionSpec(cursor), options: parseWith(cursor) });
    while (cursor.at('PARTITION'));
    return { kind: 'addPartitions', ...table, partitions, ifNotExists };
  }
  const ifExists = cursor.skip('DROP', 'IF', 'EXISTS');
  if (!ifExists && !skipBeforePartition(cursor, 'DROP')) return undefined;
  return { kind: 'dropPartitions', ...table, specs: cursor.list(() => parsePartitionSpec(cursor)), ifExists };
}

/** `PARTITION (k = v, …)`. Of a key that is given twice, the last value holds. */
export function parsePartitionSpec(cursor: Cursor): PartitionSpec {
  const parsePair = (): [string, string] => {
    const key = cursor.name('a partition key');
    cursor.expect('=');
    return [key, parseValue(cursor)];
  };
  cursor.expect('PARTITION');
  return Object.fromEntries(cursor.parenthesised(() => cursor.list(parsePair)));
}

function skipBeforePartition(cursor: Cursor, verb: string): boolean {
  return cursor.at(verb, 'PARTITION') && cursor.skip(verb);
}

function parseValue(cursor: Cursor): string {
  const start = cursor.offset;
  const sign = cursor.peek(1).kind === 'number' ? ['+', '-'].find((symbol) => cursor.skip(symbol)) : undefined;
  const literal = parseLiteral(cursor);
  if (!literal) throw cursor.unexpected('a string or a number');
  if (literal.kind === 'string') return literal.value;
  if (literal.kind === 'number') return sign === '-' ? negateNumber(literal.text) : literal.text;
  cursor.refuse("A partition's value must be a string or a number.", start);
  return '';
}
