import {
  type CatalogBaseTable,
  columnTaggedBy,
  type Dataset,
  datasetKeys,
  type DatasetProbes,
  datasetProbes,
  datasetOf,
  isLabelOption,
  MASK,
  mayLocateDataset,
  mentionsInStatement,
  placesOf,
  type StoredText,
  type TableChange,
  tagsOf,
} from '#domain';

// What lineage adds to the read model's `mentions`. A redaction must add no key, so a masked name gets none.

/** The place of a dataset whose server or database is not known. */
const ANYWHERE = '?';

const FROM_QUERY = /\bAS[\s(]+(?:SELECT|WITH|VALUES|TABLE)\b/i;

/** A table is found by its dataset and by its tags. */
export function lineageKeysOf(table: CatalogBaseTable<StoredText>): string[] {
  const dataset = datasetOf(table);
  const names = dataset?.names.filter(({ text }) => !text.includes(MASK)) ?? [];
  const columns = Object.keys(table.options).flatMap((key) => columnTaggedBy(key) ?? []);
  const tags = [undefined, ...columns].flatMap((column) => tagsOf(table.options, column));
  return [
    ...(dataset ? keysOfDataset({ ...dataset, names }) : []),
    ...tags.filter((tag) => !tag.includes(MASK)).map(tagKey),
  ];
}

/** Whether a change leaves a table with the mentions that it had, as most changes of options do. */
export function keepsKeys(change: TableChange<StoredText>): boolean {
  if (change.type !== 'setOption' && change.type !== 'resetOption') return false;
  return !mayLocateDataset(change.key) && !isLabelOption(change.key);
}

/** Where the tables are that may be on this dataset. */
export function probesFor(dataset: Dataset): DatasetProbes {
  const { keys, prefixes } = datasetProbes(dataset);
  const places = placesOf(dataset);
  const [named, others] = [keys.filter(isOfWholeName), keys.filter((key) => !isOfWholeName(key))];
  if (places.length === 0) return { keys: others, prefixes: [...prefixes, ...named.map((key) => `${key} `)] };
  const placed = named.flatMap((key) => [...places, ANYWHERE].map((place) => `${key} ${place}`));
  return { keys: [...others, ...placed], prefixes };
}

/** The one key that a redaction can add, by masking a server. The row that it had before stays. */
export function isOfOpenPlace(key: string): boolean {
  return isOfWholeName(key) && key.endsWith(` ${ANYWHERE}`);
}

function keysOfDataset(dataset: Dataset): string[] {
  const places = placesOf(dataset);
  return datasetKeys(dataset).flatMap((key) =>
    isOfWholeName(key) ? (places.length > 0 ? places : [ANYWHERE]).map((place) => `${key} ${place}`) : key,
  );
}

function isOfWholeName(key: string): boolean {
  return /^\n\w+=/.test(key);
}

export function tagKey(tag: string): string {
  return `\ntag=${tag}`;
}

/** Whether the statement that created a table may be a CTAS. */
export function mayCreateFromQuery(statement: string | undefined): statement is string {
  return statement !== undefined && FROM_QUERY.test(statement);
}

/** A table that a CTAS created is found by the names in that statement. */
export function creationKeysOf(table: CatalogBaseTable<StoredText>, database: string, statement?: string): string[] {
  return table.kind === 'TABLE' && mayCreateFromQuery(statement) ? mentionsInStatement(statement, database) : [];
}
