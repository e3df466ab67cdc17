import { DEFAULT_CATALOG, DEFAULT_DATABASE, type JobSource, type Position } from '#domain';
import { parseInJob, positionAt, positionFrom, splitScript } from '#sql';
import type { JobCatalogs } from './job-catalogs.js';
import type { Home } from './job-names.js';
import type { ScriptStatement } from './review-statement.js';

/** Without a catalog, a script starts as a new session of Flink does. */
export async function startOf({ catalog, database }: JobSource, known: JobCatalogs): Promise<Home> {
  return {
    catalog: catalog ?? DEFAULT_CATALOG,
    database: database ?? (catalog === undefined ? DEFAULT_DATABASE : (await known.get(catalog)).defaultDatabase),
  };
}

/** Each INSERT of a statement set is a statement of its own. Each is parsed only when it is taken. */
export function* statementsOf(sql: string): Generator<ScriptStatement & { readonly position: Position }> {
  let [offset, position] = [0, positionAt(sql, 0)];
  for (const { start, end } of splitScript(sql, true)) {
    position = positionFrom(position, positionAt(sql.slice(offset, start), start - offset));
    offset = start;
    const text = sql.slice(start, end);
    yield { text, position, line: position.line, ...parseInJob(text) };
  }
}
