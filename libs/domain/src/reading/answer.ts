import type { AnnalogError } from '../errors.js';
import {
  catalogNotExist,
  databaseNotExist,
  objectNotExist,
  partitionNotExist,
  tableNotPartitioned,
} from '../exceptions.js';
import type { ExpressionAnalyser } from '../expression-analyser.js';
import { type Kind, storedPath } from '../kinds.js';
import { MAX_PAGE_SIZE } from '../limits.js';
import {
  checkHoldsContents,
  defaultDatabaseOf,
  holdsContents,
  isInStore,
  isRecorded,
  nothingRecorded,
} from '../model/catalog-descriptor.js';
import type { ObjectPath } from '../model/object-path.js';
import { matchesPartialSpec, partitionName, type PartitionSpec } from '../model/partition.js';
import { UNKNOWN_COLUMN_STATISTICS, UNKNOWN_TABLE_STATISTICS } from '../model/statistics.js';
import { partitionKeysOf, type TableKind } from '../model/table.js';
import type { StoredText } from '../secrets/secret.js';
import { checkStorable } from '../text.js';
import type { DataType } from '../types/data-type.js';
import type { StatisticsOwner } from '../writing/commands.js';
import { explaining } from '../writing/schema/schema-context.js';
import {
  type CatalogEntry,
  type DatabaseEntry,
  type Entry,
  type EntryOf,
  ofKind,
  type TableEntry,
} from '../writing/state.js';
import type { CatalogReader, PlacedPartition, Range } from './catalog-reader.js';
import { nameCursor, pageSizeOf, positionCursor, toPage } from './paging.js';
import {
  type AnswerTo,
  type CatalogQuery,
  type Identity,
  kindOfQuery,
  type Listed,
  type Page,
  type PageRequest,
  type QueryType,
} from './queries.js';

/** Answers a query with Flink's rules and exceptions, whichever store the reader looks into. */
export async function answer(
  query: CatalogQuery,
  reader: CatalogReader,
  analyser: ExpressionAnalyser,
  showsDatabase: (name: string) => boolean = () => true,
): Promise<AnswerTo<QueryType, StoredText>> {
  checkStorable(query);
  switch (query.type) {
    case 'GetCatalog': {
      const catalog = await reader.catalog();
      if (!catalog) throw catalogNotExist(reader.name);
      return identified(reader.name, catalog);
    }
    case 'GetDescriptor': {
      const catalog = await reader.catalog();
      if (!catalog || !isInStore(reader.name, catalog.definition)) throw catalogNotExist(reader.name);
      return identified(reader.name, catalog);
    }
    case 'GetDefaultDatabase':
      return { name: defaultDatabaseOf((await describedCatalog(reader)).definition) };
    case 'GetRevision':
      await checkCatalog(reader);
      return { revision: reader.revision };
    case 'ListDatabases':
      await checkCatalog(reader);
      return pageByName(query, reader, (range) => shownDatabases(reader, range, showsDatabase));
    case 'GetDatabase':
      return identified(query.name, await getDatabase(reader, query.name));
    case 'ListPartitions':
      return listPartitions(query, reader, analyser);
    case 'GetPartition':
      return getPartition(reader, query.path, query.spec);
    case 'GetStatistics':
      return (await reader.statistics(await ownerId(reader, query))) ?? UNKNOWN_TABLE_STATISTICS;
    case 'GetColumnStatistics':
      return (await reader.columnStatistics(await ownerId(reader, query))) ?? UNKNOWN_COLUMN_STATISTICS;
    default: {
      const [kind, tableKind] = [kindOfQuery(query), 'kind' in query ? query.kind : undefined];
      if ('path' in query) {
        const path = storedPath(kind, query.path);
        return identified(path.name, await getObject(reader, kind, path, tableKind));
      }
      await getDatabase(reader, query.database);
      return pageByName(query, reader, (range) => reader.objects(kind, query.database, range, tableKind));
    }
  }
}

function identified<Definition>(name: string, { id, revision, definition }: Entry<Definition>): Identity & Definition {
  return { name, ...definition, id, revision };
}

async function describedCatalog(reader: CatalogReader): Promise<CatalogEntry> {
  const catalog = await reader.catalog();
  if (!catalog) throw catalogNotExist(reader.name);
  if (!isRecorded(catalog.definition)) checkHoldsContents(catalog.definition);
  return catalog;
}

