import { changeOf, endsCommit, stringifySealed } from '#domain';
import type { MaskedEvent } from '#events';
import { Pacer } from '#pacing';
import { type Address, addressValues, indexKey, VALUE_ASPECTS } from '../read-model/address.js';
import type { Insert, Sql, Value } from '../read-model/database.js';
import {
  REPLACING_SEARCH_TEXTS,
  SEARCH_TEXTS,
  type Searchable,
  searchableIn,
  searchRowOf,
} from '../search/search-rows.js';
import { fold } from '../search/texts.js';
import { Departures } from './departures.js';
import { type Effect, effectsOf } from './effects.js';

/** Present values wait up to this size, in case a later event of the same transaction replaces them. */
const WAITING_BYTES = 24 * 1024 * 1024;

/** With its size, if it was read from the log. */
export type ProjectedEvent = MaskedEvent & { readonly plainBytes?: number };

type Latest = Extract<Effect, { do: 'set' }> & {
  readonly commitRevision: number;
  readonly bytes: number;
  readonly masking: string;
};

/** One insert takes no more, so that other requests get in between. */
const ROWS_AT_ONCE = 500;
const CHARACTERS_AT_ONCE = 1024 * 1024;

const TENURE_COLUMNS =
  'catalog_key, database_key, table_id, kind, name_key, since, commit_revision, object_id, name, detail, position';

/** Picks tenures that have not ended. */
interface Condition {
  readonly where: string;
  readonly values: readonly Value[];
}

/** Writes events' effects within one transaction. Rows wait and go in bulk, until a cascade needs to see them. */
export class RowWriter {
  private readonly pacer = new Pacer();
  private readonly commits: Value[][] = [];
  private readonly tenures: Value[][] = [];
  private readonly touches: Value[][] = [];
  private readonly mentions: Value[][] = [];
  private readonly latest = new Map<string, Latest>();
  private readonly searchable = new Map<string, readonly [object: Searchable, masking: string]>();
  private readonly departures: Departures;
  /** Of the tables that the events at hand drop, those that may have partitions. */
  private partitioned = new Set<string>();

  constructor(
    private readonly sql: Sql,
    private readonly insertAll: Insert,
    private readonly catalog: string,
  ) {
    this.departures = new Departures(sql, this.pacer);
  }

  async write(events: readonly ProjectedEvent[]): Promise<void> {
    const tableIdsOf = (type: 'TableDropped' | 'PartitionCreated'): string[] =>
      events.flatMap(({ event }) => (event.type === type ? event.tableId : []));
    const stocked = await this.departures.partitionedAmong(tableIdsOf('TableDropped'));
    this.partitioned = new Set([...stocked, ...tableIdsOf('PartitionCreated')]);
    for (const recorded of events) {
      await this.pacer.share();
      const { revision, event, stored, masking } = recorded;
      for (const effect of effectsOf(this.catalog, event, recorded.metadata.statement))
        await this.apply(effect, recorded);
      const defined = searchableIn(this.catalog, event);
      if (defined) this.searchable.set(defined.id, [defined, masking]);
      if ('to' in event) this.departures.rename(changeOf(event)?.id ?? '', event.to.name, fold(event.to.name));
      if (endsCommit(recorded))
        this.commits.push([indexKey(this.catalog), revision, stored.timestamp, stored.clock ?? 0]);
    }
    const waiting = [...this.latest.values()].reduce((sum, { bytes }) => sum + bytes, 0);
    await (waiting > WAITING_BYTES ? this.flushObjects() : this.flushTenures());
    await this.insert('{touches} (object_id, aspect, revision)', this.touches);
    await this.insert(
      '{mentions} (name_key, object_id, catalog, database_name)',
      this.mentions,
      'ON CONFLICT DO NOTHING',
    );
    await this.insert('{commits} (catalog_key, revision, timestamp, clock)', this.commits);
  }

  /** After the last `write`. */
  finish(): Promise<void> {
    return this.flushObjects();
  }

