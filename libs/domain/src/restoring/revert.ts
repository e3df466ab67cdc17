import { Map as PersistentMap } from 'immutable';
import { databaseOfEvent } from '../access/needs.js';
import {
  columnRenamesIn,
  ColumnTracer,
  definesTable,
  movedColumns,
  pairColumnsAcross,
} from '../diff/column-identity.js';
import { printPath } from '../diff/diff-item.js';
import { type Named, pairingEntries } from '../diff/pairs.js';
import { same } from '../diff/same.js';
import { AnnalogError, invalid } from '../errors.js';
import { KINDS, PLAIN_KINDS } from '../kinds.js';
import { parsePartitionName, partitionName } from '../model/partition.js';
import { withRefreshStateOf } from '../model/refresh-state.js';
import { partitionKeysOf } from '../model/table.js';
import type { FoldedCatalog } from '../reading/folded-catalog.js';
import { quoteName } from '../text.js';
import type { Work } from '../work.js';
import type { CatalogCommand } from '../writing/commands.js';
import type { Decision, DecisionTools } from '../writing/decide/decision.js';
import type { CatalogModificationEvent } from '../writing/events.js';
import { definitionIn } from '../writing/object-change.js';
import { resolveSchema } from '../writing/schema/resolve-schema.js';
import { SchemaContext } from '../writing/schema/schema-context.js';
import type { CatalogEntry, CatalogState, DatabaseState, Entry, StoredTable, TableState } from '../writing/state.js';
import { about, Collision, nameTaken } from './collision.js';
import { inRevertedOrder, strayedName } from './column-order.js';
import { crossedName, type Tracers } from './crossed-renames.js';
import { MergeConflict, revertDefinition, type Sides } from './merge-definition.js';
import type { Replay } from './replay.js';
import { revertingTags } from './revert-tags.js';
import {
  isStatistics,
  STATISTICS_EVENTS,
  type StatisticsEvent,
  statisticsOf,
  type StatisticsTarget,
} from './statistics.js';
import { type Definition, subjectIdOf } from './subjects.js';
import { UndoEvents } from './undo-events.js';

type AnyEntry = Entry<Definition>;
type WholeCatalog = CatalogEntry & Pick<CatalogState, 'databases'>;

/** `after` is absent for what the commit dropped, and has come back since: perhaps only in part. */
type Versions<T> = Omit<Sides<T>, 'after'> & { readonly after?: T };

/** An object: its kind, its names from the catalog's down, and their ids. */
interface ObjectAddress {
  readonly kind: string;
  readonly names: readonly string[];
  readonly ids: readonly string[];
}

const ROOT: ObjectAddress = { kind: '', names: [], ids: [] };

/** Undoes one commit and keeps the later ones: a three-way merge of objects by id, and of definitions by part. */
export function* revert(
  command: CatalogCommand<'Revert'>,
  state: CatalogState,
  replay: Replay,
  { events, after }: NonNullable<Replay['reverted']>,
  tools: DecisionTools,
): Work<Decision> {
  const { database, revision } = command;
  if (database !== undefined && events.some((event) => databaseOfEvent(event) !== database)) {
    throw invalid(`Revision ${revision} reaches outside database ${printPath(database)}. Name only the catalog.`);
  }
  const reversal = new Reversal(replay, after, state, tools);
  const target = yield* reversal.catalog();
  const undo = new UndoEvents(replay);
  yield* undo.reach(target, tools.analyser);
  const lastOfEach = new Map(events.filter(isStatistics).map((event) => [event.type + subjectIdOf(event), event]));
  for (const event of lastOfEach.values()) {
    const owner = reversal.ownerToReset(event, target);
    if (owner) undo.statistics(owner, [event.type]);
    yield;
  }
  return yield* undo.decision();
}

class Reversal {
  constructor(
    private readonly replay: Replay,
    private readonly after: FoldedCatalog,
    /** All of the present, of which the replay may hold only a part. */
    private readonly state: CatalogState,
    private readonly tools: DecisionTools,
  ) {}

  *catalog(): Work<CatalogState> {
    const now = this.replay.now.state;
    const catalogs = { before: asMap(this.replay.past.state), after: asMap(this.after.state), now: asMap(now) };
    const merged = (yield* this.objects(ROOT, 'catalog', catalogs, (...args) => this.wholeCatalog(...args))).get(
      now.name,
    );
    return { ...now, catalog: merged, databases: merged?.databases ?? PersistentMap() };
  }

