import {
  compareCodePoints,
  type DatasetProbes,
  dependenciesOf,
  type Dependency,
  dependencyKey,
  mentionKey,
  type TableEntry,
} from '#domain';
import { Pacer } from '#pacing';
import { sqlAnalyser } from '#sql';
import { indexKey } from '../read-model/address.js';
import { placeholders, type Sql, type Value } from '../read-model/database.js';
import type { IndexedReader } from '../read-model/indexed-reader.js';

const KEYS_PER_QUERY = 500;

export interface User {
  readonly at: Dependency;
  readonly table: TableEntry;
  readonly depth: number;
  readonly dependsOn: readonly Dependency[];
}

type TableName = Omit<Dependency, 'kind'>;

interface Mention extends TableName {
  readonly since: number;
  readonly until: number | null;
}

/** The tables and views in these readers' catalogs that use any of the roots, through any depth, the nearest first. */
export async function usersOf(
  roots: readonly Dependency[],
  readers: readonly IndexedReader[],
  sql: Sql,
): Promise<User[]> {
  const byCatalog = new Map(readers.map((reader) => [reader.name, reader]));
  const users = new Map<string, User>();
  const queue = roots.map((at) => ({ at, depth: 0 }));
  const pacer = new Pacer();
  for (const { at: used, depth } of queue) {
    await pacer.share();
    for (const name of await tablesFiledUnder({ keys: [mentionKey(used)] }, byCatalog, sql)) {
      await pacer.share();
      const at = { kind: 'table', ...name } as const;
      const table = users.has(dependencyKey(at)) ? undefined : await byCatalog.get(at.catalog)?.object('table', at);
      const dependsOn = table ? dependenciesOf(table.definition, at, sqlAnalyser) : [];
      if (!table || !dependsOn.map(dependencyKey).includes(dependencyKey(used))) continue;
      users.set(dependencyKey(at), { at, table, depth: depth + 1, dependsOn });
      queue.push({ at, depth: depth + 1 });
    }
  }
  return [...users.values()];
}

/** The tables and views that have ever been filed under any of these keys, by the names that they hold for these readers. */
export async function tablesFiledUnder(
  { keys = [], prefixes = [] }: Partial<DatasetProbes>,
  readers: ReadonlyMap<string, IndexedReader>,
  sql: Sql,
): Promise<TableName[]> {
  const conditions: [string, Value[]][] = prefixes.map((prefix) => [
    'm.name_key >= ? AND m.name_key < ?',
    [prefix, `${prefix}\x7f`],
  ]);
  for (let start = 0; start < keys.length; start += KEYS_PER_QUERY) {
    const some = keys.slice(start, start + KEYS_PER_QUERY).map(indexKey);
    conditions.push([`m.name_key IN (${placeholders(some.length)})`, some]);
  }
  const found = new Map<string, TableName>();
  for (const [condition, values] of conditions) {
    const mentions = await sql<Mention>(
      `SELECT m.catalog, m.database_name AS "database", t.name, t.since, t.until FROM {mentions} m
       CROSS JOIN {tenures} t WHERE t.object_id = m.object_id AND t.kind = 'table' AND ${condition}`,
      values,
    );
    for (const { catalog, database, name, since, until } of mentions) {
      const revision = readers.get(catalog)?.revision ?? -Infinity;
      const isHeld = since <= revision && revision < (until ?? Infinity);
      if (isHeld) found.set(JSON.stringify([catalog, database, name]), { catalog, database, name });
    }
  }
  return [...found].sort(([a], [b]) => compareCodePoints(a, b)).map(([, name]) => name);
}
