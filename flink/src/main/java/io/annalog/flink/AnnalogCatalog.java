package io.annalog.flink;

import io.annalog.flink.json.SchemaReader;
import org.apache.flink.table.catalog.Catalog;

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
}
