import { NO_REVISION } from '#domain';
import { BEGINNING, type CatalogLog, type Checkpoint, type MendedDates } from '#events';
import { type ProjectedEvent, RowWriter } from '../projection/row-writer.js';
import { indexKey } from './address.js';
import type { Database, Sql } from './database.js';
import { aheadOfLog, ofAnotherLog, provenanceOf } from './provenance.js';

const POSITION = `SELECT log_id AS "logId", revision, timestamp, command_id AS "commandId",
    (SELECT max(revision) FROM {commits} WHERE catalog_key = ? AND clock <> 0) AS "lastInDoubt"
  FROM {source_log} LEFT JOIN {checkpoints} ON catalog = ? WHERE singleton = 1`;

type Batches = Iterable<readonly ProjectedEvent[]> | AsyncIterable<readonly ProjectedEvent[]>;

/** A catalog's checkpoint. The read model holds dates as the log stores them, and so without any redating. */
export interface StoredPosition extends Checkpoint {
  /** The last commit whose writer's clock read well before the commit that it followed. */
  readonly lastInDoubt: number;
}

/** The projection's store: what it holds of each stream, and how far that goes. */
export class ReadModel {
  /** Whether it was last found to be another log's. */
  isForeign = false;

  private constructor(
    readonly database: Database,
    private readonly logId: string,
  ) {}

  static async open(database: Database, log: CatalogLog): Promise<ReadModel> {
    try {
      await database.transaction((sql) =>
        sql('INSERT INTO {source_log} (singleton, log_id) VALUES (1, ?) ON CONFLICT DO NOTHING', [log.id]),
      );
      const { logId, aheadIn } = await provenanceOf(database.read, log);
      if (logId !== log.id) throw ofAnotherLog();
      if (aheadIn !== undefined) throw aheadOfLog(aheadIn);
      return new ReadModel(database, log.id);
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  get sql(): Sql {
    return this.database.read;
  }

  async checkpoint(catalog: string): Promise<StoredPosition> {
    type Row = { logId: string } & { [Field in keyof StoredPosition]: StoredPosition[Field] | null };
    const [row] = await this.sql<Row>(POSITION, [indexKey(catalog), catalog]);
    this.isForeign = row?.logId !== this.logId;
    if (!row || this.isForeign) throw ofAnotherLog();
    return {
      revision: row.revision ?? BEGINNING.revision,
      timestamp: row.timestamp ?? BEGINNING.timestamp,
      commandId: row.commandId ?? BEGINNING.commandId,
      lastInDoubt: row.lastInDoubt ?? NO_REVISION,
    };
  }

  /**
   * Stores whole commits and their checkpoint in one transaction, if the read model is still at the commit that they
   * follow. If it is not, another projector was first, and nothing changes.
   */
  async project(catalog: string, commits: readonly ProjectedEvent[], follows: Checkpoint): Promise<void> {
    if (commits.length > 0) await this.projectAll(catalog, [commits], follows);
  }

  /** Many batches in one transaction, which stores only the last of the definitions that an object has in them. */
  projectAll(catalog: string, batches: Batches, follows: Checkpoint): Promise<void> {
    return this.database.transaction(async (sql, insert) => {
      const rows = new RowWriter(sql, insert, catalog);
      let { commandId } = follows;
      for await (const commits of batches) {
        if (await this.moveCheckpoint(sql, catalog, commits, commandId)) await rows.write(commits);
        commandId = commits.at(-1)?.metadata.commandId ?? commandId;
      }
      await rows.finish();
    });
  }

  close(): Promise<void> {
    return this.database.close();
  }

  /** Returns whether the commits are the next ones, in a read model that is still this log's. */
  private async moveCheckpoint(
    sql: Sql,
    catalog: string,
    commits: readonly ProjectedEvent[],
    follows: string,
  ): Promise<boolean> {
    const [first, last] = [commits[0], commits.at(-1)];
    if (!first || !last) return false;
    const moved = await sql(
      `INSERT INTO {checkpoints} (catalog, revision, timestamp, command_id)
       SELECT ?, CAST(? AS bigint), CAST(? AS bigint), ? FROM {source_log}
       WHERE log_id = ? AND ? = COALESCE((SELECT revision FROM {checkpoints} WHERE catalog = ?), -1)
       ON CONFLICT (catalog) DO UPDATE
       SET revision = excluded.revision, timestamp = excluded.timestamp, command_id = excluded.command_id
       WHERE checkpoints.revision = ? AND checkpoints.command_id = ?
       RETURNING revision`,
      [
        ...[catalog, last.revision, last.stored.timestamp, last.metadata.commandId],
        ...[this.logId, first.revision - 1, catalog],
        ...[first.revision - 1, follows],
      ],
    );
    return moved.length > 0;
  }
}

/** A commit was its catalog's last from `since`, and no longer at `until`. */
export interface Reign {
  readonly revision: number;
  readonly since: number;
  readonly until: number;
}

/** The last commit at or before a time. */
export async function revisionAsOf(sql: Sql, catalog: string, time: number, mended: MendedDates): Promise<number> {
  const stored = await reignAt(sql, catalog, time, mended);
  return Math.max(stored?.revision ?? NO_REVISION, mended.revisionAsOf(time));
}

/** By the stored dates, and so among the commits that no redating has mended. There is none before the first. */
export async function reignAt(
  sql: Sql,
  catalog: string,
  time: number,
  { runs }: MendedDates,
): Promise<Reign | undefined> {
  const outside = runs.map(() => 'AND revision NOT BETWEEN ? AND ?').join(' ');
  const [row] = await sql<Omit<Reign, 'until'> & { until: number | null }>(
    outside ? reignWhere(outside) : REIGN,
    [indexKey(catalog), time, indexKey(catalog), time, ...runs.flat()],
    outside ? undefined : 'lookup',
  );
  return row && { revision: row.revision, since: row.since, until: row.until ?? Infinity };
}

function reignWhere(condition: string): string {
  return `SELECT revision, timestamp AS since, (
      SELECT timestamp FROM {commits} WHERE catalog_key = ? AND timestamp > ? ORDER BY timestamp LIMIT 1
    ) AS until
    FROM {commits} WHERE catalog_key = ? AND timestamp <= ? ${condition} ORDER BY timestamp DESC, revision DESC LIMIT 1`;
}

const REIGN = reignWhere('');

/** A revision inside a commit rounds down. */
export async function commitUpTo(sql: Sql, catalog: string, revision: number): Promise<number> {
  const [row] = await sql<{ revision: number }>(
    'SELECT revision FROM {commits} WHERE catalog_key = ? AND revision <= ? ORDER BY revision DESC LIMIT 1',
    [indexKey(catalog), revision],
    'lookup',
  );
  return row?.revision ?? NO_REVISION;
}
