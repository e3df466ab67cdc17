package io.annalog.flink;

import io.annalog.flink.json.SchemaReader;
import java.util.List;
import org.apache.flink.table.catalog.Catalog;
import org.apache.flink.table.catalog.ObjectPath;
import org.apache.flink.table.catalog.exceptions.DatabaseNotExistException;
import org.apache.flink.table.catalog.exceptions.ProcedureNotExistException;
import org.apache.flink.table.procedures.Procedure;

/**
 * Flink's {@link Catalog} over the REST API. The interface is one wide list of calls, so each
 * superclass takes one kind of object, and {@link AnnalogCatalogWithModels} adds the models.
 */
class AnnalogCatalog extends StatisticsCalls {
  AnnalogCatalog(String name, RemoteCatalog remote, SchemaReader schemas) {
    super(name, remote, schemas);
  }

  @Override
  public void open() {
    remote.open();
  }

  @Override
  public void close() {}

  @Override
  public List<String> listProcedures(String database) throws DatabaseNotExistException {
    if (database.equals(ReportProcedure.PATH.getDatabaseName())) {
      return List.of(ReportProcedure.PATH.getObjectName());
    }
    remote.read(remote.database(database)).orThrow(noDatabase(database));
    return List.of();
  }

  @Override
  public Procedure getProcedure(ObjectPath path) throws ProcedureNotExistException {
    if (!path.equals(ReportProcedure.PATH)) {
      throw new ProcedureNotExistException(name, path);
    }
    return new ReportProcedure(remote.client.settings, schemas.classLoader);
  }
}
