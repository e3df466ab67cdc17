import {
  AnnalogError,
  type Catalog,
  catalogAlreadyExist,
  catalogNotExist,
  type CatalogStore,
  catalogTypeOf,
  ifFound,
  invalid,
  type Journal,
  LOG_CATALOG_TYPE,
  type ObjectPath,
  type Origin,
  quoteName,
  unsupported,
  type WriteResult,
} from '#domain';
import { printQualifiedName, type WriteStatement } from '#sql';
import type { Session } from '../session.js';

type Write = Promise<WriteResult>;

export function runWrite(statement: WriteStatement, session: Session, origin: Origin): Write {
  switch (statement.kind) {
    case 'createCatalog':
    case 'alterCatalog':
    case 'dropCatalog':
      return writeCatalog(statement, session, recording(session.catalogs.store, origin));
    case 'createDatabase':
    case 'alterDatabase':
    case 'dropDatabase':
      return session.catalogs.with(session.qualify(statement).catalog, (catalog) =>
        writeDatabase(statement, session, recording(catalog, origin)),
      );
    case 'createTable':
    case 'alterTable':
    case 'renameTable':
    case 'dropTable': {
      const written = session.catalogs.with(session.qualify(statement).catalog, (catalog) =>
        writeTable(statement, session, recording(catalog, origin)),
      );
      // IF EXISTS on a table also excuses a missing catalog, and a view in its place.
      return 'ifExists' in statement && statement.ifExists ? ifFound(written).then((result) => result ?? {}) : written;
    }
  }
}

function recording<Target extends { readonly journal?: Journal<Target> }>(target: Target, origin: Origin): Target {
  return target.journal?.by(origin) ?? target;
}

async function writeCatalog(
  statement: WriteStatement<'createCatalog' | 'alterCatalog' | 'dropCatalog'>,
  { catalogs, current }: Session,
  store: CatalogStore,
): Write {
  const { catalog: name } = statement;
  switch (statement.kind) {
    case 'createCatalog':
      if (catalogs.isBuiltIn(name)) {
        if (statement.ifNotExists) return {};
        throw catalogAlreadyExist(name);
      }
      if (!catalogs.logOf(name) && catalogTypeOf(statement.descriptor) === LOG_CATALOG_TYPE) {
        throw unsupported(`A catalog of type '${LOG_CATALOG_TYPE}' needs a server, and this session has none.`);
      }
      return store.storeCatalog(name, statement.descriptor, statement.ifNotExists);
    case 'alterCatalog':
      if (catalogs.isBuiltIn(name)) throw catalogNotExist(name);
      return store.alterCatalog(name, statement.changes);
    case 'dropCatalog':
      if (name === current.catalog) throw inUse('Catalog', name, 'USE CATALOG');
      if (!catalogs.isBuiltIn(name)) return store.removeCatalog(name, statement.ifExists);
      catalogs.dropBuiltIn();
      return {};
  }
}

async function writeDatabase(
  statement: WriteStatement<'createDatabase' | 'alterDatabase' | 'dropDatabase'>,
  session: Session,
  catalog: Catalog,
): Write {
  const { catalog: catalogName, database } = session.qualify(statement);
  switch (statement.kind) {
    case 'createDatabase':
      return catalog.createDatabase(database, statement.definition, statement.ifNotExists);
    case 'alterDatabase':
      return catalog.alterDatabase(database, statement.changes);
    case 'dropDatabase':
      if (catalogName === session.current.catalog && database === session.current.database) {
        throw inUse('Database', database, 'USE');
      }
      return catalog.dropDatabase(database, statement.ifExists, statement.cascade);
  }
}

async function writeTable(
  statement: WriteStatement<'createTable' | 'alterTable' | 'renameTable' | 'dropTable'>,
  session: Session,
  catalog: Catalog,
): Write {
  const { catalog: catalogName, path } = session.locate(statement);
  const view = printQualifiedName(catalogName, path);
  switch (statement.kind) {
    case 'createTable':
      return catalog.createTable(path, statement.table, statement.ifNotExists);
    case 'alterTable':
      return catalog.alterTable(path, statement.changes, statement.ifExists);
    case 'renameTable':
      if (await isView(catalog, path)) throw invalid(`${view} is a view, so ALTER TABLE cannot rename it.`);
      return catalog.renameTable(path, statement.newName, statement.ifExists);
    case 'dropTable':
      if (await isView(catalog, path)) {
        throw new AnnalogError('not_found', `${view} is a view, not a table.`, { exception: 'TableNotExistException' });
      }
      return catalog.dropTable(path, statement.ifExists);
  }
}

async function isView(catalog: Catalog, path: ObjectPath): Promise<boolean> {
  return (await ifFound(catalog.getTable(path)))?.kind === 'VIEW';
}

function inUse(what: string, name: string, use: string): Error {
  return invalid(`${what} ${quoteName(name)} is the current one, so it cannot be dropped. ${use} another first.`);
}
