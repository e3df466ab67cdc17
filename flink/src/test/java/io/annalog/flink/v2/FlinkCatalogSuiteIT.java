package io.annalog.flink.v2;

import io.annalog.flink.FlinkCatalogSuite;
import java.util.Map;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.catalog.CatalogModel;

class FlinkCatalogSuiteIT extends FlinkCatalogSuite {
  @Override
  protected boolean supportsModels() {
    return true;
  }

  @Override
  public CatalogModel createModel() {
    return CatalogModel.of(
        Schema.newBuilder().column("a", DataTypes.INT()).build(),
        Schema.newBuilder().column("label", DataTypes.STRING()).build(),
        Map.of("task", "clustering"),
        TEST_COMMENT);
  }
}
