import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  type AnswerTo,
  type CatalogQuery,
  type Column,
  type Dataset,
  definesTable,
  mentionKey,
  NO_REVISION,
  type ObjectPath,
  pairColumnsAcross,
  type PlannedAt,
  type Queries,
  queryOf,
  type RecordedEvent,
  type StoredText,
  type TableEntry,
  visibleText,
} from '#domain';
import type { CatalogLog } from '#events';
import { type Creation, Memo, type Past, type Sources, type Successor, tableKey, type TableRef } from '#lineage';
import { tablesFiledUnder } from '../comparing/users.js';
import type { Timeline } from '../projection/timeline.js';
import type { Sql } from '../read-model/database.js';
import type { IndexedReader } from '../read-model/indexed-reader.js';
import { CatalogsAt } from './catalogs-at.js';
import { mayCreateFromQuery, probesFor, tagKey } from './index-keys.js';

const EVENTS_PER_TURN = 100;

interface Tenure {
  readonly name: string;
  readonly since: number;
  readonly until: number | null;
}

/** The read model as lineage asks it, at the point that `readers` are of. */
export class ReadModelSources implements Sources {
  private readonly readers: ReadonlyMap<string, IndexedReader>;
  private readonly catalogs: CatalogsAt;
  private readonly sql: Sql;
  private readonly pasts = new Memo<Past>();
  private readonly columnNames = new Memo<Promise<Map<string, string[]>>>();
  private readonly entries = new Memo<Promise<TableEntry | undefined>>();

  constructor(
    readers: readonly IndexedReader[],
    private readonly timeline: Timeline,
    private readonly log: CatalogLog,
    hosted?: Pick<Queries, 'ask'>,
  ) {
    this.readers = new Map(readers.map((reader) => [reader.name, reader]));
    this.catalogs = new CatalogsAt((catalog) => Promise.resolve(this.readers.get(catalog)), hosted);
    this.sql = timeline.sqlOf(readers);
  }

  ask<Q extends CatalogQuery>(catalog: string, query: Q): Promise<AnswerTo<Q['type']>> {
    return this.catalogs.ask(catalog, query);
  }

  mentioning(path: ObjectPath): Promise<TableRef[]> {
    return tablesFiledUnder({ keys: [mentionKey(path)] }, this.readers, this.sql);
  }

  onDataset(dataset: Dataset): Promise<TableRef[]> {
    return tablesFiledUnder(probesFor(dataset), this.readers, this.sql);
  }

  /** Those that have ever had the tag, on themselves or on a column. */
  tagged(tag: string): Promise<TableRef[]> {
    return tablesFiledUnder({ keys: [tagKey(tag)] }, this.readers, this.sql);
  }

  async formerNames(table: TableRef): Promise<ObjectPath[]> {
    const entry = await this.entryOf(table);
    const names = new Set(entry && (await this.tenuresOf(entry.id)).map(({ name }) => name));
    names.delete(table.name);
    return Array.from(names, (name) => ({ database: table.database, name }));
  }

  follow(table: TableRef, { time, revision }: PlannedAt): Promise<Successor | undefined> {
    return this.pastAt(time, new Map(revision === undefined ? [] : [[table.catalog, revision]])).follow(table);
  }

  formerColumns(table: TableRef): Promise<Map<string, string[]>> {
    return this.columnNames.of(tableKey(table), async () => {
      const [entry, reader] = [await this.entryOf(table), this.readers.get(table.catalog)];
      let [columns, former]: [readonly Column[], Map<string, string[]>] = [[], new Map<string, string[]>()];
      for await (const { event } of entry && reader
        ? this.definitionsOf(entry.id, reader, NO_REVISION, 'oldest')
        : []) {
        if (!definesTable(event)) continue;
        const kept = pairColumnsAcross(columns, event).kept.map(([{ name: was }, { name }]): [string, string[]] => [
          name,
          [...(was === name ? [] : [was]), ...(former.get(was) ?? [])],
        ]);
        [columns, former] = [event.table.columns, new Map(kept)];
      }
      return former;
    });
  }

  pastAt(time: number, revisions: ReadonlyMap<string, number> = new Map()): Past {
    const key = JSON.stringify([time, ...revisions]);
    return this.pasts.of(key, () => {
      const readers = new Memo<Promise<IndexedReader | undefined>>();
      const catalogs = new CatalogsAt((catalog) =>
        readers.of(catalog, () => this.readerAt(catalog, time, revisions.get(catalog))),
      );
      const successors = new Memo<Promise<Successor | undefined>>();
      const follow: Past['follow'] = (table) =>
        successors.of(tableKey(table), async () => {
          const reader = await catalogs.readerOf(table.catalog);
          return reader && this.successorOf(table, reader);
        });
      return { key, ask: (catalog, query) => catalogs.ask(catalog, query), follow };
    });
  }

