import { definesTable, type TableDefined } from '../diff/column-identity.js';
import type { Column } from '../model/table.js';
import type { CatalogModificationEvent } from '../writing/events.js';
import { type ColumnId, type ColumnPositions, ColumnSequence } from './column-sequence.js';
import type { Sides } from './merge-definition.js';

/** The order of columns before the commit to revert, after it and now. It is shown each event in turn. */
export class ColumnOrders {
  /** Most tables are never altered, and get no sequence. */
  private readonly tables = new Map<string, ColumnSequence | TableDefined['table']>();
  private readonly reverted = new Map<string, Omit<Sides<ColumnPositions>, 'now'>>();

  follow(event: CatalogModificationEvent, isReverted: boolean): void {
    if (!definesTable(event) || event.table.kind !== 'TABLE') return;
    const { tableId, table } = event;
    const known = this.tables.get(tableId);
    const sequence = known instanceof ColumnSequence ? known : known && new ColumnSequence(known.columns);
    this.tables.set(tableId, sequence ?? table);
    if (!sequence) return;
    const before = isReverted ? (this.reverted.get(tableId)?.before ?? sequence.positions) : undefined;
    sequence.follow(event, isReverted);
    if (before) this.reverted.set(tableId, { before, after: sequence.positions });
  }

  /** Only of a table that the commit to revert gave a definition. */
  of(tableId: string): Sides<ColumnPositions> | undefined {
    const [then, sequence] = [this.reverted.get(tableId), this.tables.get(tableId)];
    return then && sequence instanceof ColumnSequence ? { ...then, now: sequence.positions } : undefined;
  }
}

interface IdentifiedColumn {
  readonly column: Column;
  readonly identity: ColumnId | undefined;
}

/**
 * The columns that a revert leaves, in the order that they would have without the commit.
 * There is none if the commit and a later one both reordered them.
 */
export function inRevertedOrder(columns: readonly Column[], sides: Sides<ColumnPositions>): Column[] | undefined {
  const all = columns.map((column) => ({ column, identity: holderOf(column.name, sides) }));
  const [before, after] = [placesOrNamesakesIn(sides.before, all), placesOrNamesakesIn(sides.after, all)];
  const now = placesIn(sides.now);
  const common = all.filter((placed) => [before, after, now].every((placeOf) => placeOf(placed) >= 0));
  const agree = (one: Ranking, other: Ranking): boolean => isRising(sortedBy(common, one).map(other));
  const movesBack = !agree(before, after) && !agree(before, now);
  if (movesBack && !agree(after, now)) return undefined;

  const present = all.filter((placed) => now(placed) >= 0);
  const row = movesBack ? sortedBy(common, before) : sortedBy(present, now);
  const [rankThen, rankNow] = [rankingBy(sides.before.ranks), rankingBy(sides.now.ranks)];
  const inRow = new Set(row);
  for (const placed of sortedBy(all, rankNow).filter((placed) => !inRow.has(placed))) {
    const [slot] = gapFor(placed, row, rankNow);
    // Moves that cancel out can carry a column's neighbours past its slot, though nothing is seen to have moved.
    const isOrderAsThen = rankThen(placed) >= 0 && isRising(row.map(rankThen).filter((rank) => rank >= 0));
    const [first, last] = isOrderAsThen ? gapFor(placed, row, rankThen) : [slot, slot];
    row.splice(Math.min(Math.max(slot, first), last), 0, placed);
  }
  return row.map(({ column }) => column);
}

/**
 * A name that the commit gave, took or passed on, and that another column of that time now has, or whose column now
 * has a third name. A trace of renames ends at a drop, and so misses this of a column that an undo has brought back.
 */
export function strayedName({ before, after, now }: Sides<ColumnPositions>): string | undefined {
  const known = new Set([...before.present.values(), ...after.present.values()]);
  const namesNow = new Map(Array.from(now.present, ([name, column]) => [column, name]));
  const hadName = (column: ColumnId, name: string): boolean =>
    [before, after].some(({ present }) => present.get(name) === column);
  const isAstray = (column?: ColumnId): boolean => {
    const name = column && known.has(column) ? namesNow.get(column) : undefined;
    return column !== undefined && name !== undefined && !hadName(column, name);
  };
  return [...before.present.keys(), ...after.present.keys()].find(
    (name) =>
      before.present.get(name) !== after.present.get(name) &&
      [before, after, now].some(({ present }) => isAstray(present.get(name))),
  );
}

/** A name goes back to the column that had it, unless it has changed hands since. */
function holderOf(name: string, { before, after, now }: Sides<ColumnPositions>): ColumnId | undefined {
  const [was, is] = [before.present.get(name), now.present.get(name)];
  return is === after.present.get(name) ? (was ?? is) : (is ?? was);
}

/** -1 for a column that it does not know. */
type Ranking = (placed: IdentifiedColumn) => number;

function rankingBy(ranks: ReadonlyMap<ColumnId | undefined, number>): Ranking {
  return ({ identity }) => ranks.get(identity) ?? -1;
}

function placesIn({ present }: ColumnPositions): Ranking {
  return rankingBy(new Map(Array.from(present.values(), (identity, place) => [identity, place])));
}

/** An undo can exchange a column for an earlier one of the same name, and its event does not say so. */
function placesOrNamesakesIn(positions: ColumnPositions, all: readonly IdentifiedColumn[]): Ranking {
  const [placeOf, remaining] = [placesIn(positions), new Set(all.map(({ identity }) => identity))];
  return (placed) => {
    const namesake = positions.present.get(placed.column.name);
    return placeOf(placed) >= 0 || remaining.has(namesake)
      ? placeOf(placed)
      : placeOf({ ...placed, identity: namesake });
  };
}

function sortedBy(row: readonly IdentifiedColumn[], rankOf: Ranking): IdentifiedColumn[] {
  return row.toSorted((a, b) => rankOf(a) - rankOf(b));
}

function isRising(ranks: readonly number[]): boolean {
  return ranks.every((rank, index) => rank >= (ranks[index - 1] ?? rank));
}

/** The indexes in a row just after a column's nearest predecessor, and just before its nearest successor. */
function gapFor(
  placed: IdentifiedColumn,
  row: readonly IdentifiedColumn[],
  rankOf: Ranking,
): [first: number, last: number] {
  const own = rankOf(placed);
  let [first, last, below, above] = [0, row.length, -1, Infinity];
  for (const [index, rank] of row.map(rankOf).entries()) {
    if (rank > below && rank < own) [first, below] = [index + 1, rank];
    if (rank < above && rank > own) [last, above] = [index, rank];
  }
  return [first, last];
}
