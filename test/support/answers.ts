import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { scratchFolder } from './folders.js';
import type { Server } from './server.js';

/** All that a server says of the database `lake.sales` and of its tables, now and at every revision, as one text. */
export async function everyAnswer(server: Server, search: string, query = '') {
  const C = '/v1/catalogs/lake';
  const D = `${C}/databases/sales`;
  const { items: events } = await server.get(`${C}/events`);
  const tables = [...new Set<string>(events.flatMap(({ data }: never) => tableOf(data)))].map(
    (t) => `${D}/tables/${t}`,
  );
  const objects = [C, D, `${D}/functions/f`, `${D}/models/m`, ...tables];
  const parts = tables.flatMap((T) => ['statistics', 'partitions/dt%3D1'].map((part) => `${T}/${part}`));
  const paths = [
    ...[...objects, ...parts].flatMap((path) => [
      `${path}?${query}`,
      `${path}?consistency=eventual&${query}`,
      ...events.map((_: unknown, revision: number) => `${path}?revision=${revision}&${query}`),
    ]),
    ...objects.flatMap((path) => [
      `${path}/history?${query}`,
      `${path}/lifetime`,
      `${path}/ddl`,
      `${path}/diff?fromRevision=1`,
    ]),
    ...tables.map((T) => `${T}/blame`),
    ...[
      `${C}/commits`,
      '/v1/commits',
      '/v1/dropped',
      '/v1/notices',
      '/v1/grants/history',
      `/v1/search?q=${encodeURIComponent(search)}`,
    ],
  ];
  const texts = [JSON.stringify(events)];
  for (const path of paths) {
    const { status, text } = await server.request('GET', path);
    expect([200, 404], `${path}: ${text}`).toContain(status);
    texts.push(text);
  }
  return texts.join('\n');
}

/** Takes a backup, and gives what its entries hold as text. */
export async function backUp(server: Server) {
  const file = join(scratchFolder(), 'annalog.backup');
  expect(await server.cli(['backup', file])).toMatchObject({ status: 0 });
  const entries = readFileSync(file, 'utf8').trim().split('\n').slice(1, -1);
  const texts = entries.map((line) => {
    const { metadata, data } = JSON.parse(line);
    const bytes = Buffer.from(data, 'base64');
    return metadata + (metadata.includes('json+gzip') ? gunzipSync(bytes) : bytes).toString();
  });
  return { file, text: texts.join('\n') };
}

function tableOf({ tableId, path }: { tableId?: string; path?: { name: string } }) {
  return tableId && path ? [path.name] : [];
}