/** A record that has not begun must not pass for an empty catalog. */
async function checkCatalog(reader: CatalogReader): Promise<void> {
  const { definition } = await describedCatalog(reader);
  if (!(await canListContents(reader, definition))) throw nothingRecorded(reader.name, definition);
}

export async function canListContents(reader: CatalogReader, descriptor: CatalogEntry['definition']): Promise<boolean> {
  if (!isRecorded(descriptor)) return holdsContents(descriptor);
  return (await reader.databases({ after: '', limit: 1 })).length > 0;
}

/** An object that is found proves its catalog, so only a miss pays for looking at that. */
async function refuse(reader: CatalogReader, refusal: AnnalogError): Promise<never> {
  await checkCatalog(reader);
  throw refusal;
}

async function getDatabase(reader: CatalogReader, name: string): Promise<DatabaseEntry> {
  return (await reader.database(name)) ?? refuse(reader, databaseNotExist(reader.name, name));
}

async function getObject<K extends Kind>(
  reader: CatalogReader,
  kind: K,
  path: ObjectPath,
  tableKind?: TableKind,
): Promise<EntryOf<K>> {
  return ofKind(await reader.object(kind, path), tableKind) ?? refuse(reader, objectNotExist(kind, reader.name, path));
}

async function getPartition(
  reader: CatalogReader,
  path: ObjectPath,
  spec: PartitionSpec,
): Promise<AnswerTo<'GetPartition', StoredText>> {
  const table = await reader.object('table', path);
  const name = table && partitionName(spec, partitionKeysOf(table.definition));
  if (table && name !== undefined) {
    const partition = await reader.partition(path.database, table.id, name);
    if (partition) return { ...identified(name, partition), spec: partition.spec };
  }
  return refuse(reader, partitionNotExist(reader.name, path, spec));
}

async function ownerId(reader: CatalogReader, { path, spec }: StatisticsOwner): Promise<string> {
  return (await (spec ? getPartition(reader, path, spec) : getObject(reader, 'table', path))).id;
}

async function pageByName<Item extends Listed>(
  request: PageRequest,
  { revision }: CatalogReader,
  list: (range: Range<string>) => Item[] | Promise<Item[]>,
): Promise<Page<Item>> {
  const size = pageSizeOf(request);
  const found = await list({ after: nameCursor(request), limit: size + 1 });
  return toPage(found, size, ({ name }) => ({ revision, after: name }));
}

async function shownDatabases(
  reader: CatalogReader,
  range: Range<string>,
  shows: (name: string) => boolean,
): Promise<Listed[]> {
  const found: Listed[] = [];
  for (let after: string | undefined = range.after; after !== undefined && found.length < range.limit;) {
    const batch: Listed[] = await reader.databases({ after, limit: MAX_PAGE_SIZE });
    found.push(...batch.filter(({ name }) => shows(name)));
    after = batch[MAX_PAGE_SIZE - 1]?.name;
  }
  return found;
}

async function listPartitions(
  query: CatalogQuery<'ListPartitions'>,
  reader: CatalogReader,
  analyser: ExpressionAnalyser,
): Promise<AnswerTo<'ListPartitions'>> {
  const { path, spec: partial = {}, filter } = query;
  const table = await getObject(reader, 'table', path);
  if (partitionKeysOf(table.definition).length === 0) throw tableNotPartitioned(reader.name, path);
  const passes =
    filter === undefined
      ? () => true
      : explaining('The filter', () => analyser.partitionFilter(filter, keyTypes(table, analyser)));

  const size = pageSizeOf(query);
  const limit = query.spec || filter !== undefined ? MAX_PAGE_SIZE : size + 1;
  const found: PlacedPartition[] = [];
  let after: number | undefined = positionCursor(query);
  while (after !== undefined && found.length <= size) {
    const batch: PlacedPartition[] = await reader.partitions(path.database, table.id, { after, limit });
    found.push(...batch.filter(({ spec }) => matchesPartialSpec(spec, partial) && passes(spec)));
    after = batch[limit - 1]?.position;
  }
  const page = toPage(found, size, ({ position }) => ({ revision: reader.revision, after: position }));
  return { ...page, items: page.items.map(({ name, id, spec }) => ({ name, id, spec })) };
}

function keyTypes({ definition }: TableEntry, analyser: ExpressionAnalyser): Map<string, DataType> {
  const keys = new Set(partitionKeysOf(definition));
  return new Map(
    definition.columns.flatMap(({ name, type }) => (type && keys.has(name) ? [[name, analyser.parseType(type)]] : [])),
  );
}
