package io.annalog.flink;

import io.annalog.flink.http.Reply;
import io.annalog.flink.http.Route;
import io.annalog.flink.json.ChangeJson;
import io.annalog.flink.json.FunctionJson;
import io.annalog.flink.json.Json;
import io.annalog.flink.json.SchemaReader;
import io.annalog.flink.json.StatisticsJson;
import io.annalog.flink.json.TableJson;
import java.util.List;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.node.ObjectNode;
import org.apache.flink.table.api.CatalogNotExistException;
import org.apache.flink.table.catalog.Catalog;
import org.apache.flink.table.catalog.CatalogBaseTable;
import org.apache.flink.table.catalog.CatalogDatabase;
import org.apache.flink.table.catalog.CatalogDatabaseImpl;
import org.apache.flink.table.catalog.CatalogFunction;
import org.apache.flink.table.catalog.CatalogPartition;
import org.apache.flink.table.catalog.CatalogPartitionImpl;
import org.apache.flink.table.catalog.CatalogPartitionSpec;
import org.apache.flink.table.catalog.ObjectPath;
import org.apache.flink.table.catalog.TableChange;
import org.apache.flink.table.catalog.exceptions.DatabaseAlreadyExistException;
import org.apache.flink.table.catalog.exceptions.DatabaseNotEmptyException;
import org.apache.flink.table.catalog.exceptions.DatabaseNotExistException;
import org.apache.flink.table.catalog.exceptions.FunctionAlreadyExistException;
import org.apache.flink.table.catalog.exceptions.FunctionNotExistException;
import org.apache.flink.table.catalog.exceptions.PartitionAlreadyExistsException;
import org.apache.flink.table.catalog.exceptions.PartitionNotExistException;
import org.apache.flink.table.catalog.exceptions.PartitionSpecInvalidException;
import org.apache.flink.table.catalog.exceptions.ProcedureNotExistException;
import org.apache.flink.table.catalog.exceptions.TableAlreadyExistException;
import org.apache.flink.table.catalog.exceptions.TableNotExistException;
import org.apache.flink.table.catalog.exceptions.TableNotPartitionedException;
import org.apache.flink.table.catalog.exceptions.TablePartitionedException;
import org.apache.flink.table.catalog.stats.CatalogColumnStatistics;
import org.apache.flink.table.catalog.stats.CatalogTableStatistics;
import org.apache.flink.table.expressions.Expression;
import org.apache.flink.table.procedures.Procedure;

/**
 * Flink's {@link Catalog} over the REST API, less the models, which {@link
 * AnnalogCatalogWithModels} adds.
 */
class AnnalogCatalog implements Catalog {
  private static final String STATISTICS = "statistics";
  private static final String COLUMN_STATISTICS = "column-statistics";

  final String name;
  final RemoteCatalog remote;
  final SchemaReader schemas;
  private final PastReads pastReads = new PastReads();

  AnnalogCatalog(String name, RemoteCatalog remote, SchemaReader schemas) {
    this.name = name;
    this.remote = remote;
    this.schemas = schemas;
  }

  @Override
  public void open() {
    remote.open();
  }

  @Override
  public void close() {}

  // Databases

  @Override
  public String getDefaultDatabase() {
    return remote.defaultDatabase();
  }

  @Override
  public List<String> listDatabases() {
    return Json.names(remote.list(remote.databases()).orThrow());
  }

  @Override
  public CatalogDatabase getDatabase(String database) throws DatabaseNotExistException {
    JsonNode json =
        remote.read(remote.database(database).revealingSecrets()).orThrow(noDatabase(database));
    return new CatalogDatabaseImpl(Json.options(json), Json.comment(json));
  }

  @Override
  public boolean databaseExists(String database) {
    return remote
        .read(remote.database(database))
        .unless(DatabaseNotExistException.class)
        .isPresent();
  }

  @Override
  public void createDatabase(String database, CatalogDatabase definition, boolean ignoreIfExists)
      throws DatabaseAlreadyExistException {
    ObjectNode body = Json.described(definition.getComment(), definition.getProperties());
    remote
        .create(remote.databases(), database, body, ignoreIfExists)
        .orThrow(new DatabaseAlreadyExistException(name, database));
  }

