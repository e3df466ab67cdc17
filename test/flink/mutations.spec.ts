import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SecretPolicy } from '#domain';
import { ScriptError, TableEnvironment } from '#session';
import { readRecording, SESSION_RECORDINGS } from './recordings.js';

const WORDS = /'[^']*'|`[^`]*`|\w+|\S/g;
const ODDITIES = [
  "'",
  '`',
  '/*',
  '/*+',
  '(',
  ')',
  ';',
  '*',
  '.',
  '\0',
  '\ud800',
  '-1',
  '99999999999',
  '1e999',
  "''",
  'NULL',
  '__proto__',
  'constructor',
];

const edit = fc.record({
  kind: fc.constantFrom('drop', 'insert', 'replace', 'swap', 'cut'),
  at: fc.nat(),
  word: fc.nat(),
});

function mutate(
  sql: string,
  edits: readonly { kind: string; at: number; word: number }[],
  vocabulary: readonly string[],
) {
  const words: string[] = sql.match(WORDS) ?? [];
  for (const { kind, at, word } of edits) {
    const index = at % (words.length + 1);
    const other = vocabulary[word % vocabulary.length]!;
    if (kind === 'swap') words.splice(index, 0, ...words.splice(index, 2).reverse());
    else if (kind === 'cut') words.length = index;
    else words.splice(index, kind === 'insert' ? 0 : 1, ...(kind === 'drop' ? [] : [other]));
  }
  return words.join(' ');
}

it.each(SESSION_RECORDINGS)('mutations of %s get an answer or a refusal with a position', async (name) => {
  const statements = readRecording<{ sql: string }>(name).map(({ sql }) => sql);
  const vocabulary = [...new Set(statements.join(' ').match(WORDS)), ...ODDITIES];
  const mutations = fc.sample(fc.noBias(fc.array(edit, { minLength: 1, maxLength: 2 })), {
    seed: 1225,
    numRuns: 8 * statements.length,
  });
  const environment = new TableEnvironment({ policy: new SecretPolicy() });

  // Each statement runs as it is too, so that the mutations of later ones meet the objects that they name.
  for (const sql of statements) {
    for (const attempt of [sql, ...mutations.splice(0, 8).map((edits) => mutate(sql, edits, vocabulary))]) {
      const outcome = await environment.executeScript(attempt).catch((error: unknown) => error);
      const isClean = Array.isArray(outcome) || (outcome instanceof ScriptError && outcome.position.column >= 1);
      expect(isClean, `${attempt}\n${(outcome as Error).stack}`).toBe(true);
    }
  }
});
