import {
  type CatalogState,
  compareCodePoints,
  type DiffItem,
  diffStates,
  type Expectation,
  FoldedCatalog,
  type JobFinder,
  type LogPorts,
  pairStates,
  Rights,
  type SecretPolicy,
  sortedOptions,
} from '#domain';
import { withCatalog } from '#lineage';
import { positionAt, sqlAnalyser } from '#sql';
import { digestOf } from '../export/file-names.js';
import { type FileLocation, placeIn, printPlace, sourcesOf, type SqlFile } from '../files/sources.js';
import { catalogOf } from '../files/target-catalog.js';
import { checkJobs } from '../jobs/check-jobs.js';
import { keyOf, namesOf, objectsIn } from '../reading/objects.js';
import { askingOnce } from '../reading/asking-once.js';
import { readCatalog } from '../reading/read-catalog.js';
import { reviewAlterations } from './alterations.js';
import { forgottenValues } from './forgotten-values.js';
import { lossesOf } from './losses.js';
import { brokenElsewhere } from './other-catalogs.js';
import { type Breakage, liftedGuardsIn, type Plan, type PlanItem } from './plan.js';
import { type PlannedState, plannedState, policyFor } from './planned-state.js';
import { rehearse, unrehearsed, withBroken, withoutJobs } from './rehearsal.js';
import { compareSecrets } from './secrets.js';
import { stepsOf } from './steps.js';

export interface PlanRequest {
  readonly files: readonly SqlFile[];
  readonly jobs?: readonly SqlFile[];
  /** The names that those scripts would have as pushed jobs. Each takes the place of the server's job of its name. */
  readonly jobNames?: readonly string[];
  readonly serverJobs?: JobFinder;
  /** The files among the jobs that were not read, though they might be jobs. */
  readonly skippedJobs?: readonly string[];
  /** By default, the one that the files name. */
  readonly catalog?: string;
  /** Where short names are looked for. With it, databases that the files put nothing in are left alone. */
  readonly database?: string;
  readonly policy: SecretPolicy;
  /** The caller's. By default it may read everything. */
  readonly rights?: Rights;
}

/** Compares files with the live catalog, and changes nothing. Mistakes in the files are thrown as `FileProblems`. */
export async function makePlan({ commands, queries: server }: LogPorts, request: PlanRequest): Promise<Plan> {
  const files = request.files
    .toSorted((a, b) => compareCodePoints(a.name, b.name))
    .map((file) => ({ ...file, sources: sourcesOf(file) }));
  const { rights = Rights.ALL, skippedJobs = [] } = request;
  const catalog = request.catalog ?? catalogOf(files);
  const queries = askingOnce(server, catalog);
  const live = await readCatalog(queries, catalog);
  const policy = policyFor(live, request.policy);
  const planned = await plannedState(files, request.database, live, queries, policy);
  const { state } = planned;

  const secrets = await compareSecrets(live, state, commands, policy);
  const items = diffStates(secrets.live, state, sqlAnalyser, planned.columnRenames);
  const losses = await lossesOf(live, items, queries);
  const steps = stepsOf(secrets.live, planned, items, losses.doomed);
  const change = {
    effect: {
      before: secrets.live,
      after: state,
      pairs: pairStates(secrets.live, state),
      renames: planned.columnRenames,
    },
    before: withCatalog(FoldedCatalog.of(live), queries),
    after: withCatalog(FoldedCatalog.of(state), queries),
  };
  const jobs = await checkJobs(request.jobs ?? [], change, planned.home, rights);
  const review = reviewAlterations(live, state, items);
  const verdict = secrets.missing.length + review.refusals.length === 0 ? await rehearse(catalog, steps, commands) : {};

  const { changes, broken, notes } = placed(items, planned);
  broken.push(...(await brokenElsewhere(items, change, queries, request.serverJobs, rights)));
  broken.push(...jobs.broken.map((problem) => ({ kind: 'job' as const, ...problem })));
  const forgotten = forgottenValues(changes, files);
  const found = {
    catalog,
    changes,
    broken,
    unchecked: jobs.unchecked,
    losses: losses.sentences,
    missingSecrets: secrets.missing,
    notes: [
      ...planned.notes,
      ...notes,
      ...review.notes,
      ...liftedGuardsIn(changes),
      ...forgotten,
      ...(skippedJobs.length > 0
        ? [`Not checked as jobs, since they are not named as SQL: ${skippedJobs.join(', ')}.`]
        : []),
      ...(verdict.notes ?? []),
    ],
    uncompared: secrets.uncompared,
    refusal: review.refusals.join(' ') || verdict.refusal,
    drift: changes.length > 0,
    breaking: broken.length > 0 || changes.some(({ breaking }) => breaking),
  };
  const { jobNames } = request;
  const report = withoutJobs(
    verdict.broken ? withBroken(found, verdict.broken) : unrehearsed(found, steps, rights),
    jobNames,
  );
  const expected = expectationsOf(live, planned.manages);
  return {
    report,
    steps,
    expected,
    forgotten,
    jobNames,
    before: fingerprintOf(live, true),
    after: fingerprintOf(state, false),
  };
}

/** Of all definitions, as they read masked. With `exact` it also changes when only a secret does. */
export function fingerprintOf(state: CatalogState, exact: boolean): string {
  const objects = objectsIn(state).map((object): [string, unknown] => [
    keyOf(object),
    exact ? [object.id, object.revision] : object.definition,
  ]);
  const json = JSON.stringify([state.catalog !== undefined, sortedOptions(objects)], (_, value: unknown) =>
    typeof value === 'object' && value && !Array.isArray(value) ? sortedOptions(Object.entries(value)) : value,
  );
  return digestOf(json);
}

function expectationsOf(live: CatalogState, manages: PlannedState['manages']): Expectation[] {
  const objects = objectsIn(live).filter(({ database }) => manages(database));
  return [
    { kind: 'catalog', names: [], revision: live.catalog?.revision },
    ...objects.map((object) => ({ kind: object.kind, names: namesOf(object), revision: object.revision })),
  ];
}

/** Sorts the diff into changes and what they break, each with its place in the files. */
function placed(
  items: readonly DiffItem[],
  { state, declarations, unresolved }: PlannedState,
): { changes: PlanItem[]; broken: Breakage[]; notes: string[] } {
  const keys = new Map(objectsIn(state).map((object) => [object.id, keyOf(object)]));
  const placeOf = (key: string, column?: string): FileLocation | undefined => {
    const clause = declarations.get(key)?.create;
    const offsets = clause && 'columnOffsets' in clause.write ? clause.write.columnOffsets : undefined;
    const offset = column === undefined ? undefined : offsets?.get(column);
    return clause && placeIn(clause.source, positionAt(clause.source.text, offset ?? 0));
  };

  const changes: PlanItem[] = [];
  const broken: Breakage[] = [];
  const blameless = new Map(unresolved);
  for (const item of items) {
    const key = keys.get(item.id) ?? '';
    const place = placeOf(key, item.kind === 'column' ? item.part : undefined);
    if (item.change === 'broken') {
      const problem = item.reasons.map(({ message }) => message).join(' ');
      broken.push({ kind: item.kind, path: item.path, ...place, problem, ...unresolved.get(key) });
      blameless.delete(key);
    } else {
      changes.push({ ...item, file: place?.file, line: place?.line });
    }
  }
  const notes = Array.from(
    blameless.values(),
    (at) => `${printPlace(at)}: This cannot be resolved here, and is left as it is stored. ${at.problem}`,
  );
  return { changes, broken, notes };
}
