import { compareCodePoints, type Scope, type SearchField, type SearchHit } from '#domain';
import { placeholders, type Sql, type Value } from '../read-model/database.js';
import type { Placed } from './search-rows.js';
import type { Sought, SoughtPath } from './sought.js';
import { fold } from './texts.js';

export interface FoundRow extends Omit<Placed, 'kind'> {
  readonly kind: SearchHit['kind'];
  /** '0' if its name is the text, '1' if its name holds it, and '2' for any other match. */
  readonly distance: string;
  /** Of a row that was not found in the index, and is known whole. */
  readonly hit?: SearchHit;
}

export interface RowSearch extends Sought {
  /** Catalogs, and databases of others. The database '' is the catalog's own row. */
  readonly scopes: readonly Scope[];
  readonly database?: string;
  /** The names of the one object that is wanted. */
  readonly object?: readonly string[];
  /** The `keyOf` the last row that was given. */
  readonly after?: readonly string[];
  readonly limit: number;
}

type Clause = readonly [text: string, values: readonly Value[]];

const ORDER = 'distance, catalog, database_name, name, kind';

export const KEY_LENGTH = 5;

export function keyOf({ distance, catalog, database, name, kind }: FoundRow): string[] {
  return [distance, catalog, database, name, kind];
}

export function compareKeys(a: readonly string[], b: readonly string[]): number {
  return compareCodePoints(a.join('\0'), b.join('\0'));
}

/** One scan. No index helps to find a substring in both stores, and any would slow every write. */
export async function findRows(sql: Sql, search: RowSearch): Promise<FoundRow[]> {
  const { folded, fields, path, scopes, database, object, after, limit } = search;
  const placed = path && (await qualifiedBy(sql, path, scopes));
  const named = (test: (name: string) => Clause): Clause =>
    joined('OR', [
      fields.includes('name') ? test(folded) : undefined,
      placed && joined('AND', [placed, test(path.name)]),
    ]);
  const [isName, inName] = [named((name) => ['name_text = ?', [name]]), named((name) => holds('name', name))];
  const distance = `CASE WHEN ${isName[0]} THEN '0' WHEN ${inName[0]} THEN '1' ELSE '2' END`;
  const [where, values] = joined('AND', [
    within(scopes),
    database === undefined ? undefined : ['database_name = ?', [database]],
    object && ['(catalog, database_name, name) = (?, ?, ?)', [...object, '', ''].slice(0, 3)],
    joined('OR', [inName, ...fields.filter((field) => field !== 'name').map((field) => holds(field, folded))]),
  ]);
  return sql<FoundRow>(
    `SELECT object_id AS id, catalog, database_name AS "database", name, kind, distance FROM (
       SELECT object_id, catalog, database_name, name, kind, ${distance} AS distance FROM {search_texts} WHERE ${where}
     ) found ${after ? `WHERE (${ORDER}) > (${placeholders(KEY_LENGTH)})` : ''} ORDER BY ${ORDER} LIMIT ?`,
    [...isName[1], ...inName[1], ...values, ...(after ?? []), limit],
  );
}

function holds(field: SearchField, folded: string): Clause {
  return [`${field}_text LIKE ? ESCAPE '!'`, [`%${folded.replace(/[%_!]/g, '!$&')}%`]];
}

/** The rows directly inside what the qualifiers name. A row has only its own name folded, so theirs are looked up. */
async function qualifiedBy(sql: Sql, { qualifiers }: SoughtPath, scopes: readonly Scope[]): Promise<Clause> {
  const [first = '', second] = qualifiers;
  const catalogs = scopes.flatMap(({ catalog = '' }) => (fold(catalog) === first ? catalog : []));
  const databases = await sql<{ name: string }>(
    "SELECT DISTINCT database_name AS name FROM {search_texts} WHERE kind = 'database' AND name_text = ?",
    [second ?? first],
  );
  const inCatalog = among('catalog', catalogs);
  const inDatabase = joined('AND', [
    ["name <> ''", []],
    among(
      'database_name',
      databases.map(({ name }) => name),
    ),
  ]);
  if (second !== undefined) return joined('AND', [inCatalog, inDatabase]);
  return joined('OR', [inDatabase, joined('AND', [inCatalog, ["kind = 'database'", []]])]);
}

function among(column: string, values: readonly string[]): Clause {
  return values.length > 0 ? [`${column} IN (${placeholders(values.length)})`, values] : ['FALSE', []];
}

function within(scopes: readonly Scope[]): Clause {
  const catalogs = scopes.flatMap(({ catalog = '', database }) => (database === undefined ? [catalog] : []));
  const pairs = scopes.flatMap(({ catalog = '', database }) => (database === undefined ? [] : [[catalog, database]]));
  const tuples = pairs.map(() => '(?, ?)').join(', ');
  return joined('OR', [
    catalogs.length > 0 ? among('catalog', catalogs) : undefined,
    pairs.length > 0 ? [`(catalog, database_name) IN (VALUES ${tuples})`, pairs.flat()] : undefined,
  ]);
}

function joined(operator: 'AND' | 'OR', clauses: readonly (Clause | undefined)[]): Clause {
  const given = clauses.filter((clause) => clause !== undefined);
  const text = given.map(([clause]) => clause).join(` ${operator} `) || 'FALSE';
  return [`(${text})`, given.flatMap(([, values]) => values)];
}
