import { isDeepStrictEqual } from 'node:util';
import { AnnalogError, hasCode, primaryKeyName, quoteName, quoteNames, unsupported } from '#domain';
import type { Definition } from '../forms/flink-table.js';
import { type Constraints, constraintsOf, namesOf } from '../forms/hive-table.js';
import { checkWidth, WIDTHS } from '../forms/metastore-limits.js';
import { isRefusal } from '../metastore/replies.js';
import type { HiveTable } from '../metastore/structs.js';
import type { Hive } from './hive.js';

/** As in Flink: nothing enforces a constraint, and a planner may rely on it. */
const TRAITS = { enable: false, validate: false, rely: true };

/** The metastore's own catalog, from Hive 3 on. */
const HIVE_CATALOG = 'hive';

const GENERATED_NAME = /^pk_-?\d+_\d{13}_\d+$/;

const CONSTRAINT_READS = [
  'get_primary_keys',
  'get_foreign_keys',
  'get_not_null_constraints',
  'get_unique_constraints',
  'get_default_constraints',
  'get_check_constraints',
] as const;

/** Only those that Hive says can be relied on. */
export async function fetchConstraints(hive: Hive, table: HiveTable): Promise<Constraints> {
  const { database, name } = table;
  const [keys, notNull = []] = await Promise.all([
    hive.client.call('get_primary_keys', { request: { database, name } }),
    fetchNotNull(hive, table),
  ]);
  const key = (keys.columns ?? []).filter(({ rely }) => rely).sort((a, b) => (a.position ?? 0) - (b.position ?? 0));
  const columns = key.map(({ column = '' }) => column);
  const given = key.map(({ constraint = '' }) => constraint).find((text) => !GENERATED_NAME.test(text));
  const primaryKey = columns.length > 0 ? { name: primaryKeyName({ name: given, columns }), columns } : undefined;
  return { primaryKey, notNull: [...new Set([...columns, ...notNull])].sort() };
}

export async function createWithConstraints(
  hive: Hive,
  table: HiveTable,
  { primaryKey, notNull }: Constraints,
): Promise<void> {
  const keys = primaryKey?.columns ?? [];
  const others = notNull.filter((column) => !keys.includes(column));
  const keyOfPartition = namesOf(table.partitionKeys).find((column) => keys.includes(column));
  if ((others.length > 0 || keyOfPartition) && !(await fetchNotNull(hive, table))) {
    throw unsupported(
      keyOfPartition
        ? `Before Hive 3, a Hive table's primary key cannot hold the partition key ${quoteName(keyOfPartition)}.`
        : `Before Hive 3, only a Hive table's key can be NOT NULL. Remove that from ${quoteNames(others)}.`,
    );
  }

  // A constraint's name must be unique in the whole metastore, which the usual `PK_id` would not be.
  const isUsual = primaryKey?.name.toLowerCase() === primaryKeyName({ columns: keys }).toLowerCase();
  const constraint = isUsual ? undefined : primaryKey?.name;
  checkWidth("a primary key's name", constraint, WIDTHS.constraintName);
  const owner = { database: table.database, table: table.name, ...TRAITS };
  try {
    await hive.client.call('create_table_with_constraints', {
      table,
      primaryKey: keys.map((column, index) => ({ ...owner, column, position: index + 1, constraint })),
      // Hive 2 fails without the list.
      foreignKeys: [],
      notNull: others.map((column) => ({ ...owner, catalog: HIVE_CATALOG, column })),
    });
  } catch (error) {
    // Hive 2 answers a name that is taken slowly, and does not say what was wrong.
    if (constraint === undefined || !(hasCode(error, 'unavailable') || isRefusal(error, 'Meta'))) throw error;
    const advice = `Check that no other table of the metastore has a key named ${quoteName(constraint)}.`;
    throw new AnnalogError(error.code, `${error.message} ${advice}`);
  }
}

/** Constraints are changed by calls of their own, which could not be one step with the ALTER. */
export function checkKeepsConstraints(previous: Definition, next: Definition): void {
  if (!isDeepStrictEqual(constraintsOf(next), constraintsOf(previous))) {
    throw unsupported("A Hive table's primary key and NOT NULL columns cannot be changed here. Change them in Hive.");
  }
}

/** With constraints, Hive 2 fails at new columns after 20 s. Hive 3 takes them, and leaves those on the wrong ones. */
export async function checkCanChangeColumns(hive: Hive, stored: HiveTable, next: HiveTable): Promise<void> {
  const [before, after] = [stored, next].map(({ storage, partitionKeys = [] }) =>
    [...(storage?.columns ?? []), ...partitionKeys].map(({ name, type, comment }) => [name, type, comment]),
  );
  if (isDeepStrictEqual(before, after)) return;
  const request = { catalog: HIVE_CATALOG, database: stored.database, name: stored.name };
  for (const method of CONSTRAINT_READS) {
    const found = await ifKnown<{ columns?: readonly object[] }>(hive.client.call(method, { request }));
    if (!found?.columns?.length) continue;
    throw unsupported(
      'A metastore cannot safely change the columns of a Hive table that has a key, NOT NULL columns or other ' +
        'constraints. Drop those in Hive first.',
    );
  }
}

/** `undefined` before Hive 3, which has no such constraints. */
async function fetchNotNull({ client }: Hive, { database, name }: HiveTable): Promise<string[] | undefined> {
  const request = { catalog: HIVE_CATALOG, database, name };
  const found = await ifKnown(client.call('get_not_null_constraints', { request }));
  return found && (found.columns ?? []).filter(({ rely }) => rely).map(({ column = '' }) => column);
}

function ifKnown<T>(call: Promise<T>): Promise<T | undefined> {
  return call.catch((error: unknown) => {
    if (isRefusal(error, 'UnknownMethod')) return undefined;
    throw error;
  });
}
