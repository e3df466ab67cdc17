import {
  type CatalogEntry,
  type CatalogReader,
  type ColumnStatistics,
  type DatabaseEntry,
  type Entry,
  type EntryOf,
  type HistoryRequest,
  type Kind,
  type Listed,
  type ObjectPath,
  parseSealed,
  type PartitionEntry,
  type PartitionSpec,
  type PlacedPartition,
  type Range,
  type StoredText,
  type TableKind,
  type TableStatistics,
} from '#domain';
import type { CatalogLog } from '#events';
import { valueSetBy } from '../projection/effects.js';
import {
  type Address,
  addressValues,
  type Aspect,
  AT_ADDRESS,
  IN_NAMESPACE,
  type Namespace,
  namespaceValues,
  type ValueAspect,
} from './address.js';
import { placeholders, type Sql, type Value } from './database.js';
import type { HeldCommit } from './guarded-sql.js';

const HELD_AT = 'since <= ? AND (until IS NULL OR until > ?)';

/** One object's holding of one name, from the event at `since` to the one at `until`. */
interface Tenure {
  readonly id: string;
  readonly until: number | null;
  readonly commitRevision: number;
  readonly detail: string;
}

const LAST_TENURE = `SELECT object_id AS id, until, commit_revision AS "commitRevision", detail FROM {tenures}
  WHERE ${AT_ADDRESS} AND since <= ? ORDER BY since DESC LIMIT 1`;

/** Where an aspect's value at a revision is: in `body` if it is still the latest, or else in the event at `setAt`. */
interface Whereabouts {
  readonly body: string | null;
  readonly bodyRevision: number;
  readonly setAt: number | null;
}

/**
 * Adds them to the one row of `owner`, which has an `id`. It takes the aspect and the revision, twice, and then the
 * masking's version. A body that was made under another masking may show what is hidden today, so it is passed over.
 */
function withWhereabouts(owner: string): string {
  return `WITH owner AS (${owner})
    SELECT owner.*, body, latest.commit_revision AS "bodyRevision", CASE WHEN body IS NULL THEN (
      SELECT revision FROM {touches} WHERE object_id = owner.id AND aspect = ? AND revision <= ?
      ORDER BY revision DESC LIMIT 1
    ) END AS "setAt"
    FROM owner LEFT JOIN {latest} ON object_id = owner.id AND aspect = ? AND latest.commit_revision <= ? AND masking = ?`;
}

const BY_ADDRESS = withWhereabouts(LAST_TENURE);
const BY_ID = withWhereabouts('SELECT CAST(? AS text) AS id');

interface Version<T> {
  readonly commitRevision: number;
  readonly value: T;
}

/**
 * One catalog at the end of one commit, from the read model. Every query names the revision, so several of them
 * agree without a transaction, and the present is only the case where nothing has to be replayed.
 */
export class IndexedReader implements CatalogReader {
  constructor(
    readonly name: string,
    readonly revision: number,
    private readonly sql: Sql,
    private readonly log: CatalogLog,
    /** The commits that the read model must still hold for its answers to be right. */
    readonly reliesOn: readonly HeldCommit[] = [],
  ) {}

  /** The same catalog after an earlier event, which need not end a commit. */
  at(revision: number): IndexedReader {
    return new IndexedReader(this.name, revision, this.sql, this.log, this.reliesOn);
  }

  catalog(): Promise<CatalogEntry | undefined> {
    return this.find({ kind: 'catalog', name: this.name });
  }

  database(name: string): Promise<DatabaseEntry | undefined> {
    return this.find({ kind: 'database', name });
  }

  object<K extends Kind>(kind: K, path: ObjectPath): Promise<EntryOf<K> | undefined> {
    return this.find({ kind, database: path.database, name: path.name });
  }

  async partition(
    database: string,
    tableId: string,
    name: string,
  ): Promise<(PartitionEntry & { spec: PartitionSpec }) | undefined> {
    const found = await this.find<PartitionEntry['definition']>({ kind: 'partition', database, tableId, name });
    return found && { ...found, spec: JSON.parse(found.detail) as PartitionSpec };
  }

  databases(range: Range<string>): Promise<Listed[]> {
    return this.list('name, object_id AS id', { kind: 'database' }, range);
  }

  objects(kind: Kind, database: string, range: Range<string>, tableKind?: TableKind): Promise<Listed[]> {
    return this.list(
      `name, object_id AS id${kind === 'table' ? ', detail AS kind' : ''}`,
      { kind, database },
      range,
      tableKind,
    );
  }

  async partitions(_database: string, tableId: string, { after, limit }: Range<number>): Promise<PlacedPartition[]> {
    const rows = await this.sql<Listed & { position: number; detail: string }>(
      `SELECT name, object_id AS id, position, detail FROM {tenures}
       WHERE kind = 'partition' AND table_id = ? AND position > ? AND ${HELD_AT} ORDER BY position LIMIT ?`,
      [tableId, after, this.revision, this.revision, limit],
    );
    return rows.map(({ detail, ...row }) => ({ ...row, spec: JSON.parse(detail) as PartitionSpec }));
  }

