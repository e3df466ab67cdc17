import { columnRenamesIn } from '../diff/column-identity.js';
import type { DiffItem } from '../diff/diff-item.js';
import { findBrokenItems, itemsByObject, withLostPartitions } from '../diff/diff-states.js';
import { type Pair, pairingEntries, type Pairs, pairsOf, pairStates } from '../diff/pairs.js';
import type { BrokenJob } from '../impact/broken-job.js';
import type { ImpactTools } from '../impact/broken-objects.js';
import { ALL_KINDS } from '../kinds.js';
import type { FoldedCatalog } from '../reading/folded-catalog.js';
import type { Vault } from '../secrets/secret.js';
import { collect, type Work } from '../work.js';
import type { CatalogModificationEvent } from '../writing/events.js';
import { drafted } from '../writing/evolve.js';
import type { CatalogState, Entry } from '../writing/state.js';
import { isStatistics, STATISTICS_EVENTS, statisticsOf } from './statistics.js';
import { subjectIdOf } from './subjects.js';
import { unresolvedReturns, withoutPartitions } from './unresolved-returns.js';

interface Comparison {
  readonly pairs: Pairs;
  readonly broken: readonly DiffItem[];
}

/** What the events of a restore or a revert would do to a catalog. */
export class UndoPlan {
  private compared?: Comparison;

  constructor(
    /** As the undo's replay has it: with statistics, and perhaps with only the objects that the events are about. */
    readonly catalog: FoldedCatalog,
    /** All of it, at the same revision. */
    private readonly state: CatalogState,
    readonly events: readonly CatalogModificationEvent[],
    private readonly tools: ImpactTools,
    private readonly vault?: Vault,
    readonly brokenJobs: readonly BrokenJob[] = [],
  ) {}

  /** For people to judge it by. */
  *changes(): Work<DiffItem[]> {
    const { pairs, broken } = yield* this.compare();
    const changed = yield* collect(itemsByObject(pairs, this.tools.analyser, columnRenamesIn(this.events), this.vault));
    return [...(yield* withLostPartitions(changed.flat(), this.catalog.state)), ...broken];
  }

  /**
   * Shows `note` all that it writes, takes away and breaks, whether or not `changes` can show it, and nothing of other
   * objects. So what breaks is only named: the words of its problem may list columns, or suggest other tables.
   */
  *footprint(note: (part: unknown) => void): Work<void> {
    const { pairs, broken } = yield* this.compare();
    for (const event of this.events) {
      note(isStatistics(event) ? [event, statisticsOf(subjectIdOf(event), event.type, this.catalog)] : event);
      yield;
    }
    for (const { before, after } of yield* everyPairIn(pairs)) {
      if (!before || before.definition === after?.definition) continue;
      const lostStatistics = after ? [] : STATISTICS_EVENTS.map((type) => statisticsOf(before.id, type, this.catalog));
      note([before.id, before.name, before.definition, lostStatistics]);
      yield;
    }
    note(broken.map(({ id, path }) => [id, path]));
    note(this.brokenJobs.map(({ job }) => job.name));
    note((yield* unresolvedReturns(this.events, this.state, this.tools)).map(({ path }) => path));
  }

  /** What is left after its first events. By then a job that comes or goes is no reason to stop, so it has no jobs. */
  *rest(done: number): Work<UndoPlan> {
    const events = this.events.slice(0, done);
    let { catalog } = this;
    for (const event of events) {
      catalog = catalog.after([event]);
      yield;
    }
    const state = yield* drafted(this.state, withoutPartitions(events));
    return new UndoPlan(catalog, state, this.events.slice(done), this.tools, this.vault);
  }

  private *compare(): Work<Comparison> {
    if (this.compared) return this.compared;
    const { catalog, state, events } = this;
    const pairs = pairStates(catalog.state, yield* drafted(catalog.state, events));
    const after = yield* drafted(state, withoutPartitions(events));
    return (this.compared = { pairs, broken: yield* findBrokenItems(pairs, state, after, this.tools) });
  }
}

function* everyPairIn({ catalogs, databases }: Pairs): Work<Pair<Entry<unknown>>[]> {
  const lists: (readonly Pair<Entry<unknown>>[])[] = [catalogs];
  for (const database of databases) {
    lists.push([database], ...ALL_KINDS.map((kind) => pairsOf(database, kind)));
    for (const { before, after } of database.tables)
      lists.push(yield* pairingEntries(before?.partitions, after?.partitions));
  }
  return lists.flat();
}