  /** Where the object is now, if it outlived the commit and its statistics are still as the commit set them. */
  ownerToReset(event: StatisticsEvent, target: CatalogState): StatisticsTarget | undefined {
    const { past, now } = this.replay;
    const id = subjectIdOf(event);
    const [before, after, present] = [past, this.after, now].map((catalog) => statisticsOf(id, event.type, catalog));
    const then = findOwner(this.after.state, event);
    if (!then || !findOwner(past.state, event) || this.same(before, after) || this.same(before, present))
      return undefined;

    const { catalog, databases } = this.after.state;
    const { path, tableId, name } = then;
    const names = [this.state.name, path.database, path.name, ...(name === undefined ? [] : [name])];
    const ids = [catalog?.id ?? '', databases.get(path.database)?.id ?? '', tableId, id];
    const place = { kind: name === undefined ? 'table' : 'partition', names, ids };
    const owner = findOwner(target, event);
    if (!owner) throw this.droppedSince(place);
    if (this.same(after, present)) return owner;
    throw this.conflict(
      `the statistics of ${inWords(place)} were changed later`,
      about([id], RegExp(`^${event.type}`)),
    );
  }

  private *wholeCatalog(place: ObjectAddress, catalog: Versions<WholeCatalog>): Work<WholeCatalog> {
    const merged = this.described(place, catalog);
    const databases = within(catalog, 'databases');
    return {
      ...merged,
      databases: yield* this.objects(place, 'database', databases, (...args) => this.database(...args)),
    };
  }

  private *database(place: ObjectAddress, database: Versions<DatabaseState>): Work<DatabaseState> {
    const contents: Record<string, unknown> = {
      tables: yield* this.objects(place, 'table', within(database, 'tables'), (...args) => this.table(...args)),
    };
    for (const kind of PLAIN_KINDS) {
      const { plural } = KINDS[kind];
      contents[plural] = yield* this.objects<AnyEntry>(place, kind, within(database, plural), (...args) =>
        this.leaf(...args),
      );
    }
    return { ...this.described(place, database), ...contents };
  }

  /** An object that holds no others. */
  private *leaf<E extends AnyEntry>(place: ObjectAddress, versions: Versions<E>): Work<E> {
    yield;
    return this.described(place, versions);
  }

  private *table(place: ObjectAddress, table: Versions<TableState>): Work<TableState> {
    const unordered = this.described(place, table, ({ before, after, now }, laterColumns) => {
      const sides = { before: withRefreshStateOf(before, now), after: withRefreshStateOf(after, now), now };
      const tracers = { undone: this.replay.columns, later: laterColumns };
      this.checkRenames(table.now.id, sides, tracers);
      return revertingTags(table.now.id, sides, tracers, (untagged) =>
        this.resolved(revertDefinition(untagged, this.replay.vault), untagged, place),
      );
    });
    const merged = table.after ? this.ordered(place, unordered, table.after.definition) : unordered;
    const partitions = yield* this.objects(place, 'partition', within(table, 'partitions'), (...args) =>
      this.leaf(...args),
    );
    const keys = partitionKeysOf(merged.definition);
    const keptKeys = [table.before, table.now].every(({ definition }) => same(partitionKeysOf(definition), keys));
    const misfit = keptKeys
      ? undefined
      : partitions.findEntry((_, name) => partitionName(parsePartitionName(name), keys) !== name);
    if (!misfit) return { ...merged, partitions };
    const cause = table.now.partitions.has(misfit[0])
      ? about([misfit[1].id], /Created/)
      : about([merged.id], /^TableAltered/);
    throw this.conflict(
      `partition ${misfit[0]} would not fit the keys of ${inWords(place)} after a later change`,
      cause,
    );
  }