  async whenQueried(table: TableRef): Promise<Past | undefined> {
    const [entry, reader] = [await this.entryOf(table), this.readers.get(table.catalog)];
    if (!entry || !reader) return undefined;
    const textOf = (query: StoredText | undefined): string => visibleText(query ?? '');
    let first: RecordedEvent | undefined;
    for await (const recorded of this.definitionsOf(entry.id, reader, reader.revision + 1, 'newest')) {
      const { event } = recorded;
      if (!definesTable(event) || textOf(queryOf(event.table)) !== textOf(queryOf(entry.definition))) break;
      first = recorded;
    }
    return first && this.pastAt(first.metadata.timestamp, new Map([[table.catalog, first.revision]]));
  }

  async creationOf(table: TableRef): Promise<Creation | undefined> {
    const [entry, reader] = [await this.entryOf(table), this.readers.get(table.catalog)];
    const [revision] =
      (entry && (await reader?.touches(entry.id, ['definition'], { after: NO_REVISION, limit: 1 }))) ?? [];
    if (!reader || revision === undefined) return undefined;
    const { event, metadata } = await this.log.eventAt(table.catalog, revision);
    const { statement, timestamp, commitRevision } = metadata;
    if (!definesTable(event) || !mayCreateFromQuery(statement)) return undefined;
    // REPLACE TABLE drops the table first, and its query may read the one that it replaces.
    const previous = await this.log.eventAt(table.catalog, revision - 1);
    const isReplacing =
      previous.metadata.commitRevision === commitRevision && previous.metadata.statement === statement;
    const before = this.pastAt(timestamp, new Map([[table.catalog, revision - (isReplacing ? 2 : 1)]]));
    return { statement, before, successor: () => this.successorOf({ ...table, ...event.path }, reader.at(revision)) };
  }

  /** It is never ahead of the question's own point, whatever revision a run has reported. */
  private async readerAt(catalog: string, asOf: number, revision?: number): Promise<IndexedReader | undefined> {
    const present = this.readers.get(catalog);
    if (!present) return undefined;
    const wanted = revision ?? (await this.timeline.reader(catalog, { asOf, consistency: 'eventual' })).revision;
    return present.at(Math.min(wanted, present.revision));
  }

  private async successorOf(table: TableRef, then: IndexedReader): Promise<Successor | undefined> {
    const [entry, now] = [await then.object('table', table), this.readers.get(table.catalog)];
    const held = entry && now && (await this.tenuresOf(entry.id)).find((tenure) => isHeld(tenure, now));
    if (!entry || !now || !held) return undefined;
    let { columns } = entry.definition;
    /** By each column's later name, its earlier one. */
    let origins = new Map(columns.map(({ name }) => [name, name]));
    for await (const { event } of this.definitionsOf(entry.id, now, then.revision, 'oldest')) {
      if (!definesTable(event)) continue;
      const kept = pairColumnsAcross(columns, event).kept.flatMap(([before, after]) => {
        const origin = origins.get(before.name);
        return origin === undefined ? [] : [[after.name, origin] as const];
      });
      [columns, origins] = [event.table.columns, new Map(kept)];
    }
    const { catalog, database } = table;
    return {
      table: { catalog, database, name: held.name },
      columns: new Map(Array.from(origins, ([name, origin]) => [origin, name])),
    };
  }

  private async *definitionsOf(
    id: string,
    reader: IndexedReader,
    beyond: number,
    order: 'oldest' | 'newest',
  ): AsyncGenerator<RecordedEvent> {
    for (let after: number | undefined = beyond; after !== undefined;) {
      const revisions: number[] = await reader.touches(id, ['definition'], { after, limit: EVENTS_PER_TURN }, order);
      for (const revision of revisions) yield await this.log.eventAt(reader.name, revision);
      after = revisions[EVENTS_PER_TURN - 1];
      // The embedded stores never wait, so a long history would otherwise stall every request.
      if (after !== undefined) await nextTurn();
    }
  }

  private entryOf(table: TableRef): Promise<TableEntry | undefined> {
    return this.entries.of(tableKey(table), async () => this.readers.get(table.catalog)?.object('table', table));
  }

  private tenuresOf(id: string): Promise<Tenure[]> {
    return this.sql<Tenure>("SELECT name, since, until FROM {tenures} WHERE object_id = ? AND kind = 'table'", [id]);
  }
}

function isHeld({ since, until }: Tenure, { revision }: IndexedReader): boolean {
  return since <= revision && revision < (until ?? Infinity);
}
