import type { Client } from 'pg';
import { DataSource, MigrationExecutor, type QueryRunner } from 'typeorm';
import { unavailable } from '#domain';
import {
  type IndexedPool,
  loadPostgresPools,
  LOCK_SCHEMA,
  MAKE_DURABLE,
  type PoolSettings,
  REQUIRE_UTF8,
  type Statement,
} from '#events';
import {
  type Database,
  type Fill,
  inDialect,
  type Insert,
  reaching,
  type ReadModelStore,
  type Snapshot,
  snapshotOn,
  type Sql,
  type Value,
  sqlOn,
} from '../database.js';
import { MIGRATIONS } from '../migrations/index.js';
import { insertByColumns } from './bulk-inserts.js';

const LIVE = 'annalog_read';
const NEXT = 'annalog_read_next';

/** A migration, a rebuild or a cascade over a large catalog can rightly take long. A request never waits this long. */
const PATIENT_MS = 2 * 60_000;

/** How long each kind of transaction may stand idle before Postgres ends it. */
const IDLE_LIMITS = {
  // A node that freezes in a transaction must not hold a checkpoint's row against the others for ever.
  projection: '30s',
  // One that is left open would hold up a rebuild.
  snapshot: '60s',
  // It holds the rebuild's lock while other connections do the work, whatever the server's own limit is.
  rebuild: '0',
} as const;

const PREPARED_STATEMENTS = 100;

export class PostgresStore implements ReadModelStore {
  constructor(private readonly url: string) {}

  open(): Promise<Database> {
    return reaching(PostgresDatabase.open(this.url, LIVE));
  }

  /**
   * Builds in another schema, and gives that the live one's name. Nodes go on reading throughout, and need not
   * be told: each of their queries checks that the commit which it is about is there.
   */
  async replace(fill: Fill): Promise<void> {
    const source = await reaching(connect(this.url, LIVE));
    try {
      await reaching(inTransaction(source, 'rebuild', (runner) => this.replaceThrough(runner, fill)));
    } finally {
      await source.destroy();
    }
  }

  /** One transaction holds the lock and makes the swap, so a rebuild that has lost the one cannot do the other. */
  private async replaceThrough(runner: QueryRunner, fill: Fill): Promise<void> {
    const sql = sqlOn(runner);
    const [lock] = await sql<{ taken: boolean }>(
      "SELECT pg_try_advisory_xact_lock(hashtext('annalog rebuild')) AS taken",
    );
    if (!lock?.taken) throw unavailable('Another rebuild of this read model is running.');

    // On another connection, so that it is committed at once.
    await runner.dataSource.query(`DROP SCHEMA IF EXISTS ${NEXT} CASCADE`);
    const next = await PostgresDatabase.open(this.url, NEXT);
    try {
      await fill(next);
      // Again for what came meanwhile, so that little is left for when the live projection has to wait.
      await fill(next);
      await sql(LOCK_SCHEMA);
      const isLive = await runner.hasTable(`${LIVE}.checkpoints`);
      // Every projection begins with this table. Holding it, the old model cannot get past the heads read next.
      if (isLive) await sql(`LOCK TABLE ${LIVE}.checkpoints IN EXCLUSIVE MODE`);
      await fill(next);
      await sql(`DROP SCHEMA IF EXISTS ${LIVE} CASCADE`);
      await sql(`ALTER SCHEMA ${NEXT} RENAME TO ${LIVE}`);
    } finally {
      await next.close();
    }
  }
}

class PostgresDatabase implements Database {
  readonly isShared = true;
  private readonly prepared = new Map<string, Statement>();

  private constructor(
    private readonly reader: IndexedPool,
    private readonly writer: DataSource,
    private readonly url: string,
    private readonly schema: string,
  ) {}

