import { compareCodePoints, type RowDifference } from '#domain';
import { isOfOpenPlace } from '../lineage/index-keys.js';
import { placeholders, type Sql, type Value } from '../read-model/database.js';

const MOST_ROWS_PER_READ = 250;
const CHARACTERS_PER_READ = 2 * 1024 * 1024;

type Row = Readonly<Record<string, Value | null>>;

export interface TableShape {
  readonly name: string;
  /** The columns of its primary key. */
  readonly key: readonly string[];
  readonly rows: number;
}

export interface Mismatch extends Omit<RowDifference, 'object'> {
  readonly objectId?: string;
}

/** Asked of a read model in SQLite, so that a table which a migration adds is compared too. */
export async function tablesOf(sqlite: Sql): Promise<TableShape[]> {
  const tables = await sqlite<{ name: string }>(
    "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT IN ('migrations', 'sqlite_sequence') ORDER BY name",
  );
  const shapes: TableShape[] = [];
  for (const { name } of tables) {
    const key = await sqlite<{ name: string }>('SELECT name FROM pragma_table_info(?) WHERE pk > 0 ORDER BY pk', [
      name,
    ]);
    const [count] = await sqlite<{ total: number }>(`SELECT count(*) AS total FROM {${name}}`);
    shapes.push({ name, key: key.map((column) => column.name), rows: count?.total ?? 0 });
  }
  return shapes;
}

/** Walks both tables in the order of their key. It yields once for each key. */
export async function* compareRows(
  table: TableShape,
  expected: Sql,
  found: Sql,
): AsyncGenerator<Mismatch | 'equal' | 'outdated'> {
  const [wanted, stored] = [rowsOf(table, expected), rowsOf(table, found)];
  let [want, have] = [await wanted.next(), await stored.next()];
  for (;;) {
    if (!want.done && (have.done || compareKeys(table, want.value, have.value) < 0)) {
      const isExcused = table.name === 'mentions' && isOfOpenPlace(String(want.value.name_key));
      yield isExcused ? 'equal' : mismatch(table, want.value, 'missing');
      want = await wanted.next();
    } else if (have.done) {
      return;
    } else if (want.done || compareKeys(table, want.value, have.value) > 0) {
      // Mentions are only candidates, and those that came from a text stay when it is redacted.
      yield table.name === 'mentions' ? 'equal' : mismatch(table, have.value, 'stray');
      have = await stored.next();
    } else {
      const [right, actual] = [want.value, have.value];
      const columns = Object.keys(right).filter((column) => right[column] !== actual[column]);
      if (columns.includes('masking')) yield 'outdated';
      else yield columns.length > 0 ? { ...mismatch(table, right, 'wrong'), columns } : 'equal';
      [want, have] = [await wanted.next(), await stored.next()];
    }
  }
}

async function* rowsOf({ name, key }: TableShape, sql: Sql): AsyncGenerator<Row, void> {
  const columns = key.map((column) => `"${column}"`).join(', ');
  let after: Value[] = [];
  for (let limit = 1; ;) {
    const rest = after.length > 0 ? `WHERE (${columns}) > (${placeholders(key.length)})` : '';
    const rows = await sql<Row>(`SELECT * FROM {${name}} ${rest} ORDER BY ${columns} LIMIT ?`, [...after, limit]);
    yield* rows;
    const last = rows.at(-1);
    if (!last) return;
    after = key.flatMap((column) => last[column] ?? []);
    // A definition can have megabytes, so the next read is sized by this one.
    const characters = rows
      .flatMap((row) => Object.values(row))
      .reduce<number>((sum, value) => sum + String(value).length, 0);
    limit = Math.min(MOST_ROWS_PER_READ, 2 * limit, Math.ceil((rows.length * CHARACTERS_PER_READ) / characters));
  }
}

function compareKeys({ key }: TableShape, a: Row, b: Row): number {
  const column = key.find((name) => a[name] !== b[name]);
  if (column === undefined) return 0;
  const [left, right] = [a[column], b[column]];
  return typeof left === 'number' && typeof right === 'number'
    ? left - right
    : compareCodePoints(String(left), String(right));
}

function mismatch({ name, key }: TableShape, row: Row, problem: Mismatch['problem']): Mismatch {
  const objectId = typeof row.object_id === 'string' ? row.object_id : undefined;
  return {
    table: name,
    key: Object.fromEntries(key.map((column) => [column, row[column] ?? null])),
    problem,
    objectId,
  };
}
