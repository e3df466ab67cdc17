import { printPath } from '../diff/diff-item.js';
import type { ImpactTools } from '../impact/broken-objects.js';
import { Resolver } from '../impact/resolver.js';
import type { Work } from '../work.js';
import type { CatalogModificationEvent } from '../writing/events.js';
import { drafted } from '../writing/evolve.js';
import type { CatalogState } from '../writing/state.js';

interface UnresolvedReturn {
  readonly path: string;
  readonly problem: string;
}

/** The views and tables that come back to a catalog which no longer has what they use. */
export function* unresolvedReturns(
  events: readonly CatalogModificationEvent[],
  before: CatalogState,
  { analyser, sees, elsewhere }: ImpactTools,
): Work<UnresolvedReturn[]> {
  const paths = events.flatMap((event) => (event.type === 'TableCreated' ? event.path : []));
  if (paths.length === 0) return [];
  const after = yield* drafted(before, withoutPartitions(events));
  const resolver = new Resolver(after, analyser, sees, elsewhere);
  const unresolved: UnresolvedReturn[] = [];
  for (const path of paths) {
    const problem = resolver.object(path)?.problem;
    if (problem !== undefined) unresolved.push({ path: printPath(path.database, path.name), problem });
    yield;
  }
  return unresolved;
}

/** No query depends on them. */
export function withoutPartitions(events: readonly CatalogModificationEvent[]): CatalogModificationEvent[] {
  return events.filter(({ type }) => !type.startsWith('Partition'));
}