  async statistics(ownerId: string): Promise<TableStatistics<StoredText> | undefined> {
    return (await this.version<TableStatistics<StoredText>>(ownerId, 'statistics'))?.value;
  }

  async columnStatistics(ownerId: string): Promise<ColumnStatistics<StoredText> | undefined> {
    return (await this.version<ColumnStatistics<StoredText>>(ownerId, 'column-statistics'))?.value;
  }

  /** Of the object that holds the name, or else of the one that held it last. */
  async lastTenure(address: Address): Promise<Tenure | undefined> {
    const [tenure] = await this.sql<Tenure>(
      LAST_TENURE,
      [...addressValues(this.name, address), this.revision],
      'lookup',
    );
    return tenure;
  }

  /** Of the first object to hold the name at any revision, or of the one with this id if it ever does. */
  async firstTenure(address: Address, id?: string): Promise<Pick<Tenure, 'id'> | undefined> {
    const only = id === undefined ? [] : [id];
    const [tenure] = await this.sql<Pick<Tenure, 'id'>>(
      `SELECT object_id AS id FROM {tenures} WHERE ${AT_ADDRESS} ${only.length > 0 ? 'AND object_id = ?' : ''}
       ORDER BY since LIMIT 1`,
      [...addressValues(this.name, address), ...only],
    );
    return tenure;
  }

  /** The revisions of the events that touched these aspects of an object. `after` is meant in the order asked for. */
  async touches(
    id: string,
    aspects: readonly Aspect[],
    { after, limit }: Range<number>,
    order: HistoryRequest['order'] = 'oldest',
  ): Promise<number[]> {
    const [beyond, direction] = order === 'oldest' ? ['>', 'ASC'] : ['<', 'DESC'];
    const rows = await this.sql<{ revision: number }>(
      `SELECT revision FROM {touches} WHERE object_id = ? AND aspect IN (${placeholders(aspects.length)})
       AND revision ${beyond} ? AND revision <= ? ORDER BY revision ${direction} LIMIT ?`,
      [id, ...aspects, after, this.revision, limit],
    );
    return rows.map(({ revision }) => revision);
  }

  private async find<Definition>(address: Address): Promise<(Entry<Definition> & { detail: string }) | undefined> {
    const owner = [...addressValues(this.name, address), this.revision];
    const tenure = await this.locate<Tenure>(BY_ADDRESS, owner, 'definition');
    if (!tenure || (tenure.until !== null && tenure.until <= this.revision)) return undefined;
    const { id, detail } = tenure;
    const version = await this.load<Definition>(tenure);
    if (!version) return undefined;
    return { id, revision: Math.max(tenure.commitRevision, version.commitRevision), definition: version.value, detail };
  }

  private async version<T>(id: string, aspect: ValueAspect): Promise<Version<T> | undefined> {
    const found = await this.locate(BY_ID, [id], aspect);
    return found && this.load(found);
  }

  private async locate<Owner>(
    query: string,
    owner: readonly Value[],
    aspect: ValueAspect,
  ): Promise<(Owner & Whereabouts) | undefined> {
    const values = [...owner, aspect, this.revision, aspect, this.revision, this.log.maskings.current.version];
    return (await this.sql<Owner & Whereabouts>(query, values, 'lookup'))[0];
  }

  /** Events carry whole values, so the last one that set this is the only one that matters, however long the stream. */
  private async load<T>({ body, bodyRevision, setAt }: Whereabouts): Promise<Version<T> | undefined> {
    if (body !== null) return { commitRevision: bodyRevision, value: parseSealed(body) as T };
    if (setAt === null) return undefined;
    const { event, metadata } = await this.log.eventAt(this.name, setAt);
    const value = valueSetBy(event);
    return value && { commitRevision: metadata.commitRevision, value: value as T };
  }

  private list<Item>(columns: string, namespace: Namespace, range: Range<string>, detail?: string): Promise<Item[]> {
    const only = detail === undefined ? [] : [detail];
    // A partial index is used only by a query that repeats its condition.
    const isView = detail === undefined || detail === 'TABLE' ? '' : "AND detail IN ('VIEW', 'MATERIALIZED_TABLE')";
    return this.sql<Item>(
      `SELECT ${columns} FROM {tenures} WHERE ${IN_NAMESPACE} AND name_key > ? AND ${HELD_AT}
       ${only.length > 0 ? 'AND detail = ?' : ''} ${isView} ORDER BY name_key LIMIT ?`,
      [...namespaceValues(this.name, namespace), range.after, this.revision, this.revision, ...only, range.limit],
    );
  }
}
