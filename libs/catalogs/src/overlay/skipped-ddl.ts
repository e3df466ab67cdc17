import {
  type AnswerTo,
  type Ask,
  type CatalogCommand,
  type CatalogQuery,
  CommandCatalog,
  commandOf,
  databaseNotExist,
  hasCode,
  isOnObject,
  LOG_CATALOG_TYPE,
  type ManagedCatalog,
  objectCommandOf,
} from '#domain';
import { CatalogOverlay, type CatalogOverlaySettings } from './catalog-overlay.js';

/** A catalog that only Flink can change: its record, and on top the DDL that a script has skipped there. */
export function withSkippedDdl(
  name: string,
  defaultDatabase: string,
  askRecord: Ask,
  settings: CatalogOverlaySettings,
): ManagedCatalog {
  const options = { type: LOG_CATALOG_TYPE, 'default-database': defaultDatabase };
  async function askBase(query: CatalogQuery): Promise<object> {
    if (query.type === 'GetCatalog') return { name, id: name, revision: 0, options };
    return askRecord(query).catch((error: unknown) => {
      // The record has not begun, or has no such things.
      if (!hasCode(error, 'unsupported')) throw error;
      if (query.type.startsWith('List')) return { items: [] };
      throw databaseNotExist(name, defaultDatabase);
    });
  }
  const ask: Ask = <Q extends CatalogQuery>(query: Q) => askBase(query) as Promise<AnswerTo<Q['type']>>;
  const overlay = new CatalogOverlay(name, ask, settings);
  return new CommandCatalog({
    send: (commands) => overlay.apply(commands.flatMap(withRoomFor)).then(() => ({})),
    ask: (query) => overlay.ask(query),
  });
}

/** A record may lack a database that is there, and may have a table from an earlier run of the same script. */
function withRoomFor(command: CatalogCommand): CatalogCommand[] {
  if (command.type === 'CreateDatabase') return [{ ...command, ignoreIfExists: true }];
  const onObject = isOnObject(command) ? objectCommandOf(command) : undefined;
  if (onObject?.verb !== 'Create') return [command];
  const { kind, path, ignoreIfExists } = onObject;
  return [
    { type: 'CreateDatabase', name: path.database, database: {}, ignoreIfExists: true },
    ...(ignoreIfExists ? [] : [commandOf({ kind, verb: 'Drop', path, ignoreIfNotExists: true })]),
    command,
  ];
}
