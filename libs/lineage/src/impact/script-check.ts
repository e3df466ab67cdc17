import {
  type CatalogQuery,
  type CatalogState,
  type ColumnRenames,
  findObject,
  findTable,
  FoldedCatalog,
  type JobSource,
  kindOfQuery,
  type NetEffect,
  type Rights,
} from '#domain';
import { shareEventLoop } from '../share-event-loop.js';
import { withCatalog } from '../scripts/catalogs-over.js';
import { type Catalogs, JobCatalogs } from '../scripts/job-catalogs.js';
import type { Home } from '../scripts/job-names.js';
import { type FormerName, JobScope } from '../scripts/job-scope.js';
import { startOf } from '../scripts/open-script.js';
import { type ScriptStatement, StatementReviewer } from '../scripts/review-statement.js';
import type { Review } from '../scripts/review.js';

/** A change to one catalog, with all of the server's catalogs before it and after it. */
export interface BeforeAndAfter {
  readonly effect: NetEffect;
  readonly before: Catalogs;
  readonly after: Catalogs;
}

/** For a catalog of which the states hold only a part. `present` has all catalogs as they are before the change. */
export function beforeAndAfter(effect: NetEffect, present: Catalogs): BeforeAndAfter {
  const { before, after } = effect;
  const changed = withCatalog(FoldedCatalog.of(after), present);
  const isHeld = (query: CatalogQuery): boolean => {
    if (query.type === 'GetDatabase') return before.databases.has(query.name) || after.databases.has(query.name);
    const kind = kindOfQuery(query);
    return (
      kind !== undefined && 'path' in query && [before, after].some((state) => findObject(state, kind, query.path))
    );
  };
  return {
    effect,
    before: present,
    after: { ask: (name, query) => (isHeld(query) ? changed : present).ask(name, query) },
  };
}

/** One script in one state of the catalog. */
export interface ScriptRun {
  readonly reviews: readonly Review[];
  /** Whether the script looks into the catalog that changes. */
  readonly readsPlanned: boolean;
}

export type ScriptRuns = readonly [before: ScriptRun, after: ScriptRun];

/** Resolves a script as Flink would before the change, and as it would after it. `Verdicts` compares the two. */
export async function runOnBothSides(
  script: readonly ScriptStatement[],
  start: Home | JobSource,
  { effect, before, after }: BeforeAndAfter,
  rights?: Rights,
): Promise<ScriptRuns> {
  const run = async (catalogs: Catalogs, state: CatalogState, renames: ColumnRenames): Promise<ScriptRun> => {
    const formerName: FormerName = (catalog, table, column) =>
      (catalog === state.name ? renames.get(findTable(state, table)?.id ?? '')?.get(column) : undefined) ?? column;
    // The change may give a script's catalog another default database.
    const home = 'sql' in start ? await startOf(start, new JobCatalogs(catalogs)) : start;
    const scope = new JobScope(home, new JobCatalogs(catalogs, effect.before, rights), formerName);
    const reviews: Review[] = [];
    for (const statement of script) {
      await shareEventLoop();
      reviews.push(await new StatementReviewer(statement, scope).run());
    }
    return { reviews, readsPlanned: scope.catalogs.readsPlanned };
  };
  return [await run(before, effect.before, new Map()), await run(after, effect.after, effect.renames)];
}
