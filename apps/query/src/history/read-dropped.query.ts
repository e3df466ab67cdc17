import { type IQueryHandler, QueryHandler } from '@nestjs/cqrs';
import { type Answer, checkStorable, type DroppedObject, type Need, type Rights, toAnswer } from '#domain';
import { Stores } from '#events';
import { type Caller, GuardedQuery } from '#server';
import { databasesSeenIn } from '../answers/narrowing.js';
import { Timeline } from '../projection/timeline.js';
import { HAS_ENDED, indexKey } from '../read-model/address.js';
import { placeholders, type Value } from '../read-model/database.js';
import { AllCatalogs, type Dated, type RecentRequest } from './all-catalogs.js';
import { locate } from './standing.js';

export interface DroppedRequest extends Omit<RecentRequest, 'asOf'> {
  /** A part of the name. */
  readonly q?: string;
}

/** A page of what was dropped and has not come back, newest first. */
export class ReadDropped extends GuardedQuery<Answer> {
  constructor(
    readonly caller: Caller,
    readonly request: DroppedRequest,
  ) {
    super();
  }

  needs(): Need[] {
    return [];
  }
}

const COMMIT_OF_END =
  'FROM {commits} WHERE catalog_key = ended.catalog_key AND revision >= ended.until ORDER BY revision LIMIT 1';

/** Only a living object has a latest definition, and only the last of an object's tenures ends with its last rename or drop. */
const IS_LAST_OF_DROPPED = `NOT EXISTS (SELECT 1 FROM {latest} WHERE object_id = ended.object_id AND aspect = 'definition')
  AND NOT EXISTS (SELECT 1 FROM {touches} WHERE object_id = ended.object_id AND aspect = 'name' AND revision > ended.until)`;

@QueryHandler(ReadDropped)
export class ReadDroppedHandler implements IQueryHandler<ReadDropped> {
  constructor(
    private readonly catalogs: AllCatalogs,
    private readonly timeline: Timeline,
    private readonly stores: Stores,
  ) {}

  async execute({ caller: { rights }, request }: ReadDropped): Promise<Answer> {
    checkStorable(request);
    // Both stores lower only the letters of ASCII.
    const lowered = (request.q ?? '').replace(/[A-Z]/g, (letter) => letter.toLowerCase());
    const pattern = `%${lowered.replace(/[%_!]/g, '!$&')}%`;
    const page = await this.catalogs.page<Dated & { id: string }, DroppedObject>(request, rights, {
      rows({ name }, sql, { upTo, skip, limit }) {
        const [isSeen, seenValues] = sightOf(rights, name);
        return sql(
          `SELECT object_id AS id, (SELECT revision ${COMMIT_OF_END}) AS revision, (SELECT timestamp ${COMMIT_OF_END}) AS timestamp
           FROM {tenures} ended WHERE catalog_key = ? AND ${HAS_ENDED} AND until <= ? AND ${isSeen}
           AND lower(name) LIKE ? ESCAPE '!' AND ${IS_LAST_OF_DROPPED}
           ORDER BY until DESC, database_key, kind, name_key LIMIT ? OFFSET ?`,
          [indexKey(name), upTo, ...seenValues, pattern, limit, skip],
        );
      },
      describe: async (reader, { id }) => {
        const found = await locate(reader, id, { log: this.stores.log, sql: this.timeline.sqlOf([reader]) });
        if (!found?.drop) return { bytes: 0 };
        const { kind, database, drop } = found;
        const name = kind === 'catalog' || kind === 'database' ? undefined : found.name;
        return { item: { catalog: reader.name, database, name, kind, id, ...drop }, bytes: 0 };
      },
    });
    return toAnswer(page);
  }
}

/** Rights narrow the query itself. Otherwise a page that came short would tell that a hidden name matches. */
function sightOf(rights: Rights, catalog: string): [condition: string, values: Value[]] {
  const databases = databasesSeenIn(catalog, rights);
  if (!databases) return ['1 = 1', []];
  const among = `IN (${placeholders(databases.length)})`;
  return [
    `(kind = 'catalog' OR (kind = 'database' AND name ${among}) OR database_key ${among})`,
    [...databases, ...databases.map(indexKey)],
  ];
}
