import { type Connection, remoteSearch } from '#client';
import { describeTopicUse, MAX_PAGE_SIZE, printPath, type SearchHit, type SearchRequest } from '#domain';
import { renderTable } from './terminal/table.js';

export interface SearchOutput {
  readonly limit: number;
  readonly json?: boolean;
}

const COLUMNS = ['object', 'kind', 'field', 'part', 'text'];
const TOPIC_COLUMNS = [...COLUMNS, 'use', 'cluster', 'state', 'owner'];

export async function showSearch(
  connection: Connection,
  request: SearchRequest,
  { limit, json }: SearchOutput,
): Promise<void> {
  const items: SearchHit[] = [];
  let pageToken: string | undefined;
  do {
    const pageSize = Math.min(limit - items.length, MAX_PAGE_SIZE);
    const page = await remoteSearch(connection, { ...request, pageSize, pageToken });
    items.push(...page.items);
    pageToken = page.nextPageToken;
  } while (pageToken !== undefined && items.length < limit);

  const columns = items.some(({ matches }) => matches.some(({ topic }) => topic)) ? TOPIC_COLUMNS : COLUMNS;
  const rows = items.flatMap(rowsOf).map((row) => row.slice(0, columns.length));
  console.log(json ? JSON.stringify({ items }) : renderTable(columns, rows));
  if (pageToken !== undefined) console.error('More objects match. Narrow the search, or raise --limit.');
}

function rowsOf({ catalog, database, name, kind, matches, state, owner = '' }: SearchHit): string[][] {
  const path = kind === 'job' ? (name ?? '') : printPath(catalog, database, name);
  return matches.map(({ field, part = '', text, topic }) => {
    const use = topic ? [describeTopicUse(topic), topic.cluster] : ['', ''];
    return [path, kind, field, part, text, ...use, state ?? '', owner];
  });
}