  static async open(url: string, schema: string): Promise<PostgresDatabase> {
    const { IndexedPool } = await loadPostgresPools();
    const writer = await connect(url, schema);
    try {
      await inTransaction(writer, 'projection', (runner) => migrate(runner, schema));
      return new PostgresDatabase(new IndexedPool(url), writer, url, schema);
    } catch (error) {
      await writer.destroy();
      throw error;
    }
  }

  readonly read: Sql = async (text, parameters = [], kind) => {
    const statement = this.statement(text);
    if (kind !== 'lookup') return (await reaching(this.reader.run<never>(statement, [...parameters]))).rows;
    const row = await reaching(this.reader.lookUp<object>(statement, parameters as Value[]));
    return row ? [row as never] : [];
  };

  transaction(work: (sql: Sql, insert: Insert) => Promise<unknown>): Promise<void> {
    return reaching(
      inTransaction(this.writer, 'projection', (runner) => {
        const sql = sqlOn(runner, this.schema);
        return work(sql, insertByColumns(sql));
      }),
    );
  }

  snapshot(): Promise<Snapshot> {
    const begin = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${limitIdling('snapshot')}`;
    return reaching(connect(this.url, this.schema).then((source) => snapshotOn(source, begin, this.schema)));
  }

  async close(): Promise<void> {
    await Promise.all([this.reader.end(), this.writer.destroy()]);
  }

  /** Planning a lookup costs Postgres several times what running it does, and TypeORM's `query` cannot prepare one. */
  private statement(text: string): Statement {
    const prepared = this.prepared.get(text);
    if (prepared) return prepared;
    const statement = { text: inDialect(text, this.writer.driver, this.schema) };
    // One with a list of parameters has a text for each length, and those would crowd out the rest.
    if (text.includes('?, ?') || this.prepared.size >= PREPARED_STATEMENTS) return statement;
    this.prepared.set(text, { ...statement, name: `read_${this.prepared.size}` });
    return this.statement(text);
  }
}

async function connect(url: string, schema: string): Promise<DataSource> {
  const [{ default: pg }, { PostgresPool }] = await Promise.all([import('pg'), loadPostgresPools()]);
  return new DataSource({
    type: 'postgres',
    driver: { defaults: pg.defaults, Pool: PostgresPool },
    schema,
    migrations: MIGRATIONS,
    parseInt8: true,
    installExtensions: false,
    extra: { url, size: { direct: 4, behindPooler: 2 }, queryTimeoutMs: PATIENT_MS } satisfies PoolSettings,
    poolErrorHandler: () => undefined,
  }).initialize();
}

async function migrate(runner: QueryRunner, schema: string): Promise<void> {
  await runner.query(REQUIRE_UTF8);
  await runner.query(LOCK_SCHEMA);
  if (!(await runner.hasSchema(schema))) await runner.createSchema(schema);
  await new MigrationExecutor(runner.dataSource, runner).executePendingMigrations();
}

/** For the transaction alone: a pooler refuses a setting at the start of a session, and would pass on a later one. */
function limitIdling(kind: keyof typeof IDLE_LIMITS): string {
  return `SET LOCAL idle_in_transaction_session_timeout = '${IDLE_LIMITS[kind]}'`;
}

/**
 * After a failure the connection is closed, which also rolls back. A ROLLBACK could time out like the statement
 * before it, and the pool would then hand half a transaction to the next caller to commit.
 */
async function inTransaction(
  source: DataSource,
  kind: keyof typeof IDLE_LIMITS,
  work: (runner: QueryRunner) => Promise<unknown>,
): Promise<void> {
  const runner = source.createQueryRunner();
  let client: Client | undefined;
  try {
    client = (await runner.connect()) as Client;
    await runner.startTransaction('READ COMMITTED');
    // Nodes remember how far the read model is, so a crash of its server must not take that back.
    await runner.query(`${limitIdling(kind)}; SELECT ${MAKE_DURABLE}`);
    await work(runner);
    await runner.commitTransaction();
  } catch (error) {
    void client?.end();
    throw error;
  } finally {
    await runner.release();
  }
}
