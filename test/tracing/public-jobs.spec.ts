import { describe, expect, it } from 'vitest';
import { datasetOf, evolveJobs, NO_JOBS } from '#domain';
import { JobCatalogs, JobIndex, type Trace, traceJob } from '#lineage';
import { MemoryLog } from '../flink/memory-log.js';
import { PUBLIC_SQL } from '../support/public-sql.js';
import { publicFiles, publicScript, SUITES } from './judge/cases.js';
import { shopWith } from './support.js';

/** A file with several causes counts under its first. */
const outcomeOf = ({ unknowns }: Trace) => unknowns[0]?.cause ?? 'full';

function tally(outcomes: readonly string[]) {
  const counts: Record<string, number> = {};
  for (const outcome of outcomes) counts[outcome] = (counts[outcome] ?? 0) + 1;
  return counts;
}

describe.skipIf(!PUBLIC_SQL)("the lineage of other people's files", () => {
  const isBenchmark = (file: string) => /^(nexmark\/.*|flink-sql-benchmark\/queries)\/q\d+\w?\.sql$/.test(file);

  it('is full, or else has a cause, on a server that holds nothing', async () => {
    const { queries } = new MemoryLog().ports;
    const outcomes = [];
    for (const name of publicFiles('.').filter((file) => !isBenchmark(file))) {
      const sql = publicScript(name);
      const outcome = outcomeOf(await traceJob({ name, sql }, queries));
      if (/\b(INSERT|SELECT)\b/i.test(sql.replaceAll(/--.*/g, ''))) outcomes.push(outcome);
    }
    expect(tally(outcomes)).toEqual({
      full: 107,
      syntax: 15,
      missing: 13,
      unseen: 8,
      invalid: 8,
      placeholder: 2,
      function: 1,
    });
  });

  it('looks up nothing that the index of jobs does not find them by', async () => {
    const { queries } = new MemoryLog().ports;
    const metadata = { commitRevision: 0, timestamp: 0, commandId: '', principal: 'ada' };
    const missed = [];
    for (const name of publicFiles('.')) {
      const script = {
        sql: publicScript(name),
        catalog: 'shop',
        database: 'sales',
        pusher: 'ada',
        scopes: [],
        options: {},
      };
      const event = { type: 'ScriptPushed', name, script } as const;
      const index = await JobIndex.EMPTY.movedTo(evolveJobs(NO_JOBS, { revision: 0, event, metadata }));
      const { reads, writes, copies } = await traceJob({ name, ...script }, queries);
      for (const table of [...reads, ...writes, ...copies]) {
        const dataset = table.definition && datasetOf(table.definition);
        const found = table.job
          ? dataset && index.onDataset(dataset)
          : await index.naming(table, new JobCatalogs(queries));
        if (found?.length === 0) missed.push(`${name}: ${table.name}`);
      }
    }
    expect(missed).toEqual([]);
  });

  it.each([
    ['nexmark', 'nexmark', { full: 27, invalid: 1 }],
    ['tpcds', 'flink-sql-benchmark', { full: 102 }],
  ])('is so for %s, with its tables in a catalog', async (suite, folder, expected) => {
    const [first] = await SUITES[suite]!();
    const shop = await shopWith(first!.setup.join(';'));
    const outcomes = [];
    for (const name of publicFiles(folder).filter(isBenchmark)) {
      const trace = await shop.job(publicScript(name));
      outcomes.push(outcomeOf(trace));
    }
    expect(tally(outcomes)).toEqual(expected);
  });
});
