import { DataSource, type EntityManager } from 'typeorm';
import { AnnalogError, messageOf, unavailable } from '#domain';
import { Sqlite } from '#events';
import { CreateReadModel } from './migrations/create-read-model.js';

export type Value = string | number | null;

/** Runs SQL whose parameters are written as `?`. */
export type Sql = <Row>(text: string, parameters?: readonly Value[]) => Promise<Row[]>;

/** The read model's connections. A failure of the store becomes `unavailable`. */
export class Database {
  /** Sees only what has been committed. */
  readonly read: Sql;
  private writing: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly writer: DataSource,
    private readonly reader: DataSource,
  ) {
    this.read = sqlOn(reader.manager);
  }

  /** A SQLite `DataSource` is one connection, on which reads would see an open transaction. Hence two. */
  static async embedded(file: string): Promise<Database> {
    const options = {
      type: 'better-sqlite3',
      driver: Sqlite,
      database: file,
      enableWAL: true,
      // What a power cut takes from the read model is projected again.
      prepareDatabase: (database: Sqlite) => database.pragma('synchronous = NORMAL'),
    } as const;
    const writer = new DataSource({ ...options, migrations: [CreateReadModel], migrationsRun: true });
    return new Database(await writer.initialize(), await new DataSource(options).initialize());
  }

  /** Transactions run in turn, since a second one on SQLite's single connection would nest in the first. */
  transaction<T>(work: (sql: Sql) => Promise<T>): Promise<T> {
    const done = this.writing.then(() => reaching(this.writer.transaction((manager) => work(sqlOn(manager)))));
    this.writing = done.catch(() => undefined);
    return done;
  }

  async close(): Promise<void> {
    await this.writing;
    await this.reader.destroy();
    await this.writer.destroy();
  }
}

function sqlOn(manager: EntityManager): Sql {
  const { driver } = manager.dataSource;
  return (text, parameters = []) => {
    let index = 0;
    const query = text.replaceAll('?', () => driver.createParameter('', index++));
    return reaching(manager.query(query, [...parameters]));
  };
}

async function reaching<T>(call: Promise<T>): Promise<T> {
  try {
    return await call;
  } catch (cause) {
    throw cause instanceof AnnalogError ? cause : unavailable(`The read model failed: ${messageOf(cause)}`, cause);
  }
}

export function placeholders(count: number): string {
  return Array<string>(count).fill('?').join(', ');
}
