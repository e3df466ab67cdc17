import {
  AnnalogError,
  type Catalog,
  catalogNotExist,
  catalogTypeOf,
  type Cell,
  hasCode,
  invalid,
  quoteName,
  type StatementResult,
  type StoredCatalog,
} from '#domain';
import {
  printableOptions,
  printCreateCatalog,
  printCreateTable,
  printCreateView,
  printQualifiedName,
  type ReadStatement,
} from '#sql';
import { listOf } from '../results.js';
import type { Session } from '../session.js';
import { describeTable } from './describe-table.js';
import { showHistory } from './show-history.js';

/** Answers a SHOW or a DESCRIBE, about the present or about the time `asOf`. */
export async function runRead(statement: ReadStatement, session: Session, asOf?: number): Promise<StatementResult> {
  try {
    return await new Reader(session, asOf).answer(statement);
  } catch (error) {
    throw asOf !== undefined && hasCode(error, 'not_found') ? missedAt(asOf, error) : error;
  }
}

class Reader {
  constructor(
    private readonly session: Session,
    private readonly asOf?: number,
  ) {}

  async answer(statement: ReadStatement): Promise<StatementResult> {
    const { session, asOf } = this;
    switch (statement.kind) {
      case 'showCurrent': {
        const what = statement.of === 'CATALOG' ? 'catalog' : 'database';
        const result = listOf(`current ${what} name`, [session.current[what]]);
        return asOf === undefined
          ? result
          : { ...result, notices: [`The current ${what} belongs to the session, which keeps no history.`] };
      }
      case 'showCatalogs':
        return listOf('catalog name', (await session.catalogs.list(asOf)).filter(statement.filter));
      case 'showDatabases': {
        const names = await this.read(session.qualify(statement).catalog, (catalog) => catalog.listDatabases());
        return listOf('database name', names.filter(statement.filter));
      }
      case 'showTables': {
        const { catalog, database } = session.qualify(statement);
        const ofViews = statement.of === 'VIEWS';
        const names = await this.read(catalog, (found) =>
          ofViews ? found.listViews(database) : found.listTables(database),
        );
        return listOf(ofViews ? 'view name' : 'table name', names.filter(statement.filter));
      }
      case 'describeTable': {
        const { catalog, path } = session.locate(statement);
        return describeTable(await this.read(catalog, (found) => found.getTable(path)), statement.filter);
      }
      case 'describeCatalog':
        return { columns: ['info name', 'info value'], rows: await this.describeCatalog(statement) };
      case 'showCreateTable':
        return listOf('result', [await this.showCreateTable(statement)]);
      case 'showCreateCatalog':
        return listOf('result', [
          printCreateCatalog(statement.catalog, await this.descriptor(statement.catalog), session.policy),
        ]);
      case 'showHistory':
        return showHistory(statement, session, asOf);
    }
  }

  private read<T>(name: string, action: (catalog: Catalog) => Promise<T>): Promise<T> {
    const { catalogs } = this.session;
    return this.asOf === undefined ? catalogs.with(name, action) : catalogs.withPast(name, this.asOf, action);
  }

  private async showCreateTable(statement: ReadStatement<'showCreateTable'>): Promise<string> {
    const { policy } = this.session;
    const { catalog, path } = this.session.locate(statement);
    const table = await this.read(catalog, (found) => found.getTable(path));
    if (table.kind !== statement.of) {
      throw invalid(
        `${printQualifiedName(catalog, path)} is a ${table.kind.toLowerCase()}. Use SHOW CREATE ${table.kind}.`,
      );
    }
    return table.kind === 'TABLE'
      ? printCreateTable(catalog, path, table, policy)
      : printCreateView(catalog, path, table, policy);
  }

  private async describeCatalog({ catalog, extended }: ReadStatement<'describeCatalog'>): Promise<Cell[][]> {
    const descriptor = await this.descriptor(catalog);
    const options = extended ? printableOptions(descriptor.options, this.session.policy) : [];
    return [
      ['name', catalog],
      ['type', catalogTypeOf(descriptor) ?? null],
      ['comment', descriptor.comment ?? null],
      ...options.filter(([key]) => key !== 'type').map(([key, value]) => [`option:${key}`, value]),
    ];
  }

  private async descriptor(name: string): Promise<StoredCatalog> {
    const { catalogs } = this.session;
    if (catalogs.isBuiltIn(name))
      throw invalid(`Catalog ${quoteName(name)} is built in, so it has no descriptor to show.`);
    const descriptor = await catalogs.descriptor(name, this.asOf);
    if (descriptor) return descriptor;
    // For a catalog that is missing now, Flink answers these two statements with `invalid`.
    throw this.asOf === undefined ? invalid(catalogNotExist(name).message) : catalogNotExist(name);
  }
}

function missedAt(asOf: number, miss: AnnalogError): AnnalogError {
  if (/\bas of \d/i.test(miss.message)) return miss;
  const message = `${miss.message.replace(' does not exist', ' did not exist').replace(/\.$/, '')} as of ${new Date(asOf).toISOString()}.`;
  return new AnnalogError(miss.code, message, { exception: miss.exception });
}
