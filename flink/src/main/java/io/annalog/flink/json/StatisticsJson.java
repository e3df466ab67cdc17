package io.annalog.flink.json;

import static io.annalog.flink.json.Json.object;

import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.node.ObjectNode;
import org.apache.flink.table.catalog.stats.CatalogColumnStatistics;
import org.apache.flink.table.catalog.stats.CatalogColumnStatisticsDataBase;
import org.apache.flink.table.catalog.stats.CatalogColumnStatisticsDataBinary;
import org.apache.flink.table.catalog.stats.CatalogColumnStatisticsDataBoolean;
import org.apache.flink.table.catalog.stats.CatalogColumnStatisticsDataDate;
import org.apache.flink.table.catalog.stats.CatalogColumnStatisticsDataDouble;
import org.apache.flink.table.catalog.stats.CatalogColumnStatisticsDataLong;
import org.apache.flink.table.catalog.stats.CatalogColumnStatisticsDataString;
import org.apache.flink.table.catalog.stats.CatalogTableStatistics;
import org.apache.flink.table.catalog.stats.Date;

/** Statistics of tables, partitions and their columns. */
public final class StatisticsJson {
  /** The service reads a JSON number as a double, which holds no larger integer exactly. */
  private static final long LARGEST_EXACT = (1L << 53) - 1;

  private StatisticsJson() {}

  public static ObjectNode write(CatalogTableStatistics statistics) {
    return object(
        "rowCount", statistics.getRowCount(),
        "fileCount", statistics.getFileCount(),
        "totalSize", statistics.getTotalSize(),
        "rawDataSize", statistics.getRawDataSize(),
        "properties", statistics.getProperties());
  }

  public static ObjectNode write(CatalogColumnStatistics statistics) {
    ObjectNode columns = object();
    statistics
        .getColumnStatisticsData()
        .forEach(
            (name, data) ->
                columns.set(
                    name,
                    figures(data)
                        .setAll(
                            object(
                                "nullCount",
                                data.getNullCount(),
                                "properties",
                                data.getProperties()))));
    return object("columns", columns, "properties", statistics.getProperties());
  }

  /** Flink's planner tells {@code UNKNOWN} by its identity. */
  public static CatalogTableStatistics readTable(JsonNode json) {
    CatalogTableStatistics read =
        new CatalogTableStatistics(
            json.get("rowCount").asLong(),
            json.get("fileCount").asInt(),
            json.get("totalSize").asLong(),
            json.get("rawDataSize").asLong(),
            properties(json));
    return write(read).equals(write(CatalogTableStatistics.UNKNOWN))
        ? CatalogTableStatistics.UNKNOWN
        : read;
  }

  public static CatalogColumnStatistics readColumns(JsonNode json) {
    Map<String, CatalogColumnStatisticsDataBase> columns = new LinkedHashMap<>();
    JsonNode byName = json.path("columns");
    byName.fieldNames().forEachRemaining(name -> columns.put(name, readFigures(byName.get(name))));
    Map<String, String> properties = properties(json);
    return columns.isEmpty() && properties.isEmpty()
        ? CatalogColumnStatistics.UNKNOWN
        : new CatalogColumnStatistics(columns, properties);
  }

  private static ObjectNode figures(CatalogColumnStatisticsDataBase data) {
    if (data instanceof CatalogColumnStatisticsDataLong) {
      var longs = (CatalogColumnStatisticsDataLong) data;
      return range("long", bound(longs.getMin()), bound(longs.getMax()), longs.getNdv());
    }
    if (data instanceof CatalogColumnStatisticsDataDouble) {
      var doubles = (CatalogColumnStatisticsDataDouble) data;
      return range("double", bound(doubles.getMin()), bound(doubles.getMax()), doubles.getNdv());
    }
    if (data instanceof CatalogColumnStatisticsDataDate) {
      var dates = (CatalogColumnStatisticsDataDate) data;
      return range("date", bound(dates.getMin()), bound(dates.getMax()), dates.getNdv());
    }
    if (data instanceof CatalogColumnStatisticsDataString) {
      var strings = (CatalogColumnStatisticsDataString) data;
      return object(
          "type",
          "string",
          "maxLength",
          strings.getMaxLength(),
          "avgLength",
          strings.getAvgLength(),
          "ndv",
          strings.getNdv());
    }
    if (data instanceof CatalogColumnStatisticsDataBinary) {
      var bytes = (CatalogColumnStatisticsDataBinary) data;
      return object(
          "type", "binary", "maxLength", bytes.getMaxLength(), "avgLength", bytes.getAvgLength());
    }
    var flags = (CatalogColumnStatisticsDataBoolean) data;
    return object(
        "type", "boolean", "trueCount", flags.getTrueCount(), "falseCount", flags.getFalseCount());
  }

  private static CatalogColumnStatisticsDataBase readFigures(JsonNode json) {
    Long nulls = integer(json, "nullCount");
    Long ndv = integer(json, "ndv");
    Map<String, String> properties = properties(json);
    switch (Json.text(json, "type")) {
      case "long":
        return new CatalogColumnStatisticsDataLong(
            integer(json, "min"), integer(json, "max"), ndv, nulls, properties);
      case "double":
        return new CatalogColumnStatisticsDataDouble(
            real(json, "min"), real(json, "max"), ndv, nulls, properties);
      case "date":
        return new CatalogColumnStatisticsDataDate(
            date(json, "min"), date(json, "max"), ndv, nulls, properties);
      case "string":
        return new CatalogColumnStatisticsDataString(
            integer(json, "maxLength"), real(json, "avgLength"), ndv, nulls, properties);
      case "binary":
        return new CatalogColumnStatisticsDataBinary(
            integer(json, "maxLength"), real(json, "avgLength"), nulls, properties);
      default:
        return new CatalogColumnStatisticsDataBoolean(
            integer(json, "trueCount"), integer(json, "falseCount"), nulls, properties);
    }
  }

  private static ObjectNode range(String type, Object min, Object max, Long ndv) {
    return object("type", type, "min", min, "max", max, "ndv", ndv);
  }

  private static Object bound(Long value) {
    return value == null || (-LARGEST_EXACT <= value && value <= LARGEST_EXACT)
        ? value
        : value.toString();
  }

  private static Object bound(Double value) {
    return value == null || Double.isFinite(value) ? value : value.toString();
  }

  private static Object bound(Date value) {
    return value == null ? null : bound(value.getDaysSinceEpoch());
  }

  private static Long integer(JsonNode json, String field) {
    return json.has(field) ? json.get(field).asLong() : null;
  }

  private static Double real(JsonNode json, String field) {
    return json.has(field) ? Double.valueOf(json.get(field).asText()) : null;
  }

  private static Date date(JsonNode json, String field) {
    return json.has(field) ? new Date(json.get(field).asLong()) : null;
  }

  private static Map<String, String> properties(JsonNode json) {
    return Json.textMap(json.path("properties"));
  }
}
