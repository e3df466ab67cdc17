import pg from 'pg';
import { forManyLookups, LookupQueue, type LookupValue } from './lookup-queue.js';
import { PostgresPool } from './postgres-pool.js';

/**
 * Statistics lag behind a large import, and Postgres would then scan or sort all that it takes for a few rows, and keep
 * that plan for a prepared statement. It takes the plans that remain for dear ones, which would start its JIT.
 */
const TURNED_OFF = ['enable_seqscan', 'enable_bitmapscan', 'enable_sort', 'jit'];

const FOR_SESSION = TURNED_OFF.map((setting) => `SET ${setting} = off`).join('; ');

/** It returns no row. */
const FOR_TRANSACTION = `SELECT WHERE ${TURNED_OFF.map((setting) => `set_config('${setting}', 'off', true) IS NULL`).join(' OR ')}`;

export interface Statement {
  readonly text: string;
  /** With a name it is prepared, once for each direct connection. */
  readonly name?: string;
}

/** A pool for statements that are each written for an index that has their order. It holds the planner to the indexes. */
export class IndexedPool extends PostgresPool {
  private readonly lookups = new Map<string, LookupQueue>();

  constructor(url: string) {
    super({ url, size: { direct: 10, behindPooler: 4 }, sessionSetup: FOR_SESSION });
  }

  /** For one of a few statements that each find one row at most. A parameter's value is always of the same type. */
  lookUp<Row>({ text, name }: Statement, values: readonly LookupValue[]): Promise<Row | undefined> {
    let queue = this.lookups.get(text);
    if (!queue) {
      const statement = { text: forManyLookups(text, values), name: name && `many_${name}` };
      queue = new LookupQueue(async (lookups) => (await this.run<never>(statement, [lookups])).rows);
      this.lookups.set(text, queue);
    }
    return queue.find(values) as Promise<Row | undefined>;
  }

  async run<Row extends pg.QueryResultRow>(statement: Statement, values: unknown[] = []): Promise<pg.QueryResult<Row>> {
    // Given as one object, these would be cloned through their property descriptors, which is slow.
    const query = Object.assign(new pg.Query(statement.text, values), { name: statement.name });
    const submit = query.submit.bind(query);
    const submitBehindPooler: typeof submit = (connection) => {
      // What comes before the protocol's Sync is one transaction, so the settings end with it and cost no round trip.
      connection.stream.cork();
      connection.parse({ name: '', text: FOR_TRANSACTION, types: [] }, true);
      connection.bind({}, true);
      connection.execute({}, true);
      Object.assign(query, { name: undefined, queryMode: 'extended' });
      submit(connection);
      connection.stream.uncork();
    };
    query.submit = (connection) => (this.isShared(connection) ? submitBehindPooler : submit)(connection);
    // The driver's types know neither that a pool answers such a query with a promise, nor that it may give two results.
    const result = await (this.query(query) as unknown as Promise<
      pg.QueryResult<Row> | [unknown, pg.QueryResult<Row>]
    >);
    return Array.isArray(result) ? result[1] : result;
  }
}
