import {
  changeOf,
  type Drop,
  NO_REVISION,
  objectKindOf,
  type RecordedEvent,
  type Standing,
  summariseEvent,
  toHistoryEntry,
} from '#domain';
import type { CatalogLog } from '#events';
import type { Sql } from '../read-model/database.js';
import type { IndexedReader } from '../read-model/indexed-reader.js';
import { commitUpTo } from '../read-model/read-model.js';

/** The aspects whose events say what an object is called, and whether it exists. */
export const NAMING = ['definition', 'name'] as const;

export interface Sources {
  readonly log: CatalogLog;
  readonly sql: Sql;
}

/** `database` is that of a table, a function or a model, or a database's own name. */
export type Located = Standing & { readonly database?: string };

/** Where an object is at a reader's revision, from its last events. Nothing if it is yet to be created. */
export async function locate(reader: IndexedReader, id: string, sources: Sources): Promise<Located | undefined> {
  let drop: Drop | undefined;
  // The drop of a database or a catalog does not name what it holds, so the event before that is needed too.
  for (const revision of await reader.touches(id, NAMING, { after: reader.revision + 1, limit: 2 }, 'newest')) {
    const recorded = await sources.log.eventAt(reader.name, revision);
    const change = changeOf(recorded.event);
    if (change?.verb === 'Dropped') drop ??= await dropOf(recorded, reader.name, sources.sql);
    if (change?.id !== id || change.kind === 'partition') continue;
    const { database, name, kind } = summariseEvent(recorded.event);
    const named = { kind: kind ? objectKindOf(kind) : change.kind, name: name ?? database ?? reader.name };
    return { id, database, ...named, exists: !drop, drop };
  }
  return undefined;
}

/** For an object that exists at some revision up to that of `present`. */
export async function standingOf(present: IndexedReader, at: number, id: string, sources: Sources): Promise<Standing> {
  let found = await locate(present.at(at), id, sources);
  if (!found) {
    const [creation = at] = await present.touches(id, NAMING, { after: NO_REVISION, limit: 1 });
    const first = await locate(present.at(creation), id, sources);
    if (!first) throw new Error(`The read model has a name for the object ${id}, and no event of it.`);
    found = { ...first, exists: false };
  }
  const { database, ...standing } = found;
  return standing;
}

async function dropOf(recorded: RecordedEvent, catalog: string, sql: Sql): Promise<Drop> {
  const { revision, timestamp, principal, onBehalfOf } = toHistoryEntry(recorded);
  return { revision, previousRevision: await commitUpTo(sql, catalog, revision - 1), timestamp, principal, onBehalfOf };
}
