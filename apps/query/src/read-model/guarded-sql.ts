import { type AnnalogError, unavailable } from '#domain';
import { indexKey } from './address.js';
import type { Sql } from './database.js';

/** A commit that a read relies on the read model to hold. `timestamp` is the stored one. */
export interface HeldCommit {
  readonly catalog: string;
  readonly revision: number;
  readonly timestamp: number;
}

/** Only for Postgres, which is the one read model that others can change. */
const GUARD = `SELECT bool_and(wanted.timestamp IS NOT DISTINCT FROM (
    SELECT timestamp FROM {commits} WHERE catalog_key = wanted.key AND revision = wanted.revision
  )) AS is_intact FROM json_to_recordset(CAST(? AS json)) AS wanted(key text, revision bigint, timestamp bigint)`;

interface Guarded {
  readonly is_intact: boolean;
  readonly is_row: boolean | null;
}

/**
 * A failover or a restored dump can take a shared read model back at any moment, and another node may then project it
 * again before this one looks. So each query asks, within its own snapshot, whether the commits are still there.
 */
export function guardedSql(sql: Sql, commits: readonly HeldCommit[], onLoss: () => void): Sql {
  if (commits.length === 0) return sql;
  return async <Row>(...[text, parameters = [], kind]: Parameters<Sql>): Promise<Row[]> => {
    const wanted = commits.map(({ catalog, revision, timestamp }) => ({ key: indexKey(catalog), revision, timestamp }));
    const query = kind === 'lookup' ? guardedLookup(text) : guarded(text);
    const rows = await sql<Guarded & Row>(query, [JSON.stringify(wanted), ...parameters], kind);
    if (!rows[0]?.is_intact) {
      onLoss();
      throw fellBack();
    }
    return rows.flatMap(({ is_intact, is_row, ...row }) => (is_row ? [row as Row] : []));
  };
}

/** A join of one row, with no condition, keeps the order of the other side. */
function guarded(text: string): string {
  return `SELECT guard.is_intact, found.* FROM (${GUARD}) guard
    LEFT JOIN (SELECT true AS is_row, * FROM (${text}) asked) found ON true`;
}

/** Lookups have a few fixed texts. A store finds its statement by the text, and would have to hash a new one. */
const GUARDED_LOOKUPS = new Map<string, string>();

function guardedLookup(text: string): string {
  let query = GUARDED_LOOKUPS.get(text);
  if (!query) GUARDED_LOOKUPS.set(text, (query = guarded(text)));
  return query;
}

function fellBack(): AnnalogError {
  return unavailable('The read model has gone back, as after a failover of its database. Try again.');
}
