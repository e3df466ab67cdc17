import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { LogProblem, RowDifference, Verification, VerificationStep } from '#domain';
import { type CatalogLog, checkJobs, checkStream, type Stores } from '#events';
import { Pacer } from '#pacing';
import { type Database, placeholders, type Sql } from '../read-model/database.js';
import { aheadOfLog, ofAnotherLog, provenanceOf } from '../read-model/provenance.js';
import { ReadModel } from '../read-model/read-model.js';
import { SqliteStore } from '../read-model/stores/sqlite-store.js';
import { compareRows, type Mismatch, tablesOf } from './compare-rows.js';

const DIFFERENCES_SHOWN = 100;
const ROWS_PER_STEP = 1000;

type Streams = Pick<Stores, 'log' | 'jobs'>;

/** Checks the log. Then projects it into a read model of its own, as far as the live one is, and compares the two row by row. */
export async function* verifyReadModel(live: Database, streams: Streams): AsyncGenerator<VerificationStep> {
  const { log } = streams;
  // To list the rows that differ would end in the advice to rebuild, which would destroy them.
  const { logId = log.id, aheadIn } = await provenanceOf(live.read, log);
  if (logId !== log.id) throw ofAnotherLog();
  if (aheadIn !== undefined) throw aheadOfLog(aheadIn);

  const folder = await mkdtemp(join(tmpdir(), 'annalog-verify-'));
  try {
    const replayed = await ReadModel.open(await new SqliteStore(folder).open(), log);
    try {
      yield* verifyAgainst(replayed, live, streams);
    } finally {
      await replayed.close();
    }
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function* verifyAgainst(replayed: ReadModel, live: Database, streams: Streams): AsyncGenerator<VerificationStep> {
  const { log, jobs } = streams;
  const jobEvents = (await jobs.head()) + 1;
  const logProblems = yield* checkLog(streams, jobEvents);
  // Most of the replay comes before the snapshot, since an open one keeps its store from cleaning up.
  yield* replay(replayed, log, await checkpointsIn(live.read));
  const snapshot = await live.snapshot();
  try {
    const events = yield* replay(replayed, log, await checkpointsIn(snapshot.read));
    const logged = await countEvents(log);
    const comparison = yield* compare(replayed.sql, snapshot.read);
    yield { type: 'result', result: { logProblems, events, jobEvents, unprojected: logged - events, ...comparison } };
  } finally {
    await snapshot.close();
  }
}

async function* checkLog({ log, jobs }: Streams, jobEvents: number): AsyncGenerator<VerificationStep, LogProblem[]> {
  const of = (await countEvents(log)) + jobEvents;
  const problems: LogProblem[] = [];
  const pacer = new Pacer();
  let done = 0;
  for (const check of [...(await log.names()).map((catalog) => checkStream(log, catalog)), checkJobs(jobs)]) {
    for await (const problem of check) {
      await pacer.share();
      if (problem && problems.length < DIFFERENCES_SHOWN) problems.push(problem);
      if (++done % ROWS_PER_STEP === 0) yield { type: 'progress', stage: 'check', done, of: Math.max(done, of) };
    }
  }
  return problems;
}

async function countEvents(log: CatalogLog): Promise<number> {
  let events = 0;
  for (const catalog of await log.names()) events += (await log.head(catalog)) + 1;
  return events;
}

async function checkpointsIn(sql: Sql): Promise<Map<string, number>> {
  const rows = await sql<{ catalog: string; revision: number }>('SELECT catalog, revision FROM {checkpoints}');
  return new Map(rows.map(({ catalog, revision }) => [catalog, revision]));
}

/** Returns how many events the model then holds. A checkpoint that no commit ends at shows up as a wrong row. */
async function* replay(
  model: ReadModel,
  log: CatalogLog,
  checkpoints: ReadonlyMap<string, number>,
): AsyncGenerator<VerificationStep, number> {
  const of = [...checkpoints.values()].reduce((sum, revision) => sum + revision + 1, 0);
  let done = 0;
  for (const [catalog, checkpoint] of checkpoints) {
    let at = await model.checkpoint(catalog);
    while (at.revision < checkpoint) {
      const read = await log.readCommits(catalog, at.revision);
      const commits = read.filter(({ metadata }) => metadata.commitRevision <= checkpoint);
      if (commits.length === 0) break;
      await model.project(catalog, commits, at);
      at = await model.checkpoint(catalog);
      yield { type: 'progress', stage: 'replay', done: done + at.revision + 1, of };
      await nextTurn();
    }
    done += at.revision + 1;
  }
  return done;
}

async function* compare(
  expected: Sql,
  found: Sql,
): AsyncGenerator<VerificationStep, Pick<Verification, 'rows' | 'outdated' | 'differing' | 'differences'>> {
  const tables = await tablesOf(expected);
  const rows = tables.reduce((sum, table) => sum + table.rows, 0);
  const shown: Mismatch[] = [];
  let [outdated, differing] = [0, 0];
  const pacer = new Pacer();
  let done = 0;
  for (const table of tables) {
    for await (const outcome of compareRows(table, expected, found)) {
      if (outcome === 'outdated') outdated++;
      else if (outcome !== 'equal' && differing++ < DIFFERENCES_SHOWN) shown.push(outcome);
      if (++done % ROWS_PER_STEP === 0) yield { type: 'progress', stage: 'compare', done, of: Math.max(done, rows) };
      await pacer.share();
    }
  }
  return { rows, outdated, differing, differences: await withNames(shown, expected) };
}

async function withNames(mismatches: readonly Mismatch[], sql: Sql): Promise<RowDifference[]> {
  const ids = mismatches.flatMap(({ objectId }) => objectId ?? []);
  if (ids.length === 0) return [...mismatches];
  const tenures = await sql<Record<'id' | 'kind' | 'catalog' | 'parent' | 'name', string>>(
    `SELECT object_id AS id, kind, catalog_key AS catalog, database_key AS parent, name FROM {tenures}
     WHERE object_id IN (${placeholders(ids.length)}) ORDER BY since`,
    ids,
  );
  const names = new Map<string | undefined, string>();
  for (const { id, kind, catalog, parent, name } of tenures) {
    const path = kind === 'catalog' ? [name] : [catalog, parent, name].filter((part) => part !== '');
    names.set(id, `${kind} ${path.join('.')}`);
  }
  return mismatches.map(({ objectId, ...mismatch }) => ({ ...mismatch, object: names.get(objectId) }));
}
