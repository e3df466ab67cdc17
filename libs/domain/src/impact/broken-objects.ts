import type { Pair, Pairs } from '../diff/pairs.js';
import { same } from '../diff/same.js';
import type { ExpressionAnalyser } from '../expression-analyser.js';
import type { ObjectPath } from '../model/object-path.js';
import { compareCodePoints } from '../text.js';
import { type CatalogState, findTable, type TableState } from '../writing/state.js';
import { mentioning } from './mentions.js';
import { Resolver } from './resolver.js';

export interface BrokenObject {
  readonly path: ObjectPath;
  readonly table: TableState;
  readonly problem: string;
}

/** The views and tables that are in both states, and have a fault in the later one that they did not have before. */
export function brokenObjects(
  { databases }: Pairs,
  before: CatalogState,
  after: CatalogState,
  analyser: ExpressionAnalyser,
  sees?: (database: string) => boolean,
): BrokenObject[] {
  const earlierNames = new Map<string, string>();
  const suspects: ObjectPath[] = [];
  const suspectUsers = (path: ObjectPath): void => mentioning(after, path).forEach((user) => suspects.push(user));
  for (const { last, tables, functions, models } of databases) {
    const database = last.name;
    const changed = tables.filter(mattersToReaders);
    for (const { before: was, after: is } of [...changed, ...functions, ...models]) {
      for (const name of new Set([was?.name, is?.name])) if (name !== undefined) suspectUsers({ database, name });
    }
    for (const { before: was, after: is } of changed) {
      if (!was || !is) continue;
      earlierNames.set(is.id, was.name);
      suspects.push({ database, name: is.name });
    }
  }

  const [earlier, later] = [new Resolver(before, analyser), new Resolver(after, analyser, sees)];
  const seen = new Set<string>();
  const broken: BrokenObject[] = [];
  for (const path of suspects) {
    const table = findTable(after, path);
    if (!table || seen.has(table.id)) continue;
    seen.add(table.id);
    const earlierPath = { ...path, name: earlierNames.get(table.id) ?? path.name };
    if (findTable(before, earlierPath)?.id !== table.id) continue;
    const faults = [...(later.object(path)?.faults ?? [])];
    const [, problem] = faults.find(([key]) => !earlier.object(earlierPath)?.faults.has(key)) ?? [];
    if (problem === undefined) continue;
    broken.push({ path, table, problem });
    suspectUsers(path);
  }
  return broken.sort(
    ({ path: a }, { path: b }) => compareCodePoints(a.database, b.database) || compareCodePoints(a.name, b.name),
  );
}

/** No query depends on a table's options, its comment or its partitions. */
function mattersToReaders({ before, after }: Pair<TableState>): boolean {
  const [was, is] = [before, after].map((side) => side && [side.name, { ...side.definition, options: 0, comment: 0 }]);
  return !same(was, is);
}