  private async apply(effect: Effect, { revision, metadata, masking, plainBytes = 0 }: ProjectedEvent): Promise<void> {
    const { commitRevision } = metadata;
    switch (effect.do) {
      case 'take': {
        const { id, address, detail, position = revision } = effect;
        this.tenures.push([
          ...addressValues(this.catalog, address),
          revision,
          commitRevision,
          id,
          address.name,
          detail,
          position,
        ]);
        return;
      }
      case 'set':
        this.latest.set(`${effect.id} ${effect.aspect}`, { ...effect, commitRevision, bytes: plainBytes, masking });
        this.touches.push([effect.id, effect.aspect, revision]);
        return;
      case 'touch':
        this.touches.push([effect.id, effect.aspect, revision]);
        return;
      case 'mention':
        for (const key of effect.keys) this.mentions.push([indexKey(key), effect.id, this.catalog, effect.database]);
        return;
      case 'leave':
        this.departures.leave(addressValues(this.catalog, effect.address), revision);
        return;
      case 'drop':
        return this.drop(effect, revision);
    }
  }

  private async drop({ id, address }: Extract<Effect, { do: 'drop' }>, revision: number): Promise<void> {
    for (const aspect of VALUE_ASPECTS) this.latest.delete(`${id} ${aspect}`);
    this.searchable.delete(id);
    this.departures.leave(addressValues(this.catalog, address), revision);
    this.departures.drop(id);
    this.touches.push([id, 'name', revision]);
    const contents = this.within(id, address);
    if (!contents) return;
    await this.flushObjects();
    await this.dropAll(contents, revision);
  }

  private within(id: string, address: Address): Condition | undefined {
    const catalog = indexKey(this.catalog);
    switch (address.kind) {
      case 'catalog':
        return { where: 'catalog_key = ? AND until IS NULL', values: [catalog] };
      case 'database':
        return {
          where: 'catalog_key = ? AND database_key = ? AND until IS NULL',
          values: [catalog, indexKey(address.name)],
        };
      case 'table': {
        if (!this.partitioned.has(id)) return undefined;
        const values = [catalog, indexKey(address.database), id];
        return { where: 'catalog_key = ? AND database_key = ? AND table_id = ? AND until IS NULL', values };
      }
      default:
        return undefined;
    }
  }

  /** Each object is touched, so that a table's history ends with the cascade that took it. */
  private async dropAll(objects: Condition, revision: number): Promise<void> {
    const living = `FROM {tenures} WHERE ${objects.where}`;
    for (const table of ['{latest}', '{search_texts}']) {
      await this.sql(`DELETE FROM ${table} WHERE object_id IN (SELECT object_id ${living})`, objects.values);
    }
    await this.sql(
      `INSERT INTO {touches} (object_id, aspect, revision) SELECT object_id, 'name', CAST(? AS bigint) ${living}`,
      [revision, ...objects.values],
    );
    await this.sql(`UPDATE {tenures} SET until = ? WHERE ${objects.where}`, [revision, ...objects.values]);
  }

  private async flushTenures(): Promise<void> {
    await this.insert(`{tenures} (${TENURE_COLUMNS})`, this.tenures);
    await this.departures.endTenures();
  }

  private async flushObjects(): Promise<void> {
    await this.flushTenures();
    await this.departures.deleteDropped();
    await this.insertAs(
      '{latest} (object_id, aspect, commit_revision, body, masking, catalog)',
      [...this.latest.values()],
      (set) => [set.id, set.aspect, set.commitRevision, stringifySealed(set.value), set.masking, this.catalog],
      `ON CONFLICT (object_id, aspect) DO UPDATE
       SET commit_revision = excluded.commit_revision, body = excluded.body, masking = excluded.masking`,
    );
    this.latest.clear();
    await this.insertAs(
      SEARCH_TEXTS,
      [...this.searchable.values()],
      (row) => searchRowOf(...row),
      REPLACING_SEARCH_TEXTS,
    );
    this.searchable.clear();
    await this.departures.renameSearchRows();
  }

  /** Empties `rows`. */
  private insert(target: string, rows: Value[][], onConflict = ''): Promise<void> {
    return this.insertAs(target, rows.splice(0), (row) => row, onConflict);
  }

  private async insertAs<Item>(
    target: string,
    items: readonly Item[],
    rowOf: (item: Item) => Value[],
    onConflict: string,
  ): Promise<void> {
    let [rows, characters] = [[] as Value[][], 0];
    for (const [index, item] of items.entries()) {
      const row = rowOf(item);
      rows.push(row);
      for (const value of row) if (typeof value === 'string') characters += value.length;
      if (rows.length < ROWS_AT_ONCE && characters < CHARACTERS_AT_ONCE && index < items.length - 1) continue;
      await this.insertAll(target, rows, onConflict);
      [rows, characters] = [[], 0];
      await this.pacer.share();
    }
  }
}
