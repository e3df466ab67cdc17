import type { Pacer } from '#pacing';
import { AT_ADDRESS } from '../read-model/address.js';
import type { Sql, Value } from '../read-model/database.js';

const ROWS_AT_ONCE = 250;

let column = 0;

/** Both stores call the columns of a VALUES list `column1` and so on. */
const AT_LISTED_ADDRESS = AT_ADDRESS.replaceAll('?', () => `column${++column}`);

/**
 * What drops and renames do to rows that are already stored. It waits and goes in bulk, since a commit may drop
 * thousands of tables, and a statement for each would take far longer than creating them did.
 */
export class Departures {
  /** Each is an address's values, and the revision at which its tenure ends. */
  private readonly endings: Value[][] = [];
  private readonly dropped: string[] = [];
  private readonly newNames = new Map<string, Value[]>();

  constructor(
    private readonly sql: Sql,
    private readonly pacer: Pacer,
  ) {}

  leave(address: readonly Value[], revision: number): void {
    this.endings.push([...address, revision]);
  }

  drop(id: string): void {
    this.dropped.push(id);
    this.newNames.delete(id);
  }

  rename(id: string, name: string, folded: string): void {
    this.newNames.set(id, [id, name, folded]);
  }

  /** After the new tenures are stored. Only the last one before each ending is looked at, however often a name was used. */
  async endTenures(): Promise<void> {
    await this.runFor(
      this.endings.splice(0),
      (listed) => `UPDATE {tenures} SET until = column6 FROM ${listed} WHERE ${AT_LISTED_ADDRESS}
        AND since = (SELECT max(since) FROM {tenures} WHERE ${AT_LISTED_ADDRESS} AND since < column6)`,
    );
  }

  /** Before the new values are stored, since a restore brings an id back. */
  async deleteDropped(): Promise<void> {
    const ids = this.dropped.splice(0).map((id) => [id]);
    for (const table of ['{latest}', '{search_texts}']) {
      await this.runFor(ids, (listed) => `DELETE FROM ${table} WHERE object_id IN (SELECT column1 FROM ${listed})`);
    }
  }

  /** After the new search rows are stored. */
  async renameSearchRows(): Promise<void> {
    await this.runFor(
      [...this.newNames.values()],
      (listed) =>
        `UPDATE {search_texts} SET name = column2, name_text = column3 FROM ${listed} WHERE object_id = column1`,
    );
    this.newNames.clear();
  }

  /** Those of these tables that have ever had a partition. */
  async partitionedAmong(tableIds: readonly string[]): Promise<string[]> {
    const rows = await this.runFor<{ id: string }>(
      tableIds.map((id) => [id]),
      (listed) => `SELECT column1 AS id FROM ${listed}
        WHERE (SELECT max(revision) FROM {touches} WHERE object_id = column1 AND aspect = 'partitions') IS NOT NULL`,
    );
    return rows.map(({ id }) => id);
  }

  private async runFor<Row>(rows: readonly Value[][], textOf: (listed: string) => string): Promise<Row[]> {
    const found: Row[][] = [];
    for (let first = 0; first < rows.length; first += ROWS_AT_ONCE) {
      const chunk = rows.slice(first, first + ROWS_AT_ONCE);
      const tuples = chunk.map((row) => `(${row.map(placeholderOf).join(', ')})`);
      found.push(await this.sql<Row>(textOf(`(VALUES ${tuples.join(', ')}) AS listed`), chunk.flat()));
      await this.pacer.share();
    }
    return found.flat();
  }
}

function placeholderOf(value: Value): string {
  return typeof value === 'number' ? 'CAST(? AS bigint)' : '?';
}
