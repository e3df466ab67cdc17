import { standing } from '../diff/column-identity.js';
import { type Difference, differencesIn, orderChanges, type OrderedChange } from '../diff/ordered-changes.js';
import { type Pair, pairingEntries, pairStates } from '../diff/pairs.js';
import { same } from '../diff/same.js';
import type { ExpressionAnalyser } from '../expression-analyser.js';
import type { ObjectPath } from '../model/object-path.js';
import { withoutEndedJob, withRefreshStateOf } from '../model/refresh-state.js';
import type { PlacedPartition } from '../reading/catalog-reader.js';
import { FoldedCatalog } from '../reading/folded-catalog.js';
import { sorted, type Work } from '../work.js';
import type { Decision } from '../writing/decide/decision.js';
import type { CatalogModificationEvent, ColumnRename } from '../writing/events.js';
import { eventOf, type Verb } from '../writing/object-change.js';
import type { CatalogState, Entry, PartitionEntry, TableState } from '../writing/state.js';
import { checkOrphansNoJob, noticesOfRefreshJobs } from './refresh-jobs.js';
import type { Replay } from './replay.js';
import { STATISTICS_EVENTS, type StatisticsEvent, statisticsOf, type StatisticsTarget } from './statistics.js';

const BLANK = FoldedCatalog.empty('');

/**
 * The ordinary events that lead from the present to a state made of earlier objects, which keep their ids.
 * Each leaves a valid catalog, so a long list can be committed in parts.
 */
export class UndoEvents {
  private readonly events: CatalogModificationEvent[] = [];
  private readonly created = new Set<string>();

  constructor(private readonly replay: Replay) {}

  *decision(): Work<Decision> {
    const { events } = this;
    const { later, now, vault } = this.replay;
    const ofSecrets = yield* later.noticesOfOldSecrets(events, vault);
    return { events, notices: [...ofSecrets, ...noticesOfRefreshJobs(now.name, events)] };
  }

  *reach(target: CatalogState, analyser: ExpressionAnalyser): Work<void> {
    const { now } = this.replay;
    const pairs = pairStates(now.state, target);
    checkOrphansNoJob(now.name, pairs);
    yield;
    const differences = differencesIn(pairs, target, analyser);
    yield;
    for (const change of orderChanges(differences, target)) yield* this.render(change);
  }

  /** Gives an object that stays the statistics that it had. */
  statistics(owner: StatisticsTarget, types: readonly StatisticsEvent['type'][] = STATISTICS_EVENTS): void {
    if (!this.created.has(owner.partitionId ?? owner.tableId)) this.setStatistics(owner, types, [this.replay.now]);
  }

  private *render(change: OrderedChange): Work<void> {
    yield;
    const { of } = change;
    if (change.verb === 'Rename') {
      const { kind, database, last } = change.of;
      const [from, path] = [change.from, change.to].map((name) => ({ database, name })) as [ObjectPath, ObjectPath];
      this.events.push(eventOf({ kind, verb: 'Renamed', id: last.id, from, path, definition: last.definition }));
    } else if (change.verb === 'Drop') {
      if (!change.isCascaded) this.events.push(eventFor(of, 'Dropped'));
    } else if (of.kind === 'table') {
      yield* this.table({ database: of.database, name: of.last.name }, of.before, of.last);
    } else if (this.differs(of)) {
      this.events.push(eventFor(of, of.before ? 'Altered' : 'Created'));
    }
  }

  private *table(path: ObjectPath, before: TableState | undefined, after: TableState): Work<void> {
    const tableId = after.id;
    const kept = withRefreshStateOf(after.definition, before?.definition ?? this.replay.later.tableOf(tableId));
    const table = before ? kept : withoutEndedJob(kept);
    const partitions = yield* pairingEntries(before?.partitions, after.partitions);
    for (const { last } of partitions.filter((pair) => !pair.after)) {
      this.events.push({ type: 'PartitionDropped', tableId, path, partitionId: last.id, name: last.name });
    }
    const defined = { tableId, path, table, renamedColumns: this.columnRenames(before, after) };
    if (!before) this.create({ type: 'TableCreated', ...defined }, { tableId, path });
    else if (!same(before.definition, table, this.replay.vault)) this.events.push({ type: 'TableAltered', ...defined });
    yield* this.partitions({ tableId, path }, partitions);
  }

  private *partitions(table: StatisticsTarget, pairs: readonly Pair<PartitionEntry>[]): Work<void> {
    const placed: (Pair<PartitionEntry> & Pick<PlacedPartition, 'spec' | 'position'>)[] = [];
    for (const pair of pairs) {
      if (pair.after && this.differs(pair)) placed.push({ ...pair, ...this.replay.now.placeOf(pair.last.id) });
      yield;
    }
    for (const { before, last, spec, position } of yield* sorted(placed, (a, b) => a.position - b.position)) {
      yield;
      const owner = { ...table, partitionId: last.id, name: last.name };
      const partition = last.definition;
      if (before) this.events.push({ type: 'PartitionAltered', ...owner, partition });
      else this.create({ type: 'PartitionCreated', ...owner, spec, partition, position }, owner);
    }
  }

  /** A listener takes an object that comes back to have no statistics, and Annalog to have its last ones. */
  private create(event: CatalogModificationEvent, owner: StatisticsTarget): void {
    this.events.push(event);
    this.created.add(owner.partitionId ?? owner.tableId);
    this.setStatistics(owner, STATISTICS_EVENTS, [BLANK, this.replay.now]);
  }

  private setStatistics(
    owner: StatisticsTarget,
    types: readonly StatisticsEvent['type'][],
    beliefs: FoldedCatalog[],
  ): void {
    const id = owner.partitionId ?? owner.tableId;
    for (const type of types) {
      const statistics = statisticsOf(id, type, this.replay.past);
      if (beliefs.every((belief) => same(statistics, statisticsOf(id, type, belief), this.replay.vault))) continue;
      this.events.push({ type, ...owner, statistics } as StatisticsEvent);
    }
  }

  private differs({ before, after }: Pair<Entry<unknown>>): boolean {
    return !same(before?.definition, after?.definition, this.replay.vault);
  }

  /** Without these, a diff would take a column that gets its old name back for a drop and an add. */
  private columnRenames(before: TableState | undefined, after: TableState): ColumnRename[] | undefined {
    const has = ({ definition }: TableState, column: string): boolean =>
      definition.columns.some(({ name }) => name === column);
    const { columns, laterColumns } = this.replay;
    const renamed = [...standing(columns.renamesOf(after.id), laterColumns.renamesOf(after.id))]
      .filter(([from, to]) => (!before || has(before, from)) && has(after, to))
      .map(([from, to]) => ({ from, to }));
    return renamed.length > 0 ? renamed : undefined;
  }
}

function eventFor(of: Difference, verb: Exclude<Verb, 'Renamed'>): CatalogModificationEvent {
  const { id, name } = of.last;
  if (of.kind === 'catalog') {
    if (verb === 'Dropped') return { type: 'CatalogDropped', catalogId: id };
    return { type: `Catalog${verb}`, catalogId: id, descriptor: of.last.definition };
  }
  if (of.kind === 'database') {
    if (verb === 'Dropped') return { type: 'DatabaseDropped', databaseId: id, name, cascade: true };
    return { type: `Database${verb}`, databaseId: id, name, database: of.last.definition };
  }
  return eventOf({ kind: of.kind, verb, id, path: { database: of.database, name }, definition: of.last.definition });
}
