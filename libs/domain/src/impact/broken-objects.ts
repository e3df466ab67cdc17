import { type Pair, type Pairs, pairsOf } from '../diff/pairs.js';
import { same } from '../diff/same.js';
import { type Dependency, PLAIN_KINDS } from '../kinds.js';
import type { ObjectPath } from '../model/object-path.js';
import { compareCodePoints } from '../text.js';
import type { Work } from '../work.js';
import type { DecisionTools } from '../writing/decide/decision.js';
import { type CatalogState, findTable, type TableState } from '../writing/state.js';
import { mentioning } from './mentions.js';
import { Resolver } from './resolver.js';

export interface BrokenObject {
  readonly at: Dependency;
  readonly table: TableState;
  readonly problem: string;
}

export type ImpactTools = Pick<DecisionTools, 'analyser' | 'sees' | 'elsewhere'>;

/**
 * The one answer to "what does this break": the views and tables, here or elsewhere, that are there before and after
 * a change, and have a fault afterwards that they did not have before.
 */
export function* brokenObjects(
  { databases }: Pairs,
  before: CatalogState,
  after: CatalogState,
  { analyser, sees, elsewhere = [] }: ImpactTools,
): Work<BrokenObject[]> {
  const earlierNames = new Map<string, string>();
  const suspects: [CatalogState, ObjectPath][] = [];
  const suspectUsers = (used: Parameters<typeof mentioning>[1]): void => {
    for (const state of [after, ...elsewhere]) for (const user of mentioning(state, used)) suspects.push([state, user]);
  };
  // A catalog of another type has no contents here to pair.
  if (before.catalog && !after.catalog) suspectUsers({ catalog: before.name });
  for (const pair of databases) {
    const database = pair.last.name;
    const changed: Pair<TableState>[] = [];
    for (const table of pair.tables) {
      if (mattersToReaders(table)) changed.push(table);
      yield;
    }
    for (const { before: was, after: is } of [...changed, ...PLAIN_KINDS.flatMap((kind) => pairsOf(pair, kind))]) {
      for (const name of new Set([was?.name, is?.name])) if (name !== undefined) suspectUsers({ database, name });
      yield;
    }
    for (const { before: was, after: is } of changed) {
      if (!was || !is) continue;
      earlierNames.set(is.id, was.name);
      suspects.push([after, { database, name: is.name }]);
    }
  }

  const earlier = new Resolver(before, analyser, undefined, elsewhere);
  const later = new Resolver(after, analyser, sees, elsewhere);
  const seen = new Set<string>();
  const broken: BrokenObject[] = [];
  for (const [state, path] of suspects) {
    const [catalog, table] = [state.name, findTable(state, path)];
    if (!table || seen.has(table.id)) continue;
    seen.add(table.id);
    yield;
    const earlierPath = { ...path, name: earlierNames.get(table.id) ?? path.name };
    if (state === after && findTable(before, earlierPath)?.id !== table.id) continue;
    const faults = [...(later.object(path, catalog)?.faults ?? [])];
    const [, problem] = faults.find(([key]) => !earlier.object(earlierPath, catalog)?.faults.has(key)) ?? [];
    if (problem === undefined) continue;
    broken.push({ at: { kind: 'table', catalog, ...path }, table, problem });
    suspectUsers(path);
  }
  const sortKey = ({ catalog, database, name }: Dependency): string =>
    [catalog === after.name ? '' : catalog, database, name].join('\0');
  return broken.sort((a, b) => compareCodePoints(sortKey(a.at), sortKey(b.at)));
}

/** No query depends on a table's options, its comment or its partitions. */
function mattersToReaders({ before, after }: Pair<TableState>): boolean {
  if (!before || !after) return true;
  const [was, is] = [before, after].map((side) => [side.name, { ...side.definition, options: 0, comment: 0 }]);
  return !same(was, is);
}
