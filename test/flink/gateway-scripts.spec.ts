import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import type { StatementResult } from '#domain';
import { ScriptError } from '#session';
import { PUBLIC_SQL } from '../support/public-sql.js';
import { openSql, type Sql } from './open-sql.js';

/** A statement of a `.q` file, what Flink's SQL gateway prints for it, and whether that is an error. */
const EXCHANGE = /^(?!#)(\S[^]*?)^!output\n([^]*?)^!(ok|error)$/gm;

const EXCLUSIONS: Record<string, RegExp> = {
  'needs the planner': /^explain\b/i,
  'runs a query': /^select\b/i,
};

function exchangesOf(file: string) {
  const text = readFileSync(`${PUBLIC_SQL}/apache-flink/gateway/${file}`, 'utf8');
  return Array.from(text.matchAll(EXCHANGE), ([, sql = '', output = '', outcome]) => ({
    sql,
    flink: outcome === 'error' ? 'refused' : readOutput(output),
  }));
}

/** A table as the cells of its heading and rows, or else the text itself. */
function readOutput(output: string) {
  if (output.startsWith('Empty set')) return [];
  if (!output.startsWith('+-')) return output;
  const lines = output.split('\n').filter((line) => line.startsWith('|'));
  return lines.map((line) =>
    line
      .slice(1, -1)
      .split('|')
      .map((cell) => cell.trim()),
  );
}

function printed({ columns, rows }: StatementResult) {
  const [first] = rows.flat();
  if (typeof first === 'string' && first.startsWith('CREATE ')) return first;
  const cells = rows.map((row) =>
    row.map((cell) => (typeof cell === 'boolean' ? String(cell).toUpperCase() : (cell ?? ''))),
  );
  return rows.length === 0 ? [] : [columns, ...cells];
}

function answerTo(statement: string, sql: Sql) {
  return sql.last(statement).then(printed, (error: unknown) => {
    if (error instanceof ScriptError) return 'refused';
    throw error;
  });
}

describe.skipIf(!PUBLIC_SQL)("the tests of Flink's own SQL gateway", () => {
  it.each([
    ['catalog_database.q', { agrees: 107 }],
    ['table.q', { agrees: 51, 'needs the planner': 10 }],
    ['view.q', { agrees: 44, 'runs a query': 1 }],
  ])('agree in %s: %j', async (file, expected) => {
    const sql = openSql();
    const counts: Record<string, number> = {};
    for (const { sql: statement, flink } of exchangesOf(file)) {
      const exclusion = Object.keys(EXCLUSIONS).find((reason) => EXCLUSIONS[reason]!.test(statement));
      if (!exclusion) expect(await answerTo(statement, sql), statement).toEqual(flink);
      const outcome = exclusion ?? 'agrees';
      counts[outcome] = (counts[outcome] ?? 0) + 1;
    }
    expect(counts).toEqual(expected);
  });
});
