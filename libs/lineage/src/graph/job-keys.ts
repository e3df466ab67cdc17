import {
  type Dataset,
  datasetKeys,
  datasetOf,
  datasetProbes,
  datasetsNamedBy,
  DEFAULT_CATALOG,
  DEFAULT_DATABASE,
  isOnServer,
  type JobRun,
  type JobSource,
  type ObjectPath,
  placesOf,
  type WrittenWord,
  writtenWordsIn,
} from '#domain';
import { isTemplated } from '#sql';

// The keys under which a job is indexed. They come from its words alone, so they find too much and need no catalog.

/** Stands for any catalog, database or place. */
export const ANY = '*';

/** Stands for whichever database is its catalog's default. No database has this name. */
const ITS_DEFAULT = '';

const MOST_HOMES = 8;

/** An option in a WITH clause or in a hint. */
const OPTION = /'([\w.-]{1,64})'\s*=\s*'([^']*)'/g;

/** A comment, an option, any other literal or quoted name, or the end of a statement. */
const AMONG_OPTIONS = new RegExp(`--.*|/\\*[^]*?(?:\\*/|$)|${OPTION.source}|'[^']*'|\`[^\`]*\`|;`, 'g');

/** With these a table's options are not all in one list, or not as they are written. */
const MIXES_OPTIONS = /\/\*\+|\bALTER\b|\bLIKE\s*[^'\s]|[^\s=(,]''/i;

/** With a name's key, the job's own name for its catalog. With a dataset's, one of its places. */
export type JobKey = readonly [key: string, place: string];

type Home = readonly [catalog: string, database: string];

export function keysOfScript(source: JobSource): JobKey[] {
  const statements = statementsAmong(writtenWordsIn(source.sql));
  const homes = homesOf(statements, source);
  // A catalog of the script's own may stand for any of the server's.
  const hasOwnCatalog = statements.some((words) => startsWith(words, 'CREATE', 'CATALOG'));
  const keys: JobKey[] = [];
  for (const parts of namesIn(statements, homes.length === 1 && !homes.flat().includes(ANY))) {
    const [name = '', database, catalog] = parts.toReversed();
    // What fills a placeholder may bring a database with it.
    if (isTemplated(name)) keys.push([templateKey(name), ANY]);
    // A view of the script is expanded where it is used, so a short name may be in any database that the script uses.
    for (const home of isTemplated(name) ? [] : homes) {
      const [inCatalog, inDatabase] = [catalog ?? home[0], database ?? home[1]];
      const isOpen = hasOwnCatalog || isTemplated(inCatalog) || (isTemplated(inDatabase) && catalog === undefined);
      keys.push([nameKey(isOpen && inDatabase === ITS_DEFAULT ? ANY : inDatabase, name), isOpen ? ANY : inCatalog]);
    }
  }
  return distinct([...keys, ...keysOfOptions(source.sql)]);
}

export function keysOfRuns(runs: readonly JobRun[]): JobKey[] {
  const tables = runs.flatMap(({ plan }) => (plan ? [...plan.reads, ...plan.writes] : []));
  const keys = tables.flatMap((table): JobKey[] => {
    if (isOnServer(table)) return [[nameKey(table.database, table.name), table.catalog]];
    const dataset = datasetOf({ options: table.options ?? {} });
    return dataset ? keysOfDataset(dataset) : [];
  });
  return distinct(keys);
}

/** Where the jobs are that may name a table, a function or a model. */
export function keysForName({ database, name }: ObjectPath): string[] {
  const templates = datasetProbes(asDataset(name)).keys.map((key) => `?${key}`);
  return [nameKey(database, name), nameKey(ANY, name), ...templates];
}

/** Where those are that name it in their catalog's default database. */
export function keyInDefaultDatabase(name: string): string {
  return nameKey(ITS_DEFAULT, name);
}

/** Where a statement lists all of a table's options, its dataset has a place. Any other option that names one stands for any. */
function keysOfOptions(sql: string): JobKey[] {
  const anywhere = ([, key = '', value = '']: RegExpMatchArray): JobKey[] =>
    datasetsNamedBy(key, value)
      .flatMap(datasetKeys)
      .map((found) => [found, ANY]);
  if (MIXES_OPTIONS.test(sql)) return [...sql.matchAll(OPTION)].flatMap(anywhere);
  const lists: RegExpMatchArray[][] = [[]];
  for (const match of sql.matchAll(AMONG_OPTIONS)) {
    if (match[0] === ';') lists.push([]);
    else if (match[1] !== undefined) lists.at(-1)?.push(match);
  }
  return lists.flatMap((list) => {
    const options = Object.fromEntries(list.map(([, key = '', value = '']) => [key, value]));
    const dataset = Object.keys(options).length === list.length ? datasetOf({ options }) : undefined;
    return dataset ? keysOfDataset(dataset) : list.flatMap(anywhere);
  });
}

function keysOfDataset(dataset: Dataset): JobKey[] {
  const places = placesOf(dataset);
  return datasetKeys(dataset).flatMap((key) =>
    (places.length > 0 ? places : [ANY]).map((place): JobKey => [key, place]),
  );
}

function statementsAmong(words: readonly WrittenWord[]): WrittenWord[][] {
  const statements: WrittenWord[][] = [];
  for (const word of words) {
    if (word.before === ';' || statements.length === 0) statements.push([]);
    statements.at(-1)?.push(word);
  }
  return statements;
}

/** Each place where the script is while it names something. */
function homesOf(statements: readonly WrittenWord[][], { catalog, database }: JobSource): Home[] {
  const homes: Home[] = [];
  let home: Home = [catalog ?? DEFAULT_CATALOG, database ?? (catalog === undefined ? DEFAULT_DATABASE : ITS_DEFAULT)];
  for (const words of statements) {
    const [name = '', named = home[0]] = words.at(-1)?.parts.toReversed() ?? [];
    const isUse = startsWith(words, 'USE');
    if (isUse && words.length === 2) home = [named, name];
    // As in Flink, naming the current catalog keeps the current database.
    else if (startsWith(words, 'USE', 'CATALOG') && name !== home[0]) {
      home = [name, isTemplated(name) || isTemplated(home[0]) ? ANY : ITS_DEFAULT];
    } else if (!isUse && words.some(({ mayBeObject }) => mayBeObject)) homes.push(home);
  }
  const used = distinct(homes);
  return used.length > MOST_HOMES ? [[ANY, ANY]] : used;
}

/** Most scripts call their own tables as others do theirs. A temporary one hides the stored one, in a script with one home. */
function namesIn(statements: readonly WrittenWord[][], hasOneHome: boolean): string[][] {
  const names: string[][] = [];
  const hidden = new Set<string>();
  const mayHide = hasOneHome && !statements.some((words) => startsWith(words, 'DROP') || startsWith(words, 'ALTER'));
  for (const words of statements) {
    const isHiding = mayHide && ['TABLE', 'VIEW'].some((noun) => startsWith(words, 'CREATE', 'TEMPORARY', noun));
    const own = isHiding ? words[words[4]?.before === 'IF' ? 6 : 3] : undefined;
    for (const word of words) {
      const { parts, before, mayBeObject, isCalled } = word;
      // A function or a model may have the name of a table.
      const isTable = before === 'INTO' || (!isCalled && before !== 'MODEL');
      if (mayBeObject && word !== own && !(isTable && hidden.has(JSON.stringify(parts)))) names.push(parts);
    }
    if (own) hidden.add(JSON.stringify(own.parts));
  }
  return names;
}

function startsWith(words: readonly WrittenWord[], ...keywords: string[]): boolean {
  return keywords.every((keyword, index) => words[index]?.parts[0]?.toUpperCase() === keyword);
}

function nameKey(database: string, name: string): string {
  return `:${isTemplated(database) ? ANY : database}\n${name}`.toLowerCase();
}

/** A name with placeholders is filed by its fixed start or end, as a dataset's is. */
function templateKey(name: string): string {
  return `?${datasetKeys(asDataset(name)).join()}`;
}

function asDataset(text: string): Dataset {
  return { store: 'table', namespaces: [], qualifiers: [], names: [{ text }] };
}

function distinct<Pair extends JobKey | Home>(pairs: readonly Pair[]): Pair[] {
  return [...new Map(pairs.map((pair) => [pair.join('\0'), pair])).values()];
}