  @Override
  public void alterDatabase(String database, CatalogDatabase definition, boolean ignoreIfNotExists)
      throws DatabaseNotExistException {
    ObjectNode body = Json.described(definition.getComment(), definition.getProperties());
    remote
        .replace(remote.database(database), body, ignoreIfNotExists)
        .orThrow(noDatabase(database));
  }

  @Override
  public void dropDatabase(String database, boolean ignoreIfNotExists, boolean cascade)
      throws DatabaseNotExistException, DatabaseNotEmptyException {
    remote
        .drop(remote.database(database).with("cascade", cascade), ignoreIfNotExists)
        .check(new DatabaseNotEmptyException(name, database))
        .orThrow(noDatabase(database));
  }

  // Tables, views and materialized tables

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
    JsonNode json = remote.read(remote.table(path).revealingSecrets()).orThrow(noTable(path));
    return TableJson.read(json, null, schemas, remote::withLocalNames);
  }

  @Override
  public CatalogBaseTable getTable(ObjectPath path, long timestamp) throws TableNotExistException {
    JsonNode json =
        remote
            .readAt(timestamp, remote.table(path).revealingSecrets())
            .check(noTable(path))
            .unless(CatalogNotExistException.class)
            .orElseThrow(() -> noTable(path));
    pastReads.remember(path, timestamp);
    return TableJson.read(json, json.get("snapshot").asLong(), schemas, remote::withLocalNames);
  }

  @Override
  public boolean tableExists(ObjectPath path) {
    return remote.read(remote.table(path)).unless(TableNotExistException.class).isPresent();
  }

  @Override
  public void createTable(ObjectPath path, CatalogBaseTable table, boolean ignoreIfExists)
      throws TableAlreadyExistException, DatabaseNotExistException {
    createIn("tables", path, TableJson.write(table, remote::withRemoteNames), ignoreIfExists)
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

  // Partitions

  @Override
  public List<CatalogPartitionSpec> listPartitions(ObjectPath path)
      throws TableNotExistException, TableNotPartitionedException {
    return specsIn(partitions(path, remote.partitions(path)));
  }

  @Override
  public List<CatalogPartitionSpec> listPartitions(ObjectPath path, CatalogPartitionSpec partial)
      throws TableNotExistException, TableNotPartitionedException {
    return specsIn(
        partitions(
            path, remote.partitions(path).with("spec", RemoteCatalog.partitionName(partial))));
  }

  @Override
  public List<CatalogPartitionSpec> listPartitionsByFilter(
      ObjectPath path, List<Expression> filters)
      throws TableNotExistException, TableNotPartitionedException {
    String filter = PartitionFilter.toSql(filters);
    Reply reply = partitions(path, remote.partitions(path).with("filter", filter));
    if (reply.isBadRequest()) {
      throw new UnsupportedOperationException(
          "Annalog cannot filter partitions by " + filter + ".");
    }
    return specsIn(reply);
  }

  @Override
  public CatalogPartition getPartition(ObjectPath path, CatalogPartitionSpec spec)
      throws PartitionNotExistException {
    JsonNode json =
        remote
            .read(remote.partition(path, spec).revealingSecrets())
            .orThrow(noPartition(path, spec));
    return new CatalogPartitionImpl(Json.options(json), Json.comment(json));
  }

  @Override
  public boolean partitionExists(ObjectPath path, CatalogPartitionSpec spec) {
    return remote
        .read(remote.partition(path, spec))
        .unless(PartitionNotExistException.class)
        .isPresent();
  }

  @Override
  public void createPartition(
      ObjectPath path,
      CatalogPartitionSpec spec,
      CatalogPartition partition,
      boolean ignoreIfExists)
      throws TableNotExistException,
          TableNotPartitionedException,
          PartitionSpecInvalidException,
          PartitionAlreadyExistsException {
    ObjectNode body = Json.described(partition.getComment(), partition.getProperties());
    body.setAll(Json.object("spec", spec.getPartitionSpec()));
    Reply reply =
        remote.write("POST", remote.partitions(path).ignoreIfExists(ignoreIfExists), body);
    if (reply.is(PartitionSpecInvalidException.class)) {
      throw new PartitionSpecInvalidException(name, partitionKeys(path), path, spec);
    }
    reply
        .check(noTable(path))
        .check(new TableNotPartitionedException(name, path))
        .orThrow(new PartitionAlreadyExistsException(name, path, spec));
  }

  @Override
  public void alterPartition(
      ObjectPath path,
      CatalogPartitionSpec spec,
      CatalogPartition partition,
      boolean ignoreIfNotExists)
      throws PartitionNotExistException {
    ObjectNode body = Json.described(partition.getComment(), partition.getProperties());
    remote
        .replace(remote.partition(path, spec), body, ignoreIfNotExists)
        .orThrow(noPartition(path, spec));
  }

  @Override
  public void dropPartition(ObjectPath path, CatalogPartitionSpec spec, boolean ignoreIfNotExists)
      throws PartitionNotExistException {
    remote.drop(remote.partition(path, spec), ignoreIfNotExists).orThrow(noPartition(path, spec));
  }

  // Functions and procedures

  @Override
  public List<String> listFunctions(String database) throws DatabaseNotExistException {
    return namesIn(database, "functions");
  }

  @Override
  public CatalogFunction getFunction(ObjectPath path) throws FunctionNotExistException {
    return FunctionJson.read(
        remote.read(function(path).revealingSecrets()).orThrow(noFunction(path)));
  }

  @Override
  public boolean functionExists(ObjectPath path) {
    return remote.read(function(path)).unless(FunctionNotExistException.class).isPresent();
  }

  @Override
  public void createFunction(ObjectPath path, CatalogFunction function, boolean ignoreIfExists)
      throws FunctionAlreadyExistException, DatabaseNotExistException {
    createIn("functions", path, FunctionJson.write(function), ignoreIfExists)
        .orThrow(new FunctionAlreadyExistException(name, path));
  }

  @Override
  public void alterFunction(ObjectPath path, CatalogFunction function, boolean ignoreIfNotExists)
      throws FunctionNotExistException {
    remote
        .replace(function(path), FunctionJson.write(function), ignoreIfNotExists)
        .orThrow(noFunction(path));
  }

  @Override
  public void dropFunction(ObjectPath path, boolean ignoreIfNotExists)
      throws FunctionNotExistException {
    remote.drop(function(path), ignoreIfNotExists).orThrow(noFunction(path));
  }

  /** A procedure is code that a catalog brings with it, and Annalog brings none. */
  @Override
  public List<String> listProcedures(String database) throws DatabaseNotExistException {
    remote.read(remote.database(database)).orThrow(noDatabase(database));
    return List.of();
  }

  @Override
  public Procedure getProcedure(ObjectPath path) throws ProcedureNotExistException {
    throw new ProcedureNotExistException(name, path);
  }

  // Statistics

  /**
   * Flink expects none of a partitioned table, whose figures its planner adds up from the
   * partitions.
   */
  @Override
  public CatalogTableStatistics getTableStatistics(ObjectPath path) throws TableNotExistException {
    CatalogTableStatistics statistics =
        StatisticsJson.readTable(ofTable(path, remote.table(path).at(STATISTICS)));
    return statistics == CatalogTableStatistics.UNKNOWN || partitionKeys(path).isEmpty()
        ? statistics
        : CatalogTableStatistics.UNKNOWN;
  }

  @Override
  public CatalogColumnStatistics getTableColumnStatistics(ObjectPath path)
      throws TableNotExistException {
    return StatisticsJson.readColumns(ofTable(path, remote.table(path).at(COLUMN_STATISTICS)));
  }

  @Override
  public CatalogTableStatistics getPartitionStatistics(ObjectPath path, CatalogPartitionSpec spec)
      throws PartitionNotExistException {
    return StatisticsJson.readTable(ofPartition(path, spec, STATISTICS));
  }

  @Override
  public CatalogColumnStatistics getPartitionColumnStatistics(
      ObjectPath path, CatalogPartitionSpec spec) throws PartitionNotExistException {
    return StatisticsJson.readColumns(ofPartition(path, spec, COLUMN_STATISTICS));
  }

  @Override
  public void alterTableStatistics(
      ObjectPath path, CatalogTableStatistics statistics, boolean ignoreIfNotExists)
      throws TableNotExistException {
    remote
        .replace(
            remote.table(path).at(STATISTICS), StatisticsJson.write(statistics), ignoreIfNotExists)
        .orThrow(noTable(path));
  }

  @Override
  public void alterTableColumnStatistics(
      ObjectPath path, CatalogColumnStatistics statistics, boolean ignoreIfNotExists)
      throws TableNotExistException, TablePartitionedException {
    remote
        .replace(
            remote.table(path).at(COLUMN_STATISTICS),
            StatisticsJson.write(statistics),
            ignoreIfNotExists)
        .check(new TablePartitionedException(name, path))
        .orThrow(noTable(path));
  }

  @Override
  public void alterPartitionStatistics(
      ObjectPath path,
      CatalogPartitionSpec spec,
      CatalogTableStatistics statistics,
      boolean ignoreIfNotExists)
      throws PartitionNotExistException {
    remote
        .replace(
            remote.partition(path, spec).at(STATISTICS),
            StatisticsJson.write(statistics),
            ignoreIfNotExists)
        .orThrow(noPartition(path, spec));
  }

  @Override
  public void alterPartitionColumnStatistics(
      ObjectPath path,
      CatalogPartitionSpec spec,
      CatalogColumnStatistics statistics,
      boolean ignoreIfNotExists)
      throws PartitionNotExistException {
    remote
        .replace(
            remote.partition(path, spec).at(COLUMN_STATISTICS),
            StatisticsJson.write(statistics),
            ignoreIfNotExists)
        .orThrow(noPartition(path, spec));
  }

  final List<String> namesIn(String database, String list) throws DatabaseNotExistException {
    return Json.names(
        remote.list(remote.database(database).at(list)).orThrow(noDatabase(database)));
  }

  final Reply createIn(String list, ObjectPath path, ObjectNode body, boolean ignoreIfExists)
      throws DatabaseNotExistException {
    String database = path.getDatabaseName();
    return remote
        .create(remote.database(database).at(list), path.getObjectName(), body, ignoreIfExists)
        .check(noDatabase(database));
  }

  private JsonNode ofTable(ObjectPath path, Route route) throws TableNotExistException {
    Route revealing = route.revealingSecrets();
    return pastReads
        .ifGone(path, remote.read(revealing), time -> remote.readAt(time, revealing))
        .orThrow(noTable(path));
  }

  private JsonNode ofPartition(ObjectPath path, CatalogPartitionSpec spec, String part)
      throws PartitionNotExistException {
    return remote
        .read(remote.partition(path, spec).at(part).revealingSecrets())
        .orThrow(noPartition(path, spec));
  }

  private List<String> partitionKeys(ObjectPath path) throws TableNotExistException {
    return TableJson.partitionKeys(ofTable(path, remote.table(path)));
  }

  private Reply partitions(ObjectPath path, Route list)
      throws TableNotExistException, TableNotPartitionedException {
    return pastReads
        .ifGone(path, remote.list(list), time -> remote.listAt(time, list))
        .check(noTable(path))
        .check(new TableNotPartitionedException(name, path));
  }

  private static List<CatalogPartitionSpec> specsIn(Reply partitions) {
    return Json.list(
        partitions.orThrow(), item -> new CatalogPartitionSpec(Json.textMap(item.get("spec"))));
  }

  private Route function(ObjectPath path) {
    return remote.member("functions", path);
  }

  private DatabaseNotExistException noDatabase(String database) {
    return new DatabaseNotExistException(name, database);
  }

  private TableNotExistException noTable(ObjectPath path) {
    return new TableNotExistException(name, path);
  }

  private PartitionNotExistException noPartition(ObjectPath path, CatalogPartitionSpec spec) {
    return new PartitionNotExistException(name, path, spec);
  }

  private FunctionNotExistException noFunction(ObjectPath path) {
    return new FunctionNotExistException(name, path);
  }
}
