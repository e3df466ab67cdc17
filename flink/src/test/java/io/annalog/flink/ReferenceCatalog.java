package io.annalog.flink;

import java.util.List;
import java.util.Optional;
import org.apache.flink.table.catalog.CatalogBaseTable;
import org.apache.flink.table.catalog.CatalogPartition;
import org.apache.flink.table.catalog.CatalogPartitionSpec;
import org.apache.flink.table.catalog.CatalogTable;
import org.apache.flink.table.catalog.GenericInMemoryCatalog;
import org.apache.flink.table.catalog.ObjectPath;
import org.apache.flink.table.catalog.exceptions.PartitionAlreadyExistsException;
import org.apache.flink.table.catalog.exceptions.PartitionSpecInvalidException;
import org.apache.flink.table.catalog.exceptions.TableNotExistException;
import org.apache.flink.table.catalog.exceptions.TableNotPartitionedException;
import org.apache.flink.table.catalog.exceptions.TablePartitionedException;
import org.apache.flink.table.catalog.stats.CatalogColumnStatistics;

/** Flink's in-memory catalog, with the differences that docs/flink.md lists. */
final class ReferenceCatalog extends GenericInMemoryCatalog {
  ReferenceCatalog(String name) {
    super(name);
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
    if (!ignoreIfExists || !partitionExists(path, spec)) {
      super.createPartition(path, spec, partition, ignoreIfExists);
    }
  }

  @Override
  public List<CatalogPartitionSpec> listPartitions(ObjectPath path, CatalogPartitionSpec partial)
      throws TableNotExistException, TableNotPartitionedException, PartitionSpecInvalidException {
    getTable(path);
    return super.listPartitions(path, partial);
  }

  /** Flink's class narrows the interface's exceptions, so this one cannot be an override. */
  void alterColumnStatisticsUnlessPartitioned(
      ObjectPath path, CatalogColumnStatistics statistics, boolean ignoreIfNotExists)
      throws TableNotExistException, TablePartitionedException {
    if (!partitionKeys(path).orElse(List.of()).isEmpty()) {
      throw new TablePartitionedException(getName(), path);
    }
    alterTableColumnStatistics(path, statistics, ignoreIfNotExists);
  }

  Optional<List<String>> partitionKeys(ObjectPath path) {
    try {
      CatalogBaseTable table = getTable(path);
      return Optional.of(
          table instanceof CatalogTable ? ((CatalogTable) table).getPartitionKeys() : List.of());
    } catch (TableNotExistException e) {
      return Optional.empty();
    }
  }
}
