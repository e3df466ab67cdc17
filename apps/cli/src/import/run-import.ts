import { loggedCatalogs } from '#catalogs';
import { type Connection, remoteCommands, bulkQueries } from '#client';
import {
  type Catalog,
  type Commands,
  databaseNotExist,
  holdsContents,
  invalid,
  LOG_CATALOG_TYPE,
  type LoggedCatalogs,
  type Queries,
  quoteName,
  type SecretPolicy,
} from '#domain';
import { policyAt } from '../secret-policy.js';
import { CatalogCopy } from './catalog-copy.js';
import { patiently } from './patiently.js';
import { printReport } from './print-report.js';
import { Progress } from './progress.js';
import { ImportReport, nameOf } from './report.js';
import { describedSource, type SourceOptions } from './source.js';
import { batchesInto } from './writes.js';

export interface ImportOptions extends SourceOptions {
  readonly dryRun?: boolean;
  readonly database?: readonly string[];
  readonly oldName?: readonly string[];
  readonly message?: string;
  readonly json?: boolean;
}

interface Server extends LoggedCatalogs {
  readonly commands: Commands;
  readonly policy: SecretPolicy;
}

/** Prints the report, and says whether everything was carried. */
export async function runImport(
  connection: Connection,
  sourceName: string,
  targetName: string,
  options: ImportOptions,
): Promise<boolean> {
  const server = await serverAt(connection);
  const described = await describedSource(sourceName, options, server.policy);
  if (!described && sourceName === targetName) throw invalid('The source and the target must be two catalogs.');
  const report = new ImportReport(sourceName, targetName, options.dryRun ?? false);
  try {
    await copyCatalog(described?.catalog ?? server.open(sourceName), server, report, options);
  } catch (error) {
    if (report.commits > 0) console.error('The import stopped part way. What it wrote is kept: run it again to go on.');
    throw error;
  } finally {
    await described?.close();
  }
  console.log(options.json ? JSON.stringify(report) : printReport(report));
  return report.notCarried.length === 0;
}

async function copyCatalog(
  source: Catalog,
  server: Server,
  report: ImportReport,
  options: ImportOptions,
): Promise<void> {
  const { message = `Import from ${nameOf(report.source)}`, oldName = [] } = options;
  const all = await source.listDatabases();
  const databases = [...new Set(options.database ?? all)];
  const missing = databases.find((database) => !all.includes(database));
  if (missing !== undefined) throw databaseNotExist(report.source, missing);

  const target = server.open(report.target);
  report.createdTarget = !(await targetExists(server, report.target));
  const held = report.createdTarget ? [] : await target.listDatabases();
  const madeDatabase = report.createdTarget
    ? await createTarget(source, databases, server, report, message)
    : undefined;
  for (const name of options.database ? [] : held) {
    if (!all.includes(name)) report.onlyInTarget.push({ kind: 'database', name: nameOf(name) });
  }

  const oldNames = new Set([report.source, ...oldName]);
  const knownCatalogs = new Set([report.target, ...(await server.store.listCatalogs())]);
  const batches = batchesInto(server.commands, report, message);
  const progress = new Progress();
  const copy = new CatalogCopy(
    { source, target, oldNames, knownCatalogs, policy: server.policy },
    batches,
    report,
    progress,
  );
  for (const [done, database] of databases.entries()) {
    progress.database(database, done, databases.length);
    await copy.copyDatabase(database, held.includes(database), database === madeDatabase);
  }
  await batches.flush();
}

async function targetExists(server: Server, name: string): Promise<boolean> {
  const descriptor = await server.store.getCatalog(name);
  if (!descriptor || holdsContents(descriptor)) return descriptor !== undefined;
  throw invalid(`Catalog ${quoteName(name)} is not one of Annalog's own. Import into one that is, or into a new name.`);
}

/** Gives the database that comes with the new catalog: the source's default one, if that is to be copied. */
async function createTarget(
  source: Catalog,
  databases: readonly string[],
  { commands }: Server,
  report: ImportReport,
  message: string,
): Promise<string> {
  const preferred = await source.getDefaultDatabase();
  const database = databases.includes(preferred) ? preferred : (databases[0] ?? preferred);
  const descriptor = { options: { type: LOG_CATALOG_TYPE, 'default-database': database } };
  const { target: catalog, dryRun } = report;
  const { commit } = await commands.commit({
    catalog,
    commands: [{ type: 'CreateCatalog', descriptor }],
    message,
    dryRun,
  });
  if (commit) report.commits++;
  return database;
}

/** Definitions are read with their secrets: the source's to be carried, and the target's to be compared with those. */
async function serverAt(connection: Connection): Promise<Server> {
  const [remote, queries] = [remoteCommands(connection), bulkQueries(connection)];
  const commands: Commands = { commit: (request) => patiently(() => remote.commit(request)) };
  const ask: Queries['ask'] = (catalog, query, options) => {
    const isDefinition = query.type.startsWith('Get') && query.type !== 'GetCatalog';
    return patiently(() => queries.ask(catalog, query, isDefinition ? { ...options, secrets: 'copy' } : options));
  };
  const policy = await patiently(() => policyAt(connection));
  return { ...loggedCatalogs(commands, { ...queries, ask }), commands, policy };
}
