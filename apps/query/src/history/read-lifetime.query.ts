import { type IQueryHandler, QueryHandler } from '@nestjs/cqrs';
import {
  type Answer,
  checkStorable,
  databaseOfSubject,
  type FormerName,
  type HistoryRequest,
  type Lifetime,
  LIFETIME_LIMITS,
  type Need,
  needToRead,
  type ReadOptions,
  type Standing,
} from '#domain';
import { Stores } from '#events';
import { type Caller, GuardedQuery } from '#server';
import { Answers } from '../answers/answers.js';
import { Timeline } from '../projection/timeline.js';
import { type Address, addressValues, AT_ADDRESS } from '../read-model/address.js';
import type { Sql } from '../read-model/database.js';
import type { IndexedReader } from '../read-model/indexed-reader.js';
import { locateSubject } from './read-history.query.js';
import { NAMING, standingOf } from './standing.js';

/** What became of the object that has a name. If none has, of the one that had it last, or else gets it first. */
export class ReadLifetime extends GuardedQuery<Answer> {
  constructor(
    readonly caller: Caller,
    readonly catalog: string,
    readonly request: Pick<HistoryRequest, 'subject' | 'id'>,
    readonly options: ReadOptions,
  ) {
    super();
  }

  needs(): Need[] {
    return [needToRead(this.catalog, databaseOfSubject(this.request.subject))];
  }
}

@QueryHandler(ReadLifetime)
export class ReadLifetimeHandler implements IQueryHandler<ReadLifetime> {
  constructor(
    private readonly timeline: Timeline,
    private readonly answers: Answers,
    private readonly stores: Stores,
  ) {}

  async execute({ caller: { rights }, catalog, request, options }: ReadLifetime): Promise<Answer> {
    checkStorable(request);
    const reader = await this.timeline.reader(catalog, options);
    const present = await this.timeline.reader(catalog, { consistency: options.consistency });
    const sources = { log: this.stores.log, sql: this.timeline.sqlOf([present]) };
    const standing = (id: string, { revision } = reader): Promise<Standing> =>
      standingOf(present, revision, id, sources);

    const question = [catalog, present.revision, 'lifetime', reader.revision, request];
    return this.answers.to(question, {}, { rights, catalog }, async (): Promise<Lifetime> => {
      const [asked, missing] = locateSubject(catalog, request.subject);
      const tenure = await (request.id === undefined ? reader.lastTenure(asked) : undefined);
      const { id } = tenure ?? (await present.firstTenure(asked, request.id)) ?? {};
      // The first to hold the name may have been projected since `present`.
      if (id === undefined || (await present.touches(id, NAMING, backFrom(present, 1), 'newest')).length === 0)
        throw missing;

      const own = await standing(id);
      const address = { ...asked, name: own.name };
      const holder = await holderOf(reader, address);
      const predecessor = await predecessorOf(present, address, id, sources.sql);
      return {
        ...own,
        today: await standing(id, present),
        formerNames: await this.formerNames(reader, address, id),
        changes: await reader.touches(id, NAMING, backFrom(reader, LIFETIME_LIMITS.changes), 'newest'),
        holder: holder === undefined || holder === id ? undefined : await standing(holder),
        predecessor: predecessor === undefined ? undefined : await standing(predecessor, present),
      };
    });
  }

  private async formerNames(reader: IndexedReader, address: Address, id: string): Promise<FormerName[]> {
    const revisions = await reader.touches(id, ['name'], backFrom(reader, LIFETIME_LIMITS.renames), 'newest');
    const events = await this.stores.log.eventsAt(reader.name, revisions);
    const names = new Set(events.flatMap(({ event }) => ('from' in event ? event.from.name : [])));
    names.delete(address.name);
    const describe = async (name: string): Promise<FormerName> => ({
      name,
      isTaken: (await holderOf(reader, { ...address, name })) !== undefined,
    });
    return Promise.all(Array.from(names, describe));
  }
}

function backFrom({ revision }: IndexedReader, limit: number): { after: number; limit: number } {
  return { after: revision + 1, limit };
}

async function holderOf(reader: IndexedReader, address: Address): Promise<string | undefined> {
  const tenure = await reader.lastTenure(address);
  return tenure && (tenure.until === null || tenure.until > reader.revision) ? tenure.id : undefined;
}

/** The last other object to have had a name before this one first took it. */
async function predecessorOf(
  present: IndexedReader,
  address: Address,
  id: string,
  sql: Sql,
): Promise<string | undefined> {
  const values = addressValues(present.name, address);
  const [row] = await sql<{ id: string }>(
    `SELECT object_id AS id FROM {tenures} WHERE ${AT_ADDRESS}
     AND since < (SELECT min(since) FROM {tenures} WHERE ${AT_ADDRESS} AND object_id = ?) ORDER BY since DESC LIMIT 1`,
    [...values, ...values, id],
  );
  return row?.id;
}
