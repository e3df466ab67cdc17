import type { DataSource, Driver, QueryRunner } from 'typeorm';
import { AnnalogError, messageOf, unavailable } from '#domain';

export type Value = string | number;

/**
 * Runs SQL that suits every store, with `?` for each parameter and `{braces}` around each table. A `lookup` has a fixed
 * text and finds one row at most, so a store may run it for many callers at once.
 */
export type Sql = <Row>(text: string, parameters?: readonly (Value | Buffer)[], kind?: 'lookup') => Promise<Row[]>;

/** Inserts many rows, in the way that is quickest for the store. `target` is a table with its list of columns. */
export type Insert = (target: string, rows: readonly Value[][], onConflict: string) => Promise<unknown>;

/** The connections to one read model. A failure of the store becomes `unavailable`. */
export interface Database {
  /** Whether anything but this process can change it. */
  readonly isShared: boolean;
  /** Sees only what has been committed. */
  readonly read: Sql;
  transaction(work: (sql: Sql, insert: Insert) => Promise<unknown>): Promise<void>;
  /** A connection of its own, which sees the read model as it was at its first query. */
  snapshot(): Promise<Snapshot>;
  close(): Promise<void>;
}

export type Snapshot = Pick<Database, 'read' | 'close'>;

/** Closing it closes `source` too. */
export async function snapshotOn(source: DataSource, begin: string, schema?: string): Promise<Snapshot> {
  const runner = source.createQueryRunner();
  const sql = sqlOn(runner, schema);
  const close = async (): Promise<void> => {
    await sql('ROLLBACK').catch(() => undefined);
    await source.destroy();
  };
  try {
    await sql(begin);
  } catch (error) {
    await close();
    throw error;
  }
  return { read: (text, parameters) => reaching(sql(text, parameters)), close };
}

export function sqlOn(runner: QueryRunner, schema?: string): Sql {
  const { driver } = runner.dataSource;
  return (text, parameters = []) => runner.query(inDialect(text, driver, schema), [...parameters]) as Promise<never[]>;
}

export function inDialect(text: string, driver: Driver, schema?: string): string {
  let index = 0;
  return text
    .replace(/\{(\w+)\}/g, schema ? `${schema}.$1` : '$1')
    .replaceAll('?', () => driver.createParameter('', index++));
}

export async function reaching<T>(call: Promise<T>): Promise<T> {
  try {
    return await call;
  } catch (cause) {
    throw cause instanceof AnnalogError ? cause : unavailable(`The read model failed: ${messageOf(cause)}`, cause);
  }
}

export function placeholders(count: number): string {
  return Array<string>(count).fill('?').join(', ');
}

/** Brings a new read model up to the log's heads. */
export type Fill = (database: Database) => Promise<void>;

/** Where a read model lives. */
export interface ReadModelStore {
  /** Creates or migrates it first, if need be. */
  open(): Promise<Database>;
  /** Puts a new, filled read model in the place of whatever is there. `fill` may be called more than once. */
  replace(fill: Fill): Promise<void>;
}
