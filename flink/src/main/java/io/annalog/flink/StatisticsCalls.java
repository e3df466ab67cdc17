package io.annalog.flink;

import io.annalog.flink.json.SchemaReader;
import io.annalog.flink.json.StatisticsJson;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.table.catalog.CatalogPartitionSpec;
import org.apache.flink.table.catalog.ObjectPath;
import org.apache.flink.table.catalog.exceptions.PartitionNotExistException;
import org.apache.flink.table.catalog.exceptions.TableNotExistException;
import org.apache.flink.table.catalog.exceptions.TablePartitionedException;
import org.apache.flink.table.catalog.stats.CatalogColumnStatistics;
import org.apache.flink.table.catalog.stats.CatalogTableStatistics;

/** The calls on the statistics of tables and partitions. */
abstract class StatisticsCalls extends PartitionCalls {
  static final String STATISTICS = "statistics";
  static final String COLUMN_STATISTICS = "column-statistics";

  StatisticsCalls(String name, RemoteCatalog remote, SchemaReader schemas) {
    super(name, remote, schemas);
  }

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

  private JsonNode ofPartition(ObjectPath path, CatalogPartitionSpec spec, String part)
      throws PartitionNotExistException {
    return remote.read(remote.partition(path, spec).at(part)).orThrow(noPartition(path, spec));
  }
}
