import pg from 'pg';
import { NO_REVISION } from '#domain';
import {
  type AppendOutcome,
  type EntryMark,
  type EventLog,
  type LogEntry,
  READ_BUDGET_BYTES,
  type Register,
  type StoredEntry,
} from '../log/event-log.js';
import { AppendHints } from './append-hints.js';
import { binaryArray } from './binary-array.js';
import { LOCK_SCHEMA, MAKE_DURABLE, REQUIRE_UTF8 } from './connection-settings.js';
import { IndexedPool } from './indexed-pool.js';

/** Sent as one query, and so one transaction. A role that may not create anything can use what is there. */
const SCHEMA = `
  ${REQUIRE_UTF8};
  ${LOCK_SCHEMA};
  DO $$ BEGIN
    IF to_regnamespace('annalog_log') IS NULL THEN CREATE SCHEMA annalog_log; END IF;
    IF to_regclass('annalog_log.events') IS NULL THEN
      CREATE TABLE annalog_log.events (
        stream   text COLLATE "C" NOT NULL,
        revision bigint NOT NULL,
        id       uuid   NOT NULL,
        type     text   NOT NULL,
        metadata text   NOT NULL,
        data     bytea  NOT NULL,
        PRIMARY KEY (stream, revision)
      );
      CREATE TABLE annalog_log.registers (
        name    text COLLATE "C" PRIMARY KEY,
        version bigint NOT NULL,
        value   text   NOT NULL
      );
    END IF;
  END $$`;

// The primary key settles a race: the second writer of a revision waits for the first to commit, then fails.
// No revision is written before the one below it is visible, so a follower can never meet a hole.
const APPEND = `
  INSERT INTO annalog_log.events (stream, revision, id, type, metadata, data)
  SELECT $1, $2::bigint + entry.ordinal, entry.id::uuid, entry.type, entry.metadata, entry.data
  FROM unnest($3::text[], $4::text[], $5::text[], $6::bytea[]) WITH ORDINALITY AS entry (id, type, metadata, data, ordinal)
  WHERE ($2::bigint = -1 OR EXISTS (
      SELECT FROM annalog_log.events WHERE stream = $1 AND revision = $2::bigint AND id = coalesce($7::uuid, id)
    ))
    AND ${MAKE_DURABLE}`;

const READ = `
  SELECT revision::float8 AS revision, id, type, metadata, data
  FROM (
    SELECT *, sum(octet_length(data)) OVER (ORDER BY revision) - octet_length(data) AS bytes_before
    FROM (SELECT * FROM annalog_log.events WHERE stream = $1 AND revision >= $2 ORDER BY revision LIMIT $3) AS wanted
  ) AS sized
  WHERE bytes_before <= ${READ_BUDGET_BYTES}
  ORDER BY sized.revision`;

const READ_ONE = `
  SELECT revision::float8 AS revision, id, type, metadata, data FROM annalog_log.events
  WHERE stream = $1 AND revision >= $2 ORDER BY events.revision LIMIT 1`;

const LAST = `
  SELECT revision::float8 AS revision, id FROM annalog_log.events WHERE stream = $1 ORDER BY events.revision DESC LIMIT 1`;
const HOLDS = 'SELECT FROM annalog_log.events WHERE stream = $1 AND revision = $2 AND id = $3';
const READ_REGISTER = 'SELECT version::float8 AS version, value FROM annalog_log.registers WHERE name = $1';
const CREATE_REGISTER =
  'INSERT INTO annalog_log.registers VALUES ($1, $2::bigint + 1, $3) ON CONFLICT (name) DO NOTHING';
const UPDATE_REGISTER =
  'UPDATE annalog_log.registers SET version = version + 1, value = $3 WHERE name = $1 AND version = $2';
const NOW = 'SELECT floor(extract(epoch FROM clock_timestamp()) * 1000)::float8 AS now';

const UNIQUE_VIOLATION = '23505';

/** The log in Postgres, for teams that want one database. */
export class PostgresEventLog implements EventLog {
  readonly maxAppendBytes = Infinity;
  readonly isShared = true;
  private readonly hints: AppendHints;

  private constructor(private readonly pool: IndexedPool) {
    this.hints = new AppendHints(pool);
  }

  static async open(url: string): Promise<PostgresEventLog> {
    const pool = new IndexedPool(url);
    await pool.query(SCHEMA);
    return new PostgresEventLog(pool);
  }

  async append(
    stream: string,
    expectedRevision: number,
    entries: readonly LogEntry[],
    follows?: string,
  ): Promise<AppendOutcome> {
    const columns = (['id', 'type', 'metadata', 'data'] as const).map((field) =>
      binaryArray(
        field === 'data' ? 'bytea' : 'text',
        entries.map((entry) => entry[field]),
      ),
    );
    try {
      const { rowCount } = await this.pool.run({ name: 'append', text: APPEND }, [
        stream,
        expectedRevision,
        ...columns,
        follows,
      ]);
      if (rowCount === 0) return 'conflict';
    } catch (error) {
      if (!(error instanceof pg.DatabaseError) || error.code !== UNIQUE_VIOLATION) throw error;
      const ours = await this.pool.run({ text: HOLDS }, [
        stream,
        expectedRevision + entries.length,
        entries.at(-1)?.id,
      ]);
      if (ours.rowCount === 0) return 'conflict';
    }
    this.hints.announce(stream);
    return 'appended';
  }

  async read(stream: string, from: number, limit: number): Promise<StoredEntry[]> {
    if (limit === 1) {
      const row = await this.pool.lookUp<StoredEntry>({ name: 'read_one', text: READ_ONE }, [stream, from]);
      return row ? [entryOf(row)] : [];
    }
    return (await this.pool.run<StoredEntry>({ name: 'read', text: READ }, [stream, from, limit])).rows.map(entryOf);
  }

  async head(stream: string): Promise<number> {
    return (await this.last(stream))?.revision ?? NO_REVISION;
  }

  async last(stream: string): Promise<EntryMark | undefined> {
    return (await this.pool.run<EntryMark>({ name: 'last', text: LAST }, [stream])).rows[0];
  }

  watch(onAppend: (stream: string) => void): () => void {
    return this.hints.watch(onAppend);
  }

  async readRegister(name: string): Promise<Register | undefined> {
    return (await this.pool.run<Register>({ text: READ_REGISTER }, [name])).rows[0];
  }

  async writeRegister(name: string, expectedVersion: number, value: string): Promise<boolean> {
    const text = expectedVersion === -1 ? CREATE_REGISTER : UPDATE_REGISTER;
    return (await this.pool.run({ text }, [name, expectedVersion, value])).rowCount === 1;
  }

  async now(): Promise<number> {
    return Number((await this.pool.query<{ now: number }>(NOW)).rows[0]?.now);
  }

  async close(): Promise<void> {
    await this.hints.close();
    await this.pool.end();
  }
}

function entryOf({ revision, id, type, metadata, data }: StoredEntry): StoredEntry {
  return { revision, id, type, metadata, data: new Uint8Array(data.buffer, data.byteOffset, data.length) };
}
