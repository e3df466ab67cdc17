import { setImmediate as nextTurn } from 'node:timers/promises';
import { type IQueryHandler, QueryHandler } from '@nestjs/cqrs';
import {
  answer,
  type Answer,
  checkStorable,
  invalid,
  keyCursor,
  type Need,
  needToRead,
  parseSealed,
  printPath,
  type Rights,
  type Scope,
  SEARCH_LIMITS,
  type SearchHit,
  type SearchRequest,
  splitPath,
  toPage,
} from '#domain';
import { Stores } from '#events';
import { type Caller, GuardedQuery } from '#server';
import { sqlAnalyser } from '#sql';
import { Graphs } from '../lineage/graphs.js';
import { placeholders, type Sql } from '../read-model/database.js';
import type { IndexedReader } from '../read-model/indexed-reader.js';
import { Timeline } from '../projection/timeline.js';
import { findJobs } from './find-jobs.js';
import { compareKeys, findRows, type FoundRow, KEY_LENGTH, keyOf } from './find-rows.js';
import { abridged, matchesIn } from './matches.js';
import { type Sought, soughtBy } from './sought.js';
import type { Searched } from './texts.js';
import { isTopicKey, TopicUsers } from './topic-users.js';

const DEFINITIONS_PER_READ = 25;

/** Finds objects of the present, in every catalog of the log that the caller sees. */
export class Search extends GuardedQuery<Answer> {
  constructor(
    readonly caller: Caller,
    readonly request: SearchRequest,
  ) {
    super();
  }

  needs(): Need[] {
    const { catalog, database } = this.request;
    return catalog === undefined ? [] : [needToRead(catalog, database)];
  }
}

@QueryHandler(Search)
export class SearchHandler implements IQueryHandler<Search> {
  constructor(
    private readonly timeline: Timeline,
    private readonly stores: Stores,
    private readonly graphs: Graphs,
  ) {}

  async execute({ caller, request }: Search): Promise<Answer> {
    checkSearch(request);
    const { rights } = caller;
    const object = request.object === undefined ? undefined : namesOfObject(request.object);
    const { database, pageSize = SEARCH_LIMITS.pageSize } = request;
    const sought = soughtBy(request);
    const after = keyCursor(request, KEY_LENGTH);
    const readers = await this.caughtUp(request, rights);
    const scopes = readers.flatMap(({ name }) => readableIn(name, rights));
    const sql = this.timeline.sqlOf(readers);
    await this.timeline.remasked();
    const unindexed = await this.unindexed(sought, request, caller);
    const limit = pageSize + 1 + (sought.topic === undefined ? 0 : unindexed.length);
    const lastRow = after && isTopicKey(after) ? undefined : after;
    const rows = await findRows(sql, { ...sought, scopes, database, object, after: lastRow, limit });
    const given = new Set(unindexed.map(identityOf));
    const first = unindexed
      .filter((row) => !object || printPath(...namesOf(row)) === printPath(...object))
      .filter((row) => !after || compareKeys(keyOf(row), after) > 0)
      .sort((a, b) => compareKeys(keyOf(a), keyOf(b)));
    const page = toPage([...first, ...rows.filter((row) => !given.has(identityOf(row)))], pageSize, (last) => ({
      after: JSON.stringify(keyOf(last)),
    }));

    const items: SearchHit[] = [];
    for (let start = 0; start < page.items.length; start += DEFINITIONS_PER_READ) {
      // The embedded store never waits, so a page of wide tables would otherwise stall every request.
      await nextTurn();
      const hits = await this.hitsOf(sql, page.items.slice(start, start + DEFINITIONS_PER_READ), sought);
      items.push(...hits.map((hit) => abridged(hit, sought, object !== undefined)));
    }
    await this.timeline.confirm(readers);
    return { json: JSON.stringify({ ...page, items }) };
  }

  /** What the index cannot find: the jobs with an owner or a tag, and the users of a topic. */
  private async unindexed(sought: Sought, request: SearchRequest, caller: Caller): Promise<FoundRow[]> {
    if (sought.isLabel) return findJobs(await this.stores.jobs.latest(), sought, request, caller.rights);
    if (sought.topic === undefined) return [];
    const question = await this.graphs.open(await this.graphs.pointOf({ consistency: request.consistency }), caller);
    return new TopicUsers(question, sought.topic, request, caller.rights).find();
  }

  /** The catalogs to search, once the read model has them. One that is named must be there, and so must a database. */
  private async caughtUp({ catalog, database, consistency }: SearchRequest, rights: Rights): Promise<IndexedReader[]> {
    if (catalog !== undefined) {
      const reader = await this.timeline.reader(catalog, { consistency });
      const check =
        database === undefined
          ? ({ type: 'GetRevision' } as const)
          : ({ type: 'GetDatabase', name: database } as const);
      await answer(check, reader, sqlAnalyser);
      return [reader];
    }
    const seen = (await this.stores.log.names()).filter((name) => rights.sees({ catalog: name }));
    return Promise.all(seen.map((name) => this.timeline.reader(name, { consistency })));
  }

  /** An object that has been changed or dropped since the scan, and no longer matches, is left out. */
  private async hitsOf(sql: Sql, rows: readonly FoundRow[], sought: Sought): Promise<SearchHit[]> {
    const latest = await sql<{ id: string; body: string }>(
      `SELECT object_id AS id, body FROM {latest} WHERE aspect = 'definition' AND masking = ?
       AND object_id IN (${placeholders(rows.length)})`,
      [this.stores.maskings.current.version, ...rows.map(({ id }) => id)],
    );
    return rows.flatMap((row) => {
      if (row.hit) return row.hit;
      const body = latest.find(({ id }) => id === row.id)?.body;
      const matches = body ? matchesIn(namesOf(row), parseSealed(body) as Searched, sought) : [];
      const { catalog, database, name, kind } = row;
      return matches.length > 0
        ? { catalog, database: database || undefined, name: name || undefined, kind, matches }
        : [];
    });
  }
}

function checkSearch(request: SearchRequest): void {
  checkStorable(request);
  if (request.q.trim() === '') throw invalid('Give the text to look for, as q.');
  if (request.q.length > SEARCH_LIMITS.textLength) {
    throw invalid(`The text to look for is longer than ${SEARCH_LIMITS.textLength} characters. A part of it will do.`);
  }
  if (request.database === '') throw invalid('A database name cannot be blank.');
}

function namesOfObject(path: string): string[] {
  const names = splitPath(path);
  if (!names || names.length > 3)
    throw invalid('Give the object as catalog.database.name, with `backticks` if need be.');
  return names;
}

function namesOf({ catalog, database, name }: FoundRow): string[] {
  return [catalog, database, name].filter((part) => part !== '');
}

function identityOf(row: FoundRow): string {
  return JSON.stringify([row.kind, ...namesOf(row)]);
}

/** Whoever may read a part of a catalog may read its descriptor too. */
function readableIn(catalog: string, rights: Rights): Scope[] {
  if (rights.allows({ right: 'read', catalog })) return [{ catalog }];
  return [{ catalog, database: '' }, ...rights.permissions.filter((held) => held.catalog === catalog)];
}
