import { Injectable } from '@nestjs/common';
import { ALL_KINDS, type ObjectPath, storedPath } from '#domain';
import { Stores } from '#events';
import { type ObjectEvents, ReadModelPort } from '#server';
import { Timeline } from './projection/timeline.js';
import { type Address, addressValues, type Aspect, AT_ADDRESS } from './read-model/address.js';
import { IndexedReader } from './read-model/indexed-reader.js';

/** What the writers of this process ask of its read model. */
@Injectable()
export class LocalReadModel implements ReadModelPort {
  constructor(
    private readonly timeline: Timeline,
    private readonly stores: Stores,
  ) {}

  async catchUp(catalog: string): Promise<void> {
    await this.timeline.reader(catalog, {});
  }

  async findEvents(catalog: string, path: ObjectPath, asOf?: number): Promise<ObjectEvents | undefined> {
    // It refuses a time if the dates of the stream are in doubt.
    if (asOf !== undefined) await this.timeline.reader(catalog, { asOf });
    const reader = await this.timeline.reader(catalog, {});
    const own = await this.touchesOf(reader, addressesOf(path));
    if (own.length === 0) return undefined;

    const { database } = path;
    const otherNames = new Set<string>();
    for (const { revision } of own.filter(({ aspect }) => aspect === 'name')) {
      const { event } = await this.stores.log.eventAt(catalog, revision);
      if ('from' in event) otherNames.add(event.from.name).add(event.to.name);
    }
    otherNames.delete(path.name);
    const others = Array.from(otherNames, (name) => ({ database, name }));
    const around = await this.touchesOf(reader, [
      { kind: 'catalog', name: catalog },
      { kind: 'database', name: database },
      ...others.flatMap(addressesOf),
    ]);
    const revisions = [...new Set([...own, ...around].map(({ revision }) => revision))].sort((a, b) => a - b);
    return { upTo: reader.revision, names: [path, ...others], revisions };
  }

  /** Of every object that has ever been at one of these addresses. */
  private async touchesOf(reader: IndexedReader, addresses: readonly Address[]): Promise<Touch[]> {
    const sql = this.timeline.sqlOf([reader]);
    const touches: Touch[][] = [];
    for (const address of addresses) {
      touches.push(
        await sql<Touch>(
          `SELECT aspect, revision FROM {touches}
           WHERE object_id IN (SELECT object_id FROM {tenures} WHERE ${AT_ADDRESS}) AND revision <= ?`,
          [...addressValues(reader.name, address), reader.revision],
        ),
      );
    }
    return touches.flat();
  }
}

interface Touch {
  readonly aspect: Aspect;
  readonly revision: number;
}

function addressesOf(path: ObjectPath): Address[] {
  return ALL_KINDS.map((kind) => ({ kind, ...storedPath(kind, path) }));
}
