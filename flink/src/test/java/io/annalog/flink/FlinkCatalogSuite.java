package io.annalog.flink;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.catalog.CatalogDatabase;
import org.apache.flink.table.catalog.CatalogDatabaseImpl;
import org.apache.flink.table.catalog.CatalogFunction;
import org.apache.flink.table.catalog.CatalogFunctionImpl;
import org.apache.flink.table.catalog.CatalogPartition;
import org.apache.flink.table.catalog.CatalogPartitionImpl;
import org.apache.flink.table.catalog.CatalogTable;
import org.apache.flink.table.catalog.CatalogTest;
import org.apache.flink.table.catalog.CatalogView;
import org.apache.flink.table.catalog.FunctionLanguage;
import org.apache.flink.table.catalog.ResolvedCatalogTable;
import org.apache.flink.table.catalog.ResolvedCatalogView;
import org.apache.flink.table.catalog.ResolvedSchema;
import org.apache.flink.table.catalog.exceptions.CatalogException;
import org.apache.flink.table.functions.ScalarFunction;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Flink's own suite for catalogs. Each major version has a subclass, since their suites differ. */
public abstract class FlinkCatalogSuite extends CatalogTest {
  @BeforeAll
  static void openCatalog() {
    catalog = Service.open(TEST_CATALOG_NAME);
  }

  /** The refusal is the same as Flink's, in the service's words. */
  @Override
  @Test
  public void testAlterTable_differentTypedTable() throws Exception {
    catalog.createDatabase(db1, createDb(), false);
    catalog.createTable(path1, createTable(), false);
    assertThatThrownBy(() -> catalog.alterTable(path1, createView(), false))
        .isInstanceOf(CatalogException.class)
        .hasMessageContaining("is a TABLE and cannot become a VIEW");
  }

  @Override
  public CatalogDatabase createDb() {
    return new CatalogDatabaseImpl(Service.mapOf("k1", "v1"), TEST_COMMENT);
  }

  @Override
  public CatalogDatabase createAnotherDb() {
    return new CatalogDatabaseImpl(Service.mapOf("k2", "v2"), "another");
  }

  @Override
  public CatalogTable createTable() {
    return table(createSchema(), List.of(), "batch");
  }

  @Override
  public CatalogTable createAnotherTable() {
    return table(createAnotherSchema(), List.of(), "batch");
  }

  @Override
  public CatalogTable createStreamingTable() {
    return table(createSchema(), List.of(), "streaming");
  }

  @Override
  public CatalogTable createPartitionedTable() {
    return table(createSchema(), createPartitionKeys(), "batch");
  }

  @Override
  public CatalogTable createAnotherPartitionedTable() {
    return table(createAnotherSchema(), createPartitionKeys(), "batch");
  }

  @Override
  public CatalogView createView() {
    return view(createSchema(), t1);
  }

  @Override
  public CatalogView createAnotherView() {
    return view(createAnotherSchema(), t2);
  }

  @Override
  protected CatalogFunction createFunction() {
    return new CatalogFunctionImpl(JobsIT.Twice.class.getName());
  }

  @Override
  protected CatalogFunction createAnotherFunction() {
    return new CatalogFunctionImpl(ScalarFunction.class.getName(), FunctionLanguage.SCALA);
  }

  @Override
  protected CatalogFunction createPythonFunction() {
    return new CatalogFunctionImpl("example.three", FunctionLanguage.PYTHON);
  }

  @Override
  public CatalogPartition createPartition() {
    return new CatalogPartitionImpl(Service.mapOf("mode", "batch"), TEST_COMMENT);
  }

  private static CatalogTable table(
      ResolvedSchema schema, List<String> partitionKeys, String mode) {
    CatalogTable table =
        CatalogTable.newBuilder()
            .schema(Schema.newBuilder().fromResolvedSchema(schema).build())
            .comment(TEST_COMMENT)
            .partitionKeys(partitionKeys)
            .options(Service.mapOf("connector", "any", "mode", mode))
            .build();
    return new ResolvedCatalogTable(table, schema);
  }

  private static CatalogView view(ResolvedSchema schema, String table) {
    CatalogView view =
        CatalogView.of(
            Schema.newBuilder().fromResolvedSchema(schema).build(),
            "A view",
            "SELECT * FROM " + table,
            "SELECT * FROM `test-catalog`.`db1`." + table,
            Service.mapOf("k", "v"));
    return new ResolvedCatalogView(view, schema);
  }
}
