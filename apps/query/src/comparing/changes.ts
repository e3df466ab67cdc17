import { setImmediate as nextTurn } from 'node:timers/promises';
import { type CatalogModificationEvent, ColumnTracer, type ObjectPath, type ObjectRef, touchedBy } from '#domain';
import type { CatalogLog } from '#events';
import { Pacer } from '#pacing';
import type { IndexedReader } from '../read-model/indexed-reader.js';

const BATCH = 1000;

/** Where the events between two revisions struck. It keeps none of their definitions. */
export class Changes {
  readonly columns = new ColumnTracer();
  readonly databases = new Set<string>();
  readonly places = new Map<string, ObjectRef>();
  /** Their names, by the table's id. */
  readonly partitions = new Map<string, Set<string>>();
  /** The tables whose statistics were written, by id. */
  readonly statistics = new Map<string, ObjectPath>();
  /** What was dropped took its contents along, with no event for each. */
  readonly dropped = { catalog: false, databases: new Set<string>(), tableIds: new Set<string>() };

  /** Every event after one revision and up to the reader's. */
  static async all(log: CatalogLog, after: number, { name, revision }: IndexedReader): Promise<Changes> {
    const changes = new Changes();
    for (let last = after; last < revision;) {
      for (const recorded of await log.readOn(name, last, Math.min(BATCH, revision - last))) {
        changes.add(recorded.event);
        last = recorded.revision;
      }
      if (last < revision) await nextTurn();
    }
    return changes;
  }

  /** Only those about one object, which the read model knows without a scan. */
  static async of(id: string, log: CatalogLog, after: number, reader: IndexedReader): Promise<Changes> {
    const changes = new Changes();
    const aspects = [
      'definition',
      'name',
      'partitions',
      'statistics',
      'column-statistics',
      'partition-statistics',
    ] as const;
    const pacer = new Pacer();
    for (const revision of await reader.touches(id, aspects, { after, limit: Number.MAX_SAFE_INTEGER })) {
      await pacer.share();
      const { event } = await log.eventAt(reader.name, revision);
      if (event.type === 'DatabaseDropped' || event.type === 'CatalogDropped') changes.dropped.tableIds.add(id);
      else changes.add(event);
    }
    return changes;
  }

  addPlace({ kind, database, name }: ObjectRef): void {
    this.places.set(keyOf({ kind, database, name }), { kind, database, name });
  }

  private add(event: CatalogModificationEvent): void {
    this.columns.follow(event);
    if (event.type === 'TableDropped') this.dropped.tableIds.add(event.tableId);
    if ('statistics' in event) this.statistics.set(event.tableId, event.path);
    for (const touched of touchedBy(event)) {
      if (touched.kind === 'catalog') {
        this.dropped.catalog ||= touched.dropped === true;
      } else if (touched.kind === 'database') {
        this.databases.add(touched.database);
        if (touched.dropped) this.dropped.databases.add(touched.database);
      } else if (touched.kind === 'partition') {
        this.partitions.set(touched.tableId, (this.partitions.get(touched.tableId) ?? new Set()).add(touched.name));
      } else {
        this.addPlace(touched);
      }
    }
  }
}

export function keyOf({ kind, database, name }: ObjectRef): string {
  return JSON.stringify([kind, database, name]);
}
