import { describe, expect, it } from 'vitest';
import type { ExpressionScope } from '#domain';
import { sqlAnalyser } from '../analyser.js';

const scope: ExpressionScope = {
  columns: new Map(
    Object.entries({ n: 'INT', s: 'STRING' }).map(([name, type]) => [name, sqlAnalyser.parseType(type)]),
  ),
  functionResult: () => undefined,
};

describe('a refused call', () => {
  it.each([
    ['LPAD(s, n)', 'LPAD cannot be applied to (STRING, INT). It takes (string, integer, string).'],
    ['STARTSWITH(s, n)', 'It takes (string, string) or (bytes, bytes).'],
    ['ARRAY_SLICE(s)', 'It takes (array, INT, [INT]).'],
    ['CONCAT(n)', 'It takes (string, [string, …]).'],
    ['LISTAGG(s, s)', 'It takes (string, [string literal]).'],
    ['UPPER(NULL)', 'Give NULL a type, as in CAST(NULL AS INT).'],
    ['UPPER(DISTINCT s)', 'UPPER does not take DISTINCT.'],
    ['SUM(*)', 'SUM does not take *.'],
    ['PERCENTILE(n, 95)', 'PERCENTILE takes a share from 0 to 1, such as 0.95.'],
    ['JSON_OBJECT(s VALUE n)', 'Each key of JSON_OBJECT must be a string that cannot be NULL.'],
    ["OBJECT_UPDATE(OBJECT_OF('Point', 'x', n), 'y', n)", 'There is no field `y` to update. The fields are `x`.'],
  ])('says what is wrong with %s', (expression, message) => {
    expect(() => sqlAnalyser.analyse(expression, scope)).toThrow(message);
  });
});