  private ordered(place: ObjectAddress, table: TableState, asCommitted: StoredTable): TableState {
    const sides = this.replay.columnOrders.of(table.id);
    if (!sides) return table;
    const strayed = strayedName(sides);
    if (strayed !== undefined) {
      const problem = `the column ${quoteName(strayed)} of ${inWords(place)} was changed later`;
      throw this.conflict(problem, (event) => columnRenamesIn([event]).has(table.id));
    }
    const columns = inRevertedOrder(table.definition.columns, sides);
    if (columns) return { ...table, definition: { ...table.definition, columns } };

    let previous = asCommitted.columns;
    throw this.conflict(`the order of the columns of ${inWords(place)} was changed later`, (event) => {
      if (!definesTable(event) || event.tableId !== table.id) return false;
      const earlier = previous;
      previous = event.table.columns;
      return movedColumns(earlier, pairColumnsAcross(earlier, event)).size > 0;
    });
  }

  private checkRenames(id: string, { before, after, now }: Sides<StoredTable>, tracers: Tracers): void {
    if (before.kind !== 'TABLE' || after.kind !== 'TABLE' || now.kind !== 'TABLE') return;
    const name = crossedName(id, { before, after, now }, tracers, this.tools.analyser);
    if (name !== undefined) throw new MergeConflict(`the column ${quoteName(name)}`);
  }

  /** A mix of two valid schemas can be invalid, as when a later key is on a column that the commit added. */
  private resolved(table: StoredTable, { before, now }: Sides<StoredTable>, { names }: ObjectAddress): StoredTable {
    if (table.kind === 'VIEW' || table === before || table === now) return table;
    const watermark = table.watermark && { ...table.watermark, vouched: true };
    const schema = resolveSchema({ ...table, watermark }, new SchemaContext(this.tools, this.state, names[1] ?? ''));
    // In the order of fields that every stored table has.
    const { kind, comment } = table;
    return Object.assign({ kind, comment, ...schema }, table, schema);
  }

  private *objects<E extends AnyEntry>(
    parent: ObjectAddress,
    kind: string,
    { before: earlier, after: later, now }: Versions<PersistentMap<string, E>>,
    mergeOne: (place: ObjectAddress, versions: Versions<E>) => Work<E>,
  ): Work<PersistentMap<string, E>> {
    const returning: Named<E>[] = [];
    const present = new Finder(now);
    let result = now;
    for (const { before, after, last } of yield* pairingEntries(earlier, later)) {
      yield;
      const current = present.find(last);
      const place = { kind, names: [...parent.names, (current ?? last).name], ids: [...parent.ids, last.id] };
      if (current) result = result.delete(current.name);
      if (!before) {
        if (current) yield* this.checkUntouched(place, last, current);
      } else if (current) {
        const name = this.nameOf(place, before.name, after?.name, current.name);
        returning.push({ ...(yield* mergeOne(place, { before, after, now: current })), name });
      } else if (after) {
        throw this.droppedSince(place);
      } else {
        returning.push(before);
      }
    }
    for (const entry of returning) {
      const rival = result.get(entry.name);
      // Either of the two may be the one that has taken the name since.
      const holder = rival && (now.get(entry.name) ?? rival);
      if (holder) throw nameTaken(kind, printPath(...parent.names, entry.name), holder.id);
      result = result.set(entry.name, entry);
      yield;
    }
    return result;
  }

  private nameOf(place: ObjectAddress, before: string, after: string | undefined, now: string): string {
    if (after === undefined || after === before) return now;
    if (now === after || now === before) return before;
    throw this.conflict(`${inWords(place)} was renamed again`, about(place.ids.slice(-1), /Renamed/));
  }

  private described<E extends AnyEntry>(
    place: ObjectAddress,
    { before, after, now }: Versions<E>,
    merge: (sides: Sides<E['definition']>, laterColumns: ColumnTracer) => E['definition'] = (sides) =>
      revertDefinition(sides, this.replay.vault),
  ): E {
    if (!after) return now;
    const attempt = (present: Definition, laterColumns: ColumnTracer): Definition | string => {
      try {
        return merge({ before: before.definition, after: after.definition, now: present }, laterColumns);
      } catch (error) {
        if (error instanceof MergeConflict) return `${error.message} of ${inWords(place)} was changed later`;
        if (!(error instanceof AnnalogError)) throw error;
        return `${inWords(place)} would not be valid (${error.message.replace(/\.$/, '')}) after a later change`;
      }
    };
    const outcome = attempt(now.definition, this.replay.laterColumns);
    if (typeof outcome !== 'string') return { ...now, definition: outcome };

    // The cause is the change that first gave this problem, and not one that altered some other part afterwards.
    let hadIt = false;
    const columnsSoFar = new ColumnTracer();
    throw this.conflict(outcome, (event) => {
      const definition = subjectIdOf(event) === now.id ? definitionIn(event) : undefined;
      if (!definition) return false;
      columnsSoFar.follow(event);
      const isNew = !hadIt;
      hadIt = attempt(definition, columnsSoFar) === outcome;
      return hadIt && isNew;
    });
  }

