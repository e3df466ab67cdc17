import { changeOf, type EntryOf, type Kind, type ObjectPath, type RecordedEvent } from '#domain';
import type { CatalogLog } from '#events';
import type { Sql } from './database.js';
import type { HeldCommit } from './guarded-sql.js';
import { IndexedReader } from './indexed-reader.js';

/** The table as this event leaves it, if the event holds its definition. */
export function tableDefinedBy(
  { event, metadata }: RecordedEvent,
  { database, name }: ObjectPath,
): EntryOf<'table'> | undefined {
  const change = changeOf(event);
  if (change?.kind !== 'table' || !change.definition) return undefined;
  if (change.path.database !== database || change.path.name !== name) return undefined;
  return { id: change.id, revision: metadata.commitRevision, definition: change.definition };
}

/** For a read of one table alone, whose last event the read model still lacks. */
export class TableAheadReader extends IndexedReader {
  constructor(
    private readonly table: EntryOf<'table'>,
    behind: HeldCommit,
    sql: Sql,
    log: CatalogLog,
  ) {
    super(behind.catalog, table.revision, sql, log, [behind]);
  }

  override object<K extends Kind>(): Promise<EntryOf<K>> {
    return Promise.resolve(this.table as EntryOf<K>);
  }
}
