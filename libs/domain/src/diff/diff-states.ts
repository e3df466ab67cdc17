import type { ExpressionAnalyser } from '../expression-analyser.js';
import { brokenObjects, type ImpactTools } from '../impact/broken-objects.js';
import { PLAIN_KINDS } from '../kinds.js';
import type { Vault } from '../secrets/secret.js';
import { finish, type Work } from '../work.js';
import { type CatalogState, type Entry, findTable, type TableState } from '../writing/state.js';
import { whyDropped, whyRenamed, whyUnresolved } from './breaking-rules.js';
import type { ColumnRenames } from './column-identity.js';
import { DefinitionDiff } from './diff-definitions.js';
import { type DiffItem, type Finding, type ObjectKind, objectKindOf, printPath } from './diff-item.js';
import { type Pair, pairingEntries, pairPartitions, type Pairs, pairsOf, pairStates } from './pairs.js';
import { same } from './same.js';

/** Whose findings they are. */
interface ItemOwner extends Pick<DiffItem, 'id' | 'database' | 'object'> {
  readonly names: readonly string[];
}

/**
 * What differs between two states of a catalog, following ids. The states may leave out objects that are the same in
 * both, except those that use a changed object, and all that these read.
 */
export function diffStates(
  before: CatalogState,
  after: CatalogState,
  analyser: ExpressionAnalyser,
  renames: ColumnRenames = new Map(),
  vault?: Vault,
  sees?: (database: string) => boolean,
): DiffItem[] {
  const pairs = pairStates(before, after);
  return [...changedItems(pairs, analyser, renames, vault), ...brokenItems(pairs, before, after, { analyser, sees })];
}

export function changedItems(...comparison: Parameters<typeof itemsByObject>): DiffItem[] {
  return [...itemsByObject(...comparison)].flat();
}

/** The items of each object that may differ, which is compared only when they are asked for. */
export function* itemsByObject(
  { catalogs, databases }: Pairs,
  analyser: ExpressionAnalyser,
  renames: ColumnRenames,
  vault?: Vault,
): Generator<DiffItem[]> {
  function itemsOf<E extends Entry<unknown>>(
    kind: ObjectKind,
    { before, after, last }: Pair<E>,
    compare: (diff: DefinitionDiff, before: E, after: E) => Finding[],
    database?: string,
  ): DiffItem[] {
    const { id, name, definition } = last;
    const place =
      database === undefined ? { database: kind === 'database' ? name : undefined } : { database, object: name };
    const owner = { id, ...place, names: database === undefined ? [name] : [database, name] };
    const subject = subjectOf(kind, database, before?.name ?? name);
    if (!before) return [itemOf(owner, { kind, change: 'added', after: definition })];
    if (!after) return [itemOf(owner, { kind, change: 'dropped', before: definition, reasons: whyDropped(subject) })];

    const findings = compare(new DefinitionDiff(subject, analyser, vault), before, after);
    if (before.name !== name) {
      findings.unshift({ kind, change: 'renamed', previousName: before.name, reasons: whyRenamed(subject, name) });
    }
    return findings.map((finding) => itemOf(owner, finding));
  }

  const compareTables = (diff: DefinitionDiff, before: TableState, after: TableState): Finding[] => [
    ...diff.table(before.definition, after.definition, renames.get(after.id)),
    ...partitionFindings(before, after, vault),
  ];
  for (const pair of catalogs)
    yield itemsOf('catalog', pair, (diff, a, b) => diff.described(a.definition, b.definition));
  for (const database of databases) {
    const { name } = database.last;
    yield itemsOf('database', database, (diff, a, b) => diff.described(a.definition, b.definition));
    for (const pair of database.tables)
      yield itemsOf(objectKindOf(pair.last.definition.kind), pair, compareTables, name);
    for (const kind of PLAIN_KINDS) {
      for (const pair of pairsOf(database, kind)) {
        yield itemsOf(kind, pair, (diff, a, b) => diff.plain(kind, a.definition, b.definition), name);
      }
    }
  }
}

export function brokenItems(...change: Parameters<typeof findBrokenItems>): DiffItem[] {
  return finish(findBrokenItems(...change));
}

export function* findBrokenItems(
  pairs: Pairs,
  before: CatalogState,
  after: CatalogState,
  tools: ImpactTools,
): Work<DiffItem[]> {
  return (yield* brokenObjects(pairs, before, after, tools)).map(({ at, table, problem }) => {
    const kind = objectKindOf(table.definition.kind);
    const catalog = at.catalog === after.name ? undefined : at.catalog;
    const names = [...(catalog === undefined ? [] : [catalog]), at.database, at.name];
    const reasons = whyUnresolved(subjectOf(kind, ...names), problem);
    const owner = { id: table.id, database: at.database, object: at.name, names };
    return { ...itemOf(owner, { kind, change: 'broken', reasons }), catalog };
  });
}

/**
 * Whoever drops a partition means to, so a diff does not call that breaking. An undo drops partitions that nobody
 * named, so each of those is breaking, and the ones that go with their table are listed too.
 */
export function* withLostPartitions(items: readonly DiffItem[], before: CatalogState): Work<DiffItem[]> {
  const all: DiffItem[] = [];
  for (const item of items) {
    yield;
    const { kind, change, database = '', object = '', part = '' } = item;
    const isLost = change === 'dropped';
    all.push(isLost && kind === 'partition' ? lostPartition(item, part, item.before) : item);
    if (!isLost || (kind !== 'table' && kind !== 'materialized-table')) continue;
    const { partitions } = findTable(before, { database, name: object }) ?? {};
    for (const { last } of yield* pairingEntries(partitions, undefined)) {
      all.push(lostPartition(item, last.name, last.definition));
      yield;
    }
  }
  return all;
}

function lostPartition({ id, database = '', object = '' }: DiffItem, name: string, definition: unknown): DiffItem {
  const reasons = whyDropped(`partition ${name} of table ${printPath(database, object)}`);
  const owner = { id, database, object, names: [database, object] };
  return itemOf(owner, { kind: 'partition', part: name, change: 'dropped', before: definition, reasons });
}

function partitionFindings(before: TableState, after: TableState, vault?: Vault): Finding[] {
  return pairPartitions(before, after).flatMap((pair): Finding[] => {
    const [from, to] = [pair.before?.definition, pair.after?.definition];
    const change = !from ? 'added' : !to ? 'dropped' : 'altered';
    return same(from, to, vault) ? [] : [{ kind: 'partition', part: pair.last.name, change, before: from, after: to }];
  });
}

export function subjectOf(kind: ObjectKind, ...names: (string | undefined)[]): string {
  return `${kind.replace('-', ' ')} ${printPath(...names)}`;
}

function itemOf({ id, database, object, names }: ItemOwner, finding: Finding): DiffItem {
  const { kind, part, change, previousName, before, after, reasons = [] } = finding;
  const whole = part === undefined ? names : [...names, part];
  const path = printPath(...whole);
  const previousPath = previousName && printPath(...whole.with(-1, previousName));
  const breaking = reasons.length > 0;
  return { kind, path, database, object, part, id, change, previousPath, before, after, breaking, reasons };
}
