package io.annalog.flink.json;

import static io.annalog.flink.json.Json.text;

import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.catalog.TableDistribution;
import org.apache.flink.table.catalog.exceptions.CatalogException;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.logical.LocalZonedTimestampType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.TimestampKind;
import org.apache.flink.table.types.logical.TimestampType;
import org.apache.flink.table.types.logical.utils.LogicalTypeChecks;
import org.apache.flink.table.types.logical.utils.LogicalTypeParser;

/** Makes Flink's schemas from the API's. Flink resolves their expressions itself. */
public final class SchemaReader {
  public final ClassLoader classLoader;

  /** The class loader finds the classes of RAW and structured types. */
  public SchemaReader(ClassLoader classLoader) {
    this.classLoader = classLoader;
  }

  Schema schema(JsonNode table) {
    Schema.Builder schema = columns(table, "columns");
    JsonNode watermark = table.get("watermark");
    if (watermark != null) {
      schema.watermark(text(watermark, "column"), text(watermark, "expression"));
    }
    JsonNode key = table.get("primaryKey");
    if (key != null) {
      schema.primaryKeyNamed(text(key, "name"), Json.texts(key.path("columns")));
    }
    JsonNode immutable = table.get("immutableColumns");
    if (immutable != null && FlinkFeatures.IMMUTABLE_COLUMNS) {
      FlinkFeatures.call(
          Schema.Builder.class,
          schema,
          "immutableColumnsNamed",
          text(immutable, "name"),
          Json.texts(immutable.path("columns")));
    }
    if (FlinkFeatures.INDEXES) {
      for (JsonNode index : table.path("indexes")) {
        schema.indexNamed(text(index, "name"), Json.texts(index.path("columns")));
      }
    }
    return schema.build();
  }

  Schema.Builder columns(JsonNode owner, String field) {
    Schema.Builder schema = Schema.newBuilder();
    for (JsonNode column : owner.path(field)) {
      String name = text(column, "name");
      JsonNode metadata = column.get("metadata");
      if (column.has("expression")) {
        schema.columnByExpression(name, text(column, "expression"));
      } else if (metadata != null) {
        schema.columnByMetadata(
            name, type(owner, column), text(metadata, "key"), metadata.path("virtual").asBoolean());
      } else {
        schema.column(name, type(owner, column));
      }
      schema.withComment(Json.comment(column));
    }
    return schema;
  }

  /** Null when the table has none. */
  static TableDistribution distribution(JsonNode table) {
    JsonNode json = table.get("distribution");
    if (json == null) {
      return null;
    }
    return TableDistribution.of(
        TableDistribution.Kind.valueOf(json.path("kind").asText("UNKNOWN")),
        json.has("buckets") ? json.get("buckets").asInt() : null,
        Json.texts(json.path("keys")));
  }

  private DataType type(JsonNode owner, JsonNode column) {
    String subject =
        String.format("column `%s` of `%s`", text(column, "name"), text(owner, "name"));
    String type = text(column, "type");
    if (type == null) {
      throw new CatalogException(
          "Annalog could not derive the type of "
              + subject
              + ". In Annalog's SQL, wrap its expression in a CAST, or give"
              + " the function that it calls the option 'annalog.returns', and define the view again. Or drop it there,"
              + " and create it from Flink.");
    }
    try {
      LogicalType parsed = LogicalTypeParser.parse(type, classLoader);
      return DataTypes.of(withTimeAttribute(parsed, text(column, "timeAttribute")));
    } catch (ValidationException | UnsupportedOperationException e) {
      throw new CatalogException(
          "This Flink cannot read the type of "
              + subject
              + ", "
              + type
              + ". Use a newer Flink, add the jar that has the"
              + " type's class, or change the column.",
          e);
    }
  }

  private static LogicalType withTimeAttribute(LogicalType type, String attribute) {
    if (attribute == null) {
      return type;
    }
    TimestampKind kind = TimestampKind.valueOf(attribute);
    int precision = LogicalTypeChecks.getPrecision(type);
    return type instanceof TimestampType
        ? new TimestampType(type.isNullable(), kind, precision)
        : new LocalZonedTimestampType(type.isNullable(), kind, precision);
  }
}
