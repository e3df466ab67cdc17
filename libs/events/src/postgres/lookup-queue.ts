import pg from 'pg';

/** Their rows are in memory together, and each can be as large as an event. */
const MOST_AT_ONCE = 32;

/** The class of Postgres's errors that a parameter's value causes. */
const DATA_EXCEPTION = '22';

export type LookupValue = string | number;

/** `lookup` is the place of the lookup that found it. */
type FoundRow = pg.QueryResultRow & { readonly lookup: number };

interface Waiting {
  readonly values: readonly LookupValue[];
  readonly resolve: (row: FoundRow | undefined) => void;
  readonly reject: (error: unknown) => void;
}

/** A statement that finds one row at most, as one that is given a JSON list of such lookups' values. */
export function forManyLookups(text: string, sample: readonly LookupValue[]): string {
  const columns = sample.map((value, index) => `"${index}" ${typeof value === 'number' ? 'bigint' : 'text'}`);
  const each = text.replace(/\$(\d+)/g, (_, number: string) => `lookups."${Number(number) - 1}"`);
  return `SELECT lookups.lookup, found.* FROM json_to_recordset($1) AS lookups (lookup int, ${columns.join(', ')}),
    LATERAL (${each}) AS found`;
}

/**
 * The lookups of one statement. Those that arrive together, or during a query, share the next query: a round trip to
 * Postgres costs both sides several times what finding a row does.
 */
export class LookupQueue {
  private readonly waiting: Waiting[] = [];
  private isDraining = false;

  /** `query` runs a statement of `forManyLookups`. */
  constructor(private readonly query: (lookups: string) => Promise<FoundRow[]>) {}

  find(values: readonly LookupValue[]): Promise<FoundRow | undefined> {
    if (!this.isDraining) process.nextTick(() => void this.drain());
    this.isDraining = true;
    return new Promise((resolve, reject) => this.waiting.push({ values, resolve, reject }));
  }

  private async drain(): Promise<void> {
    while (this.waiting.length > 0) await this.ask(this.waiting.splice(0, MOST_AT_ONCE));
    this.isDraining = false;
  }

  private async ask(batch: readonly Waiting[]): Promise<void> {
    try {
      const rows = await this.query(
        JSON.stringify(batch.map(({ values }, lookup) => Object.assign({ lookup }, values))),
      );
      const found = new Map(rows.map((row) => [row.lookup, row]));
      batch.forEach(({ resolve }, lookup) => resolve(found.get(lookup)));
    } catch (error) {
      if (!(error instanceof pg.DatabaseError && error.code?.startsWith(DATA_EXCEPTION))) {
        // Those behind them would each wait out the timeout of a server that is down.
        for (const { reject } of [...batch, ...this.waiting.splice(0)]) reject(error);
      } else if (batch.length === 1) batch[0]?.reject(error);
      // One caller's bad value must not fail the others.
      else for (const lookup of batch) await this.ask([lookup]);
    }
  }
}
