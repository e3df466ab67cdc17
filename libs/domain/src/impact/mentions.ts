import { Set as PersistentSet } from 'immutable';
import type { ObjectPath } from '../model/object-path.js';
import { callingExpressionsOf, type CatalogBaseTable, queryOf } from '../model/table.js';
import { type StoredText, visibleText } from '../secrets/secret.js';
import type { EventChange } from '../writing/object-change.js';
import { type CatalogState, findTable } from '../writing/state.js';
import { type WrittenWord, writtenWordsIn } from './written-words.js';

// An index of who may use what. It is made from the words of a definition, since `evolve` has no parser and not every
// writer says what a view depends on. So it finds too much, never too little, and `dependenciesOf` has the last word.

/** Starts the key of a catalog's name, and no database's name. */
const CATALOG_MARK = '\0';

/** Its entry holds the names of those catalogs. */
const CATALOGS_KEY = '';

/** Whatever its kind and its catalog. Case is ignored, as it is for functions. */
export function mentionKey({ database, name }: ObjectPath): string {
  return `${database}\n${name.toLowerCase()}`;
}

/** The keys of all that a table or view in this database may use. With `catalog`, also of the others that it may name. */
export function mentionsIn(table: CatalogBaseTable<StoredText>, home: string, catalog?: string): Set<string> {
  const query = queryOf(table);
  const calling = callingExpressionsOf(table);
  const keys = new Set<string>();
  const mention = (path: ObjectPath, named = catalog): void => {
    keys.add(mentionKey(path));
    if (catalog !== undefined && named !== catalog) keys.add(CATALOG_MARK + String(named));
  };
  for (const read of ('dependencies' in table && table.dependencies) || []) mention(read, read.catalog);
  for (const text of query === undefined ? calling : [visibleText(query), ...calling]) {
    for (const parts of objectsAmong(writtenWordsIn(text))) {
      mention({ database: parts.at(-2) ?? home, name: parts.at(-1) ?? '' }, parts.at(-3));
    }
  }
  return keys;
}

/** The keys of all that a statement in a table's history may name. It may start with a USE. */
export function mentionsInStatement(statement: string, database: string): string[] {
  const words = writtenWordsIn(statement);
  const home = (words[0]?.parts[0] === 'USE' ? words[1]?.parts.at(-1) : undefined) ?? database;
  return objectsAmong(words).map((parts) => mentionKey({ database: parts.at(-2) ?? home, name: parts.at(-1) ?? '' }));
}

/** The tables and views that may use what has this name, or anything in another catalog. */
export function mentioning({ mentions }: CatalogState, used: ObjectPath | { readonly catalog: string }): ObjectPath[] {
  const key = 'name' in used ? mentionKey(used) : CATALOG_MARK + used.catalog;
  return Array.from(mentions.get(key) ?? [], (user) => JSON.parse(user) as ObjectPath);
}

/** The other catalogs that this one's tables and views may use. */
export function catalogsNamedIn({ mentions }: CatalogState): string[] {
  return [...(mentions.get(CATALOGS_KEY) ?? [])];
}

/** `state` with its index brought up to date for the change that made it from `previous`. */
export function withMentions(state: CatalogState, previous: CatalogState, change: EventChange): CatalogState {
  let { mentions } = state;
  for (const { database, name } of tablesChangedBy(change, previous)) {
    const was = mentionsAt(previous, { database, name });
    const is = mentionsAt(state, { database, name });
    if (was.length + is.length === 0) continue;
    const user = JSON.stringify({ database, name });
    for (const key of was) {
      const others = mentions.get(key)?.delete(user);
      mentions = others?.size ? mentions.set(key, others) : mentions.delete(key);
    }
    for (const key of is) {
      mentions = mentions.update(key, PersistentSet(), (users) => users.add(user));
    }
    for (const key of [...was, ...is].filter((named) => named.startsWith(CATALOG_MARK))) {
      const known = mentions.get(CATALOGS_KEY) ?? PersistentSet<string>();
      const names = mentions.has(key) ? known.add(key.slice(1)) : known.delete(key.slice(1));
      mentions = names.size > 0 ? mentions.set(CATALOGS_KEY, names) : mentions.delete(CATALOGS_KEY);
    }
  }
  return mentions === state.mentions ? state : { ...state, mentions };
}

function mentionsAt(state: CatalogState, path: ObjectPath): string[] {
  const table = findTable(state, path);
  return table ? [...mentionsIn(table.definition, path.database, state.name)] : [];
}

function tablesChangedBy(change: EventChange, previous: CatalogState): ObjectPath[] {
  if (change.kind === 'table') return change.from ? [change.from, change.path] : [change.path];
  if (change.kind !== 'database' || change.verb !== 'Dropped') return [];
  const { database } = change;
  return Array.from(previous.databases.get(database)?.tables.keys() ?? [], (name) => ({ database, name }));
}

function objectsAmong(words: readonly WrittenWord[]): string[][] {
  return words.filter(({ mayBeObject }) => mayBeObject).map(({ parts }) => parts);
}
