import type { CatalogModificationEvent, CatalogQuery, ObjectPath, RecordedEvent } from '#domain';

const CHARACTERS_REMEMBERED = 500_000;

/** Not a list of its partitions, whose page token names the revision. */
const OF_ONE_TABLE = ['GetTable', 'GetPartition', 'GetStatistics', 'GetColumnStatistics'] as const;

/** No event about a path changes their answers. */
const ABOVE_TABLES: readonly CatalogQuery['type'][] = [
  'GetCatalog',
  'GetDescriptor',
  'GetDefaultDatabase',
  'GetDatabase',
];

/** An unbroken run of a catalog's events, each of which was about one path or two. It begins after `from`. */
interface Run {
  readonly from: number;
  to: number;
  readonly lastChanges: Map<string, number>;
}

/**
 * Knows which paths the latest events were about, so that a table's cached answer outlives commits to other tables.
 * Whatever it has not seen or has forgotten counts as a change to everything.
 */
export class RecentChanges {
  private readonly runs = new Map<string, Run>();
  private characters = 0;

  constructor(private readonly mostCharacters = CHARACTERS_REMEMBERED) {}

  note(catalog: string, events: readonly RecordedEvent[]): void {
    for (const { revision, event } of events) {
      while (this.characters > this.mostCharacters) this.forgetOlderHalf();
      const run = this.runs.get(catalog);
      // A process sees its own appends before it projects them.
      if (run && revision <= run.to) continue;
      const paths = pathsOf(event);
      if (!paths || run?.to !== revision - 1) {
        this.runs.set(catalog, { from: revision, to: revision, lastChanges: new Map() });
        this.characters += catalog.length;
        continue;
      }
      run.to = revision;
      for (const key of paths.map(keyOf)) {
        if (!run.lastChanges.has(key)) this.characters += key.length;
        run.lastChanges.set(key, revision);
      }
    }
  }

  /** A revision such that no event after it, up to `revision`, has changed the answer to this query. */
  unchangedSince(catalog: string, query: CatalogQuery, revision: number): number {
    const run = this.runs.get(catalog);
    if (!run || revision > run.to || !isOfOneTable(query)) return revision;
    return Math.min(revision, run.lastChanges.get(keyOf(query.path)) ?? run.from);
  }

  /** The last event that may have changed this query's answer, or else `after`. It is unknown unless all up to `head` were seen. */
  lastChange(catalog: string, query: CatalogQuery, after: number, head: number): number | undefined {
    const run = this.runs.get(catalog);
    if (!run || after < run.from || head > run.to) return undefined;
    if (isOfOneTable(query)) return Math.max(after, run.lastChanges.get(keyOf(query.path)) ?? after);
    return ABOVE_TABLES.includes(query.type) ? after : undefined;
  }

  forget(): void {
    this.runs.clear();
    this.characters = 0;
  }

  /** The newer half has the events that the read model may still lack. */
  private forgetOlderHalf(): void {
    const runs = [...this.runs];
    this.forget();
    for (const [catalog, run] of runs) {
      const from = Math.ceil((run.from + run.to) / 2);
      const lastChanges = new Map([...run.lastChanges].filter(([, revision]) => revision > from));
      if (lastChanges.size === 0) continue;
      this.runs.set(catalog, { from, to: run.to, lastChanges });
      for (const key of [catalog, ...lastChanges.keys()]) this.characters += key.length;
    }
  }
}

function isOfOneTable(query: CatalogQuery): query is CatalogQuery<(typeof OF_ONE_TABLE)[number]> {
  return OF_ONE_TABLE.some((type) => type === query.type);
}

/** None for an event of a catalog or a database, which may bear on every path. */
function pathsOf(event: CatalogModificationEvent): ObjectPath[] | undefined {
  if ('path' in event) return [event.path];
  return 'from' in event ? [event.from, event.to] : undefined;
}

function keyOf({ database, name }: ObjectPath): string {
  return `${database}\0${name}`;
}
