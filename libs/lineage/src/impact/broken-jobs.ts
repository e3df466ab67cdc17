import {
  ALL_KINDS,
  type BrokenJob,
  compareCodePoints,
  defaultLeft,
  type FoundJob,
  hasEnded,
  isRunning,
  type JobFinder,
  type JobSource,
  mentioning,
  type NetEffect,
  type ObjectPath,
  pairsOf,
  type Scope,
  scriptOfRun,
  scriptsOf,
} from '#domain';
import { TOO_MANY_USES } from '../scripts/review-statement.js';
import { shareEventLoop } from '../share-event-loop.js';
import { statementsOf } from '../scripts/open-script.js';
import { traceJob } from '../tracing/trace-job.js';
import type { TracedTable } from '../tracing/trace.js';
import { type Hit, hitsOnRun, hitsOnScript, tablesBehind } from './data-losses.js';
import { type BeforeAndAfter, runOnBothSides } from './script-check.js';
import { Losses } from './table-losses.js';
import { Verdicts } from './verdicts.js';

const HAS_FORMER_SCRIPT = 'Its run started before the last push, with the earlier script.';

/** A job that the change may reach, with the changed databases that make it so. */
interface Suspect extends FoundJob {
  readonly databases: readonly string[];
}

/** The one answer to "which jobs does this break", by name. */
export async function brokenJobs(change: BeforeAndAfter, jobs: JobFinder): Promise<BrokenJob[]> {
  const losses = await Losses.of(change.effect);
  const broken: BrokenJob[] = [];
  for (const suspect of await suspectsOf(change.effect, losses, jobs)) {
    await shareEventLoop();
    const found = await judge(suspect, losses, change);
    if (found) broken.push(found);
  }
  return broken.sort((a, b) => compareCodePoints(a.job.name, b.job.name));
}

async function suspectsOf({ before, after, pairs }: NetEffect, losses: Losses, jobs: JobFinder): Promise<Suspect[]> {
  const suspects = new Map<string, Suspect>();
  for (const pair of pairs.databases) {
    const database = pair.last.name;
    const names = ALL_KINDS.flatMap((kind) => pairsOf(pair, kind).flatMap((object) => object.before?.name ?? []));
    const isWhole = database === defaultLeft(before, after.catalog?.definition);
    if (names.length === 0 && !isWhole) continue;
    const keyed = (path: ObjectPath): [string, ObjectPath] => [JSON.stringify([path.database, path.name]), path];
    const used = new Map(names.map((name) => keyed({ database, name })));
    // Only this state has the views of a catalog outside the log.
    for (const path of used.values()) for (const user of mentioning(before, path)) used.set(...keyed(user));
    const tables = names
      .flatMap((name) => losses.at({ catalog: before.name, database, name }) ?? [])
      .flatMap(({ byDataset, options }) => (byDataset.length > 0 ? { options } : []));
    for (const found of await jobs.find({ catalog: before.name, paths: [...used.values()], tables, isWhole })) {
      const { name } = found.job;
      suspects.set(name, { ...found, databases: [...(suspects.get(name)?.databases ?? []), database] });
    }
  }
  return [...suspects.values()];
}

async function judge(
  { job, runs, databases: suspected }: Suspect,
  losses: Losses,
  change: BeforeAndAfter,
): Promise<BrokenJob | undefined> {
  const catalog = change.effect.before.name;
  const live = job.runs.filter((run) => !hasEnded(run));
  const [sure, unsure]: [Hit[], Hit[]] = [[], []];
  const behindViews: Scope[] = [];
  for (const script of job.script ? scriptsOf(job) : [undefined]) {
    const trace = script && (await traceJob({ ...script, name: job.name }, change.before));
    const tables = trace ? await tablesBehind(trace, change.before) : [];
    const refusal = script && (await refusalOf(script, change));
    if (refusal) behindViews.push(...tables.filter(({ isBehindView }) => isBehindView));
    const onScript = [
      ...(refusal ? causesOf(tables, catalog, suspected).map((database) => ({ database, problem: refusal })) : []),
      ...hitsOnScript(tables, losses),
    ];
    const resolves = !trace?.unknowns.some(({ cause }) => cause === 'invalid');
    const isFormer = script !== job.script;
    if (!isFormer) sure.push(...onScript);
    for (const run of live.filter((it) => scriptOfRun(job, it) === script)) {
      const onFormer = isFormer
        ? onScript.map((hit) => ({ ...hit, problem: `${HAS_FORMER_SCRIPT} ${hit.problem}` }))
        : [];
      const account = { job: job.name, scripted: tables, resolves };
      const onRun = await hitsOnRun(runs[run.id] ?? [], account, losses, change.before);
      (isRunning(run) ? sure : unsure).push(...onFormer, ...onRun);
    }
  }
  const hits = sure.length > 0 ? sure : unsure;
  const databases = [...new Set(hits.map(({ database }) => database))];
  const through = hits[0]?.through ?? [];
  const mentions = [...behindViews, through, ...databases.map((database) => ({ catalog, database }))].flat();
  return hits[0] && { job, problem: hits[0].problem, mentions, databases, isInUse: sure.length > 0 };
}

/** The first thing that Flink would refuse, or do differently, only after the change. */
async function refusalOf(script: JobSource, change: BeforeAndAfter): Promise<string | undefined> {
  const statements = [];
  for (const statement of statementsOf(script.sql)) {
    statements.push(statement);
    await shareEventLoop();
  }
  const [before, after] = await runOnBothSides(statements, script, change);
  const verdicts = new Verdicts();
  for (const [index, is] of after.reviews.entries()) {
    const was = before.reviews[index];
    const problem = was && verdicts.breakOf(was, is);
    // What is not followed may break, so the job is not called safe.
    if ([was, is].some((review) => review?.problems.includes(TOO_MANY_USES)))
      return `Line ${is.statement?.line ?? 1}: ${TOO_MANY_USES.message}`;
    if (problem) return `Line ${(is.statement?.line ?? 1) + (problem.position?.line ?? 1) - 1}: ${problem.message}`;
  }
  return undefined;
}

/** The index suspects too much. A function or a name with a placeholder leaves no table in the trace to narrow it by. */
function causesOf(tables: readonly TracedTable[], catalog: string, suspected: readonly string[]): readonly string[] {
  const used = suspected.filter((database) => tables.some((at) => at.catalog === catalog && at.database === database));
  return used.length > 0 ? used : suspected;
}