  /** To drop what the commit created would take with it whatever was done to it, or put in it, since. */
  private *checkUntouched(place: ObjectAddress, created: Named<AnyEntry>, current: Named<AnyEntry>): Work<void> {
    const left = new Map(Array.from(everythingIn(created), (entry) => [entry.id, entry]));
    for (const { id, name, definition } of everythingIn(current)) {
      yield;
      const isAsLeft =
        left.get(id)?.name === name &&
        this.same(apartFromRefreshState(left.get(id)?.definition, definition), definition) &&
        STATISTICS_EVENTS.every((type) =>
          this.same(statisticsOf(id, type, this.after), statisticsOf(id, type, this.replay.now)),
        );
      if (isAsLeft) continue;
      const what = id === current.id ? 'which' : `in which ${printPath(name)}`;
      const problem = `it created ${inWords(place)}, ${what} was ${left.has(id) ? 'changed' : 'added'} later`;
      throw this.conflict(problem, about([id]));
    }
  }

  private droppedSince(place: ObjectAddress): Collision {
    return this.conflict(`${inWords(place)} was dropped later`, about(place.ids, /Dropped/));
  }

  private conflict(problem: string, isCause: (event: CatalogModificationEvent) => boolean): Collision {
    const advice = 'Revert that commit first, or use a restore, which undoes later changes too.';
    return new Collision('conflict', `Revision ${this.after.revision} cannot be reverted: ${problem}`, advice, isCause);
  }

  private same(a: unknown, b: unknown): boolean {
    return same(a, b, this.replay.vault);
  }
}

/** Finds objects by id. Most still have their name, which spares it the index. */
class Finder<E extends AnyEntry> {
  private names?: Map<string, string>;

  constructor(private readonly objects: PersistentMap<string, E>) {}

  find({ id, name: hint }: { id: string; name: string }): Named<E> | undefined {
    const name = this.objects.get(hint)?.id === id ? hint : this.index().get(id);
    const entry = name === undefined ? undefined : this.objects.get(name);
    return entry && name !== undefined ? { ...entry, name } : undefined;
  }

  private index(): Map<string, string> {
    return (this.names ??= new Map(Array.from(this.objects, ([name, { id }]) => [id, name])));
  }
}

function findOwner(
  { databases }: CatalogState,
  { tableId, path, partitionId, name }: StatisticsTarget,
): StatisticsTarget | undefined {
  const tables = databases.get(path.database)?.tables;
  const table = tables && new Finder(tables).find({ id: tableId, name: path.name });
  if (!table || (name !== undefined && table.partitions.get(name)?.id !== partitionId)) return undefined;
  return { tableId, path: { ...path, name: table.name }, partitionId, name };
}

/** A catalog as one more object that holds others, so that it is merged as they are. */
function asMap({ name, catalog, databases }: CatalogState): PersistentMap<string, WholeCatalog> {
  return PersistentMap(catalog ? [[name, { ...catalog, databases }]] : []);
}

function within<T, Key extends keyof T>({ before, after, now }: Versions<T>, key: Key): Versions<T[Key]> {
  return { before: before[key], after: after?.[key], now: now[key] };
}

function* everythingIn(entry: Named<AnyEntry>): Generator<Named<AnyEntry>> {
  yield entry;
  for (const contents of Object.values(entry)) {
    if (!PersistentMap.isMap(contents)) continue;
    for (const [name, child] of contents as PersistentMap<string, AnyEntry>) yield* everythingIn({ ...child, name });
  }
}

function apartFromRefreshState(earlier: Definition | undefined, present: Definition): Definition | undefined {
  return earlier && 'refresh' in earlier ? withRefreshStateOf(earlier as StoredTable, present as StoredTable) : earlier;
}

function inWords({ kind, names }: ObjectAddress): string {
  return `${kind} ${printPath(...names)}`;
}
