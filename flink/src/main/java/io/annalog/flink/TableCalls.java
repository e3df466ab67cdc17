package io.annalog.flink;

import io.annalog.flink.http.Route;
import io.annalog.flink.json.ChangeJson;
import io.annalog.flink.json.SchemaReader;
import io.annalog.flink.json.TableJson;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.node.ObjectNode;
import org.apache.flink.table.api.CatalogNotExistException;
import org.apache.flink.table.catalog.CatalogBaseTable;
import org.apache.flink.table.catalog.CatalogTable;
import org.apache.flink.table.catalog.ObjectIdentifier;
import org.apache.flink.table.catalog.ObjectPath;
import org.apache.flink.table.catalog.TableChange;
import org.apache.flink.table.catalog.exceptions.DatabaseNotExistException;
import org.apache.flink.table.catalog.exceptions.TableAlreadyExistException;
import org.apache.flink.table.catalog.exceptions.TableNotExistException;
import org.apache.flink.table.factories.Factory;

/** The calls on tables, views and materialized tables. */
abstract class TableCalls extends FunctionCalls {
  final SchemaReader schemas;
  final PastReads pastReads = new PastReads();

  TableCalls(String name, RemoteCatalog remote, SchemaReader schemas) {
    super(name, remote);
    this.schemas = schemas;
  }

  @Override
  public Optional<Factory> getFactory() {
    return Optional.of(CatalogConnectors.of(remote));
  }

  @Override
  public List<String> listTables(String database) throws DatabaseNotExistException {
    return namesIn(database, "tables");
  }

  @Override
  public List<String> listViews(String database) throws DatabaseNotExistException {
    return namesIn(database, "views");
  }

  @Override
  public List<String> listMaterializedTables(String database) throws DatabaseNotExistException {
    return namesIn(database, "materialized-tables");
  }

  @Override
  public CatalogBaseTable getTable(ObjectPath path) throws TableNotExistException {
    JsonNode json = new TableReader(remote, path).read().orThrow(noTable(path));
    return GatewayRefresh.of(identifierOf(path), toFlink(path, json, null), remote);
  }

  @Override
  public CatalogBaseTable getTable(ObjectPath path, long timestamp) throws TableNotExistException {
    JsonNode json =
        new TableReader(remote, path)
            .readAt(timestamp)
            .check(noTable(path))
            .unless(CatalogNotExistException.class)
            .orElseThrow(() -> noTable(path));
    pastReads.remember(path, timestamp);
    return toFlink(path, json, json.path("snapshot").asLong(timestamp));
  }

  @Override
  public boolean tableExists(ObjectPath path) {
    return remote.read(remote.table(path)).unless(TableNotExistException.class).isPresent();
  }

  @Override
  public void createTable(ObjectPath path, CatalogBaseTable table, boolean ignoreIfExists)
      throws TableAlreadyExistException, DatabaseNotExistException {
    GatewayRefresh.checkSharesNoToken(table, remote.client.settings);
    ObjectNode json = TableJson.write(table, remote::withRemoteNames);
    JsonNode source = Detour.sourceIn(table.getOptions());
    boolean copiesSecrets =
        table instanceof CatalogTable && source != null && needsSource(table.getOptions(), source);
    (copiesSecrets
            ? remote
                .copy(path, json, source, ignoreIfExists)
                .check(noDatabase(path.getDatabaseName()))
            : createIn("tables", path, json, ignoreIfExists))
        .orThrow(new TableAlreadyExistException(name, path));
  }

  @Override
  public void alterTable(ObjectPath path, CatalogBaseTable table, boolean ignoreIfNotExists)
      throws TableNotExistException {
    remote
        .replace(
            remote.table(path), TableJson.write(table, remote::withRemoteNames), ignoreIfNotExists)
        .orThrow(noTable(path));
  }

  /**
   * Sends only the changes, since {@code table} was derived from a read that may be stale by now.
   */
  @Override
  public void alterTable(
      ObjectPath path, CatalogBaseTable table, List<TableChange> changes, boolean ignoreIfNotExists)
      throws TableNotExistException {
    remote
        .change(
            remote.table(path),
            ChangeJson.write(changes, remote::withRemoteNames),
            ignoreIfNotExists)
        .orThrow(noTable(path));
  }

  @Override
  public void renameTable(ObjectPath path, String newName, boolean ignoreIfNotExists)
      throws TableNotExistException, TableAlreadyExistException {
    remote
        .rename(remote.table(path), newName, ignoreIfNotExists)
        .check(
            new TableAlreadyExistException(name, new ObjectPath(path.getDatabaseName(), newName)))
        .orThrow(noTable(path));
  }

  @Override
  public void dropTable(ObjectPath path, boolean ignoreIfNotExists) throws TableNotExistException {
    remote.drop(remote.table(path), ignoreIfNotExists).orThrow(noTable(path));
  }

  /**
   * A reference from another catalog counts as written by hand. So the server need not read that
   * catalog, which may be of a type that it cannot open.
   */
  private boolean needsSource(Map<String, String> options, JsonNode source) {
    return Masks.maskAny(options) || (Masks.referToAny(options) && remote.holds(source));
  }

  /** {@code json} is masked, and {@code snapshot} is null unless the query names a time. */
  private CatalogBaseTable toFlink(ObjectPath path, JsonNode json, Long snapshot) {
    long revision = json.path("revision").asLong();
    TimeTravel.noteRead(identifierOf(path), revision, snapshot != null);
    Route route = remote.table(path);
    SecretQueries.settle(
        (ObjectNode) json,
        () ->
            snapshot == null
                ? remote.reveal(route)
                : remote.readAt(snapshot, route.revealingSecrets()));
    CatalogBaseTable table =
        TableJson.read(
            json, snapshot, schemas, query -> TimeTravel.mend(remote.withLocalNames(query)));
    return MaskedTable.of(
        table, table.getOptions(), remote.originOf("table", path, snapshot, revision));
  }

  private ObjectIdentifier identifierOf(ObjectPath path) {
    return ObjectIdentifier.of(name, path.getDatabaseName(), path.getObjectName());
  }

  final JsonNode ofTable(ObjectPath path, Route route) throws TableNotExistException {
    return pastReads
        .ifGone(path, remote.read(route), time -> remote.readAt(time, route))
        .orThrow(noTable(path));
  }

  final List<String> partitionKeys(ObjectPath path) throws TableNotExistException {
    return TableJson.partitionKeys(ofTable(path, remote.table(path)));
  }

  final TableNotExistException noTable(ObjectPath path) {
    return new TableNotExistException(name, path);
  }
}
