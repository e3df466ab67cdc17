import { DEFAULT_CATALOG, DEFAULT_DATABASE, type Rights } from '#domain';
import {
  type BeforeAndAfter,
  hitsOnScript,
  Losses,
  type Home,
  type Problem,
  runOnBothSides,
  type ScriptRuns,
  tablesBehind,
  traceJob,
  Verdicts,
} from '#lineage';
import { foreignSpaceIn, parseInJob, positionAt } from '#sql';
import { type FileProblem, placeIn, type Source, sourcesOf, type SqlFile } from '../files/sources.js';

export interface UncheckedJob extends FileProblem {
  readonly status: 'already-broken' | 'not-understood';
}

export interface JobFindings {
  /** The statements to which the change adds a failure, or whose values it sends elsewhere. */
  readonly broken: FileProblem[];
  /** Those that fail with or without it, or can be checked only in part. */
  readonly unchecked: UncheckedJob[];
}

/** What these ask of other catalogs goes in one request. */
const JOBS_AT_ONCE = 100;
const FLINKS_START: Home = { catalog: DEFAULT_CATALOG, database: DEFAULT_DATABASE };

/** `home` is the plan's catalog and database. */
export async function checkJobs(
  jobs: readonly SqlFile[],
  change: BeforeAndAfter,
  home: Home,
  rights: Rights,
): Promise<JobFindings> {
  if (jobs.length === 0) return { broken: [], unchecked: [] };
  const losses = await Losses.of(change.effect);
  const losesNothing = losses.all.length === 0;
  async function check(job: SqlFile): Promise<JobFindings> {
    const findings: JobFindings = { broken: [], unchecked: [] };
    const sources = sourcesOf(job, true);
    const script = sources.map(({ text, line }) => ({ text, line, ...parseInJob(text) }));
    const runFrom = (start: Home): Promise<ScriptRuns> => runOnBothSides(script, start, change, rights);
    const atHome = await runFrom(home);
    const runs = home.catalog === DEFAULT_CATALOG ? atHome : likelier(await runFrom(FLINKS_START), atHome);
    judge(job, sources, runs, findings);
    if (findings.broken.length > 0 || losesNothing) return findings;

    const trace = await traceJob({ name: job.name, sql: job.text, ...(runs === atHome && home) }, change.before);
    const [hit] = hitsOnScript(await tablesBehind(trace, change.before), losses);
    if (hit) findings.broken.push({ file: job.name, line: 1, column: 1, problem: hit.problem });
    return findings;
  }

  const found: JobFindings[] = [];
  for (let done = 0; done < jobs.length; done += JOBS_AT_ONCE) {
    found.push(...(await Promise.all(jobs.slice(done, done + JOBS_AT_ONCE).map(check))));
  }
  return { broken: found.flatMap(({ broken }) => broken), unchecked: found.flatMap(({ unchecked }) => unchecked) };
}

/**
 * A script does not say whether it starts where Flink does, or in a session that has moved to the plan's catalog.
 * The start that finds more of its tables is the true one. Otherwise a script that goes to the plan's catalog by
 * itself starts where Flink does, and so does one that only works from there.
 */
function likelier(fromFlinks: ScriptRuns, fromHome: ScriptRuns): ScriptRuns {
  const missing = (runs: ScriptRuns): number =>
    runs.flatMap(({ reviews }) => reviews).reduce((sum, { missingTables }) => sum + missingTables, 0);
  if (missing(fromFlinks) !== missing(fromHome)) return missing(fromFlinks) < missing(fromHome) ? fromFlinks : fromHome;
  const works = ([{ reviews }]: ScriptRuns): boolean =>
    reviews.every(({ problems }) => problems.every(({ severity }) => severity !== 'refused'));
  return fromFlinks[0].readsPlanned || (works(fromFlinks) && !works(fromHome)) ? fromFlinks : fromHome;
}

function judge(job: SqlFile, sources: readonly Source[], [before, after]: ScriptRuns, findings: JobFindings): void {
  const verdicts = new Verdicts();
  for (const [index, source] of sources.entries()) {
    const [was, is] = [before.reviews[index], after.reviews[index]];
    if (!was || !is) continue;
    const place = ({ position, message }: Problem): FileProblem => ({ ...placeIn(source, position), problem: message });
    const broken = verdicts.breakOf(was, is);
    const standing = verdicts.standingOf(is);
    const space = foreignSpaceAt(job, source, sources[index - 1]);
    if (broken) findings.broken.push(place(broken));
    if (space) findings.unchecked.push({ status: 'already-broken', ...space });
    else if (standing && !broken) {
      findings.unchecked.push({
        status: standing.severity === 'refused' ? 'already-broken' : 'not-understood',
        ...place(standing),
      });
    }
  }
}

/** To Flink, what lies between two statements belongs to the second. */
function foreignSpaceAt({ text }: SqlFile, source: Source, previous: Source | undefined): FileProblem | undefined {
  const start = previous ? previous.offset + previous.text.length : Number(text.startsWith('\ufeff'));
  const offset = foreignSpaceIn(text.slice(0, source.offset + source.text.length), start);
  if (offset === undefined) return undefined;
  const code = text.charCodeAt(offset).toString(16).toUpperCase().padStart(4, '0');
  const problem = `Flink refuses the character U+${code} here, though it looks like a space. Type a plain one.`;
  return { file: source.file, ...positionAt(text, offset), problem };
}
