import { hasCode, type StatementResult } from '#domain';
import { printableOptions, type SessionStatement } from '#sql';
import { ok } from './results.js';
import type { Session } from './session.js';

export async function runSessionStatement(statement: SessionStatement, session: Session): Promise<StatementResult> {
  const { catalogs, configuration } = session;
  switch (statement.kind) {
    case 'useCatalog': {
      const { catalog } = statement;
      const database = await catalogs.use(catalog, (found) => found.getDefaultDatabase());
      // As in Flink, naming the current catalog keeps the current database.
      if (catalog !== session.current.catalog) session.current = { catalog, database };
      return ok();
    }
    case 'useDatabase': {
      const { catalog, database } = session.qualify(statement);
      // Unlike `databaseExists`, this says whether it is the catalog or the database that is missing.
      await catalogs
        .use(catalog, (found) => found.getDatabase(database))
        .catch(async (error: unknown) => {
          const isUnknown = hasCode(error, 'not_found') || hasCode(error, 'unsupported');
          if (!isUnknown || !(await catalogs.isReported(catalog))) throw error;
        });
      session.current = { catalog, database };
      return ok();
    }
    case 'set':
      configuration.set(statement.key, statement.value);
      return ok();
    case 'reset':
      configuration.reset(statement.key);
      return ok();
    case 'showSettings':
      return { columns: ['key', 'value'], rows: printableOptions(configuration.all, session.policy) };
  }
}
