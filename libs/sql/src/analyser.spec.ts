import { describe, expect, it } from 'vitest';
import { type ExpressionScope, LIMITS, printType } from '#domain';
import { sqlAnalyser } from './analyser.js';

const type = (text: string) => sqlAnalyser.parseType(text);

const scope: ExpressionScope = {
  columns: new Map([
    ['n', type('INT')],
    ['s', type('STRING')],
    ['r', type('ROW<a INT>')],
    ['untyped', null],
  ]),
  functionResult: (name) => ({ declared: type('DATE'), 'db.undeclared': null })[name.join('.')],
};

function typeOf(expression: string) {
  const derived = sqlAnalyser.analyse(expression, scope).type;
  return derived && printType(derived);
}

const refusal = (code: string, message = /./) =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });

describe('unknown types', () => {
  it.each([
    'db.undeclared(n)',
    'ARRAY_UNION(ARRAY[1], untyped)',
    'untyped + 1',
    'UPPER(db.undeclared())',
    'untyped.a[1]',
  ])('are not guessed in %s', (expression) => expect(typeOf(expression)).toBeNull());

  it('end at a CAST, an IS or a declared result', () => {
    expect(['CAST(untyped AS INT)', 'untyped IS NULL', 'declared(untyped)'].map(typeOf)).toEqual([
      'INT',
      'BOOLEAN NOT NULL',
      'DATE',
    ]);
  });

  it('end at a function whose result does not depend on its operands', () => {
    expect(['COUNT(untyped)', 'TO_DATE(untyped)'].map(typeOf)).toEqual(['BIGINT NOT NULL', 'DATE']);
  });

  it('excuse no other mistake', () => {
    expect(() => typeOf('db.undeclared(nope)')).toThrow(refusal('invalid', /no column `nope`/));
    expect(() => typeOf('UPPER(untyped, s)')).toThrow(refusal('invalid', /It takes \(string\)/));
    expect(() => typeOf('missing(n)')).toThrow(refusal('invalid', /no function `missing`/));
  });
});

describe('columnsUsedBy', () => {
  it('finds columns, and not fields, functions or units', () => {
    const used = sqlAnalyser.columnsUsedBy('CASE x WHEN r.a THEN f(y)[i] ELSE TIMESTAMPADD(DAY, 1, ts) END');
    expect([...used]).toEqual(['x', 'r', 'y', 'i', 'ts']);
  });
});

describe('limits', () => {
  it.each([
    ['n > 0', ' AND ', 'BOOLEAN'],
    ['n * 2', ' + ', 'INT'],
    ['s', ' || ', 'STRING'],
  ])('do not count a chain of %s as nesting', (term, operator, expected) => {
    expect(typeOf(Array(50_000).fill(term).join(operator))).toBe(expected);
  });

  it.each([
    (levels: number) => `${'('.repeat(levels)}n${')'.repeat(levels)}`,
    (levels: number) => `${'ABS(1 + 2 * '.repeat(levels)}n${')'.repeat(levels)}`,
    (levels: number) => `${'CASE WHEN TRUE THEN '.repeat(levels)}n${' END'.repeat(levels)}`,
    (levels: number) => `${'NOT '.repeat(levels)}TRUE`,
    (levels: number) => `n${' IS NULL'.repeat(levels)}`,
    (levels: number) => `(untyped)${'.a'.repeat(levels - 1)}`,
  ])('refuse deeper nesting than allowed (%#)', (nest) => {
    expect(() => typeOf(nest(LIMITS.expressionDepth))).not.toThrow();
    expect(() => typeOf(nest(LIMITS.expressionDepth + 1))).toThrow(refusal('too_large'));
    expect(() => typeOf(nest(100_000))).toThrow(refusal('too_large'));
  });

  it('refuse a derived type that nests too deep', () => {
    expect(() => typeOf(`${'ARRAY['.repeat(101)}n${']'.repeat(101)}`)).toThrow(refusal('too_large'));
  });
});
