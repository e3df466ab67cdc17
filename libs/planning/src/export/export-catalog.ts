import { readFileSync, writeFileSync } from 'node:fs';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { databaseNotExist, invalid, type PointInTime, type Queries, type SecretPolicy } from '#domain';
import { printDirective } from '#sql';
import type { SqlFile } from '../files/sources.js';
import { askingOnce } from '../reading/asking-once.js';
import { readCatalog } from '../reading/read-catalog.js';
import { digestOf } from './file-names.js';
import { printCatalog, unsaidIn } from './print-catalog.js';

export interface ExportRequest {
  readonly catalog: string;
  readonly database?: string;
  readonly time?: PointInTime;
  readonly policy: SecretPolicy;
}

export interface Export {
  /** The catalog, and the database if it is of only one. */
  readonly origin: readonly string[];
  /** In the order in which they run. */
  readonly files: readonly SqlFile[];
  readonly notes: readonly string[];
}

export interface WrittenExport {
  readonly removed: readonly string[];
  /** Files that no export made, or that were edited since, and that this one has no use for. */
  readonly foreign: readonly string[];
}

const HEADER = /^-- annalog: exported from .* \(checksum (\w+)\)\n/;

export async function exportCatalog(queries: Queries, request: ExportRequest): Promise<Export> {
  const { catalog, database, time, policy } = request;
  // The server's refusal says when there was no such catalog.
  await queries.ask(catalog, { type: 'GetCatalog' }, time);
  const live = await readCatalog(queries, catalog, time);
  if (database !== undefined && !live.databases.has(database)) throw databaseNotExist(catalog, database);

  // Revisions mean nothing in another catalog.
  const then: Queries = { ...queries, ask: (name, query) => queries.ask(name, query, { asOf: time?.asOf }) };
  const printed = await printCatalog(
    live,
    (object) => object.database === (database ?? object.database),
    askingOnce(then, catalog),
    policy,
  );
  const origin = database === undefined ? [catalog] : [catalog, database];
  const files = printed.files.map(({ name, text }) => ({ name, text: headerOf(origin, name, text) + text }));
  return { origin, files, notes: [...printed.leftOut, ...unsaidIn(printed, live)] };
}

/**
 * Makes the folder hold the export. It replaces and removes only files that the same export wrote before and
 * that nobody has edited. With `force`, it also replaces others whose names it needs.
 */
export async function writeExport(folder: string, { origin, files }: Export, force = false): Promise<WrittenExport> {
  await mkdir(folder, { recursive: true });
  const wanted = new Map(files.map(({ name, text }) => [name, text]));
  const [removed, foreign, inTheWay]: [string[], string[], string[]] = [[], [], []];
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const { name } = entry;
    if (!/\.sql$/i.test(name)) continue;
    // Git may have changed the line ends.
    const text = entry.isFile() ? readFileSync(join(folder, name), 'utf8').replaceAll('\r\n', '\n') : '';
    const body = text.replace(HEADER, '');
    const isOurs = text === headerOf(origin, name, body) + body;
    if (!wanted.has(name.toLowerCase())) (isOurs ? removed : foreign).push(name);
    else if (!isOurs) inTheWay.push(name);
    else if (text === wanted.get(name)) wanted.delete(name);
  }
  if (inTheWay.length > 0 && !force) {
    throw invalid(
      `These files were edited, or come from somewhere else: ${inTheWay.join(', ')}. ` +
        'Nothing was written. Use --force to replace them, or export to another folder.',
    );
  }
  for (const name of [...inTheWay, ...removed]) await rm(join(folder, name));
  for (const [name, text] of wanted) writeFileSync(join(folder, name), text);
  return { removed, foreign };
}

/** The checksum covers the name too, so a copy of a file is nobody's to remove. */
function headerOf(origin: readonly string[], name: string, body: string): string {
  return printDirective('EXPORTED FROM', origin, `checksum ${digestOf([name, body]).slice(0, 12)}`);
}
