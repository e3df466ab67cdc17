import { printPath } from '../diff/diff-item.js';
import { Resolver } from '../impact/resolver.js';
import type { DecisionTools } from '../writing/decide/decision.js';
import type { CatalogModificationEvent } from '../writing/events.js';
import { evolve } from '../writing/evolve.js';
import type { CatalogState } from '../writing/state.js';

/** A sentence for each view or table that comes back to a catalog which no longer has what it uses. */
export function unresolvedReturns(
  events: readonly CatalogModificationEvent[],
  before: CatalogState,
  { analyser, sees }: DecisionTools,
): string[] {
  const paths = events.flatMap((event) => (event.type === 'TableCreated' ? event.path : []));
  if (paths.length === 0) return [];
  const after = events
    .filter(({ type }) => !type.startsWith('Partition'))
    .reduce((state, event) => evolve(state, event, Infinity), before);
  const resolver = new Resolver(after, analyser, sees);
  return paths.flatMap((path) => {
    const problem = resolver.object(path)?.problem;
    return problem === undefined
      ? []
      : `${printPath(path.database, path.name)} comes back, but does not resolve. ${problem}`;
  });
}
