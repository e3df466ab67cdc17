import { describe, expect, it } from 'vitest';
import { readRecording, SESSION_RECORDINGS } from './recordings.js';

export type Answer = { columns: readonly string[]; rows: readonly (readonly unknown[])[] } | { code: string };

/** Opens a session in which only `default_catalog.default_database` exists. The session runs one script at a time. */
export type OpenSession = () => Promise<(sql: string) => Promise<Answer>>;

type Recorded = { sql: string } & ({ ok: true; columns: string[]; rows: unknown[][] } | { ok: false; kind: string });

interface Difference {
  reason: string;
  /** By recording, counted from 1. */
  lines: Record<string, number[]>;
  /** What is answered instead: an error code, or `ok` for some other success. */
  instead: string;
}

/** Every line that is answered otherwise than by Flink, on purpose. */
const DIFFERENCES: Difference[] = [
  {
    reason: 'Views, functions and temporary tables cannot be made in SQL yet',
    lines: { 'database-2': [17, 20, 24], 'show-1': [7, 8], 'edges-1': [72] },
    instead: 'unsupported',
  },
  {
    reason: 'It would have seen such a view, function or temporary table',
    lines: { 'database-2': [18, 21, 27], 'show-1': [10, 11, 12, 13, 24] },
    instead: 'ok',
  },
  {
    reason: 'It would have found such a view, or the database that such a function kept',
    lines: { 'database-2': [22], 'show-1': [30], 'edges-1': [73, 74] },
    instead: 'not_found',
  },
  { reason: 'Secrets are masked', lines: { 'table-2': [17] }, instead: 'ok' },
  { reason: 'A script may hold several statements', lines: { 'names-2': [21] }, instead: 'ok' },
  { reason: 'Module statements are skipped', lines: { 'edges-1': [88] }, instead: 'ok' },
  { reason: "Flink's ALTER CATALOG empties the catalog", lines: { 'catalog-2': [11, 14, 20] }, instead: 'ok' },
  {
    reason: 'Flink stores the option of an ALTER CATALOG that it refused',
    lines: { 'catalog-2': [27] },
    instead: 'ok',
  },
  { reason: 'Flink garbles an escape beyond U+FFFF', lines: { 'edges-1': [50] }, instead: 'ok' },
  { reason: 'Flink cannot print the CHAR(0) that it accepted', lines: { 'edges-1': [44] }, instead: 'ok' },
  {
    reason: 'Serializers and character sets are not loaded, so not checked',
    lines: { 'edges-1': [39, 40] },
    instead: 'ok',
  },
  { reason: 'A hint is a comment wherever it stands', lines: { 'edges-1': [53] }, instead: 'ok' },
  {
    reason: 'Flink accepts a column after itself, a repeated key and a blank name',
    lines: { 'edges-1': [10, 35, 36, 58] },
    instead: 'invalid',
  },
  {
    reason: 'Flink crashes on two strings in a row, lets a bucket count overflow, and ignores a stray TEMPORARY',
    lines: { 'edges-1': [48, 61, 93] },
    instead: 'syntax',
  },
];

const DURABLE_DEFAULT_CATALOG: Difference = {
  reason: 'A default_catalog in the log has a descriptor like any other',
  lines: { 'catalog-2': [1, 2, 3], 'edges-1': [96] },
  instead: 'ok',
};

/** Declares a test for each recording. `openSession` is called once for each. */
export function replayFlinkAnswers(title: string, openSession: OpenSession, { durableDefaultCatalog = false } = {}) {
  const differences = durableDefaultCatalog ? [...DIFFERENCES, DURABLE_DEFAULT_CATALOG] : DIFFERENCES;

  describe(title, () => {
    it.each(SESSION_RECORDINGS)('answers %s as Flink does', async (name) => {
      const run = await openSession();
      for (const [index, recorded] of readRecording<Recorded>(name).entries()) {
        const flink = recorded.ok ? { columns: recorded.columns, rows: recorded.rows } : { code: recorded.kind };
        const answer = await run(recorded.sql);
        const ours = 'code' in answer ? { code: answer.code } : { columns: answer.columns, rows: answer.rows };

        const where = `line ${index + 1}: ${recorded.sql}`;
        const difference = differences.find(({ lines }) => lines[name]?.includes(index + 1));
        if (difference) {
          expect(ours, `${where} no longer differs`).not.toEqual(flink);
          expect(ours.code ?? 'ok', `${where} (${difference.reason})`).toBe(difference.instead);
        } else {
          expect(ours, where).toEqual(flink);
        }
      }
    });
  });
}
