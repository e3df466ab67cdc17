import type { Map as PersistentMap } from 'immutable';
import {
  byPlural,
  type CatalogState,
  type DiffItem,
  type Entry,
  findBrokenItems,
  type Kind,
  KINDS,
  type Pair,
  type Pairs,
  pairsOf,
  pairStates,
  type Work,
} from '#domain';
import { sqlAnalyser } from '#sql';

type Entries<E> = PersistentMap<string, E>;

/** The one database or object that a diff follows. Others may hold its name at either point. */
export class Focus {
  constructor(
    readonly id: string,
    private readonly database: string,
    /** Absent for the database itself. */
    private readonly kind?: Kind,
  ) {}

  /** `otherId` keeps one more of the same kind and place. */
  narrow({ databases }: Pairs, otherId?: string): Pairs {
    const own = <P extends Pair<Entry<unknown>>>(pairs: readonly P[]): P[] =>
      pairs.filter(({ last }) => last.id === this.id || last.id === otherId);
    const within = databases.map((pair) => ({ ...pair, ...(byPlural((kind) => own(pairsOf(pair, kind))) as object) }));
    return {
      catalogs: [],
      databases: this.kind ? within.filter(({ last }) => last.name === this.database) : own(databases),
    };
  }

  /** Of what broke between two states, what is within the focus, or would break by its change made first or last. */
  *shareOf(broken: readonly DiffItem[], before: CatalogState, after: CatalogState): Work<DiffItem[]> {
    const isWithin = ({ id, database }: DiffItem): boolean => (this.kind ? id === this.id : database === this.database);
    if (broken.every(isWithin)) return [...broken];
    const between = (one: CatalogState, other: CatalogState): Work<DiffItem[]> =>
      findBrokenItems(pairStates(one, other), one, other, { analyser: sqlAnalyser });
    const caused = [
      ...(yield* between(before, this.graft(after, before))),
      ...(yield* between(this.graft(before, after), after)),
    ];
    const ids = new Set(caused.map(({ id }) => id));
    return broken.filter((item) => isWithin(item) || ids.has(item.id));
  }

  /** `base`, but for the focus, which is as `donor` has it. */
  private graft(donor: CatalogState, base: CatalogState): CatalogState {
    const isOwn = ({ id }: Entry<unknown>): boolean => id === this.id;
    const swap = <E extends Entry<unknown>>(given: Entries<E>, kept: Entries<E>): Entries<E> =>
      kept.filterNot(isOwn).merge(given.filter(isOwn));
    if (!this.kind) return { ...base, databases: swap(donor.databases, base.databases) };
    const list = KINDS[this.kind].plural;
    const [from, to] = [donor, base].map(({ databases }) => databases.get(this.database));
    if (!from || !to) return base;
    const grafted = { ...to, [list]: swap<Entry<unknown>>(from[list], to[list]) };
    return { ...base, databases: base.databases.set(this.database, grafted) };
  }
}
