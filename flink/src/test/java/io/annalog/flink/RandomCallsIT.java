package io.annalog.flink;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.flink.table.catalog.Catalog;
import org.apache.flink.table.catalog.CatalogBaseTable;
import org.apache.flink.table.catalog.CatalogDatabase;
import org.apache.flink.table.catalog.CatalogDatabaseImpl;
import org.apache.flink.table.catalog.CatalogFunction;
import org.apache.flink.table.catalog.CatalogPartition;
import org.apache.flink.table.catalog.CatalogPartitionImpl;
import org.apache.flink.table.catalog.CatalogPartitionSpec;
import org.apache.flink.table.catalog.ObjectPath;
import org.apache.flink.table.catalog.exceptions.CatalogException;
import org.apache.flink.table.catalog.stats.CatalogColumnStatistics;
import org.apache.flink.table.catalog.stats.CatalogTableStatistics;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Random calls have the same results and exceptions on the plugin as on Flink's in-memory catalog.
 */
class RandomCallsIT {
  private static final int CALLS = 1000;

  private interface Read {
    Object on(Catalog catalog) throws Exception;
  }

  private interface Write {
    void on(Catalog catalog) throws Exception;
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void agreeWithFlink(long seed) {
    String name = Service.newName();
    Catalog plugin = Service.open(name);
    ReferenceCatalog reference = new ReferenceCatalog(name);
    RandomValues values = new RandomValues(seed);
    Set<Class<?>> refusals = new HashSet<>();

    for (int step = 0; step < CALLS; step++) {
      Read call = randomCall(values, reference);
      Object expected = outcome(call, reference);
      Object actual = outcome(call, plugin);
      String where = "call " + step + " of seed " + seed;
      if (expected instanceof Exception) {
        refusals.add(expected.getClass());
        assertThat(actual).as(where).hasSameClassAs(expected);
        // Flink lower-cases a function's name in its messages, and the service has its own words
        // for the rest.
        if (!(expected instanceof CatalogException)) {
          assertThat(((Exception) actual).getMessage())
              .as(where)
              .isEqualToIgnoringCase(((Exception) expected).getMessage());
        }
      } else {
        assertThat(actual)
            .as(where)
            .usingRecursiveComparison()
            .withComparatorForType(Double::compare, Double.class)
            .isEqualTo(expected);
      }
    }
    assertThat(refusals).hasSizeGreaterThan(9);
  }

  private static Object outcome(Read call, Catalog catalog) {
    try {
      return call.on(catalog);
    } catch (Exception e) {
      return e;
    }
  }

  private static Read randomCall(RandomValues values, ReferenceCatalog reference) {
    String database = values.database();
    ObjectPath path = new ObjectPath(database, values.name());
    CatalogPartitionSpec spec = values.spec();
    if (values.flag()) {
      return values.oneOf(reads(path, spec));
    }
    Write write =
        values.oneOf(
            values.rarely() ? removals(values, path, spec) : writes(values, path, spec, reference));
    return catalog -> {
      write.on(catalog);
      return "done";
    };
  }

  private static List<Read> reads(ObjectPath path, CatalogPartitionSpec spec) {
    String database = path.getDatabaseName();
    return List.of(
        catalog -> new TreeSet<>(catalog.listDatabases()),
        catalog -> catalog.databaseExists(database),
        catalog -> catalog.getDatabase(database),
        catalog -> new TreeSet<>(catalog.listTables(database)),
        catalog -> new TreeSet<>(catalog.listViews(database)),
        catalog -> catalog.tableExists(path),
        catalog -> catalog.getTable(path),
        catalog -> catalog.listPartitions(path),
        catalog -> catalog.listPartitions(path, spec),
        catalog -> catalog.partitionExists(path, spec),
        catalog -> catalog.getPartition(path, spec),
        catalog -> new TreeSet<>(catalog.listFunctions(database)),
        catalog -> catalog.functionExists(path),
        catalog -> catalog.getFunction(path),
        catalog -> catalog.getTableStatistics(path),
        catalog -> catalog.getTableColumnStatistics(path),
        catalog -> catalog.bulkGetPartitionStatistics(path, List.of(spec)),
        catalog -> catalog.bulkGetPartitionColumnStatistics(path, List.of(spec)));
  }

  private static List<Write> writes(
      RandomValues values, ObjectPath path, CatalogPartitionSpec spec, ReferenceCatalog reference) {
    boolean ignore = values.flag();
    CatalogDatabase database = new CatalogDatabaseImpl(values.options(), values.comment());
    // Flink's catalog loses track of the partitions of a table whose keys change.
    CatalogBaseTable table =
        values.table(reference.partitionKeys(path).orElseGet(values::partitionKeys));
    CatalogPartition partition = new CatalogPartitionImpl(values.options(), values.comment());
    CatalogFunction function = values.function();
    CatalogTableStatistics statistics = values.tableStatistics();
    CatalogColumnStatistics columns = values.columnStatistics();
    return List.of(
        catalog -> catalog.createDatabase(path.getDatabaseName(), database, ignore),
        catalog -> catalog.alterDatabase(path.getDatabaseName(), database, ignore),
        catalog -> catalog.createTable(path, table, ignore),
        catalog -> catalog.alterTable(path, table, ignore),
        catalog -> catalog.createPartition(path, spec, partition, ignore),
        catalog -> catalog.createPartition(path, spec, partition, false),
        catalog -> catalog.alterPartition(path, spec, partition, ignore),
        catalog -> catalog.createFunction(path, function, ignore),
        catalog -> catalog.alterFunction(path, function, ignore),
        catalog -> catalog.alterTableStatistics(path, statistics, ignore),
        catalog -> catalog.alterPartitionStatistics(path, spec, statistics, ignore),
        catalog -> catalog.alterPartitionColumnStatistics(path, spec, columns, ignore),
        catalog -> {
          if (catalog == reference) {
            reference.alterColumnStatisticsUnlessPartitioned(path, columns, ignore);
          } else {
            catalog.alterTableColumnStatistics(path, columns, ignore);
          }
        });
  }

  private static List<Write> removals(
      RandomValues values, ObjectPath path, CatalogPartitionSpec spec) {
    boolean ignore = values.flag();
    boolean cascade = values.rarely();
    String newName = values.name();
    return List.of(
        catalog -> catalog.dropDatabase(path.getDatabaseName(), ignore, cascade),
        catalog -> catalog.renameTable(path, newName, ignore),
        catalog -> catalog.dropTable(path, ignore),
        catalog -> catalog.dropPartition(path, spec, ignore),
        catalog -> catalog.dropFunction(path, ignore));
  }
}
