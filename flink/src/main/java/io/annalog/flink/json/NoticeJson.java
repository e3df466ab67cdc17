package io.annalog.flink.json;

import static io.annalog.flink.json.Json.object;

import java.util.function.UnaryOperator;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.node.ObjectNode;
import org.apache.flink.table.catalog.CatalogBaseTable;
import org.apache.flink.table.catalog.CatalogDatabase;
import org.apache.flink.table.catalog.ObjectIdentifier;
import org.apache.flink.table.catalog.listener.AlterDatabaseEvent;
import org.apache.flink.table.catalog.listener.AlterModelEvent;
import org.apache.flink.table.catalog.listener.AlterTableEvent;
import org.apache.flink.table.catalog.listener.CatalogModificationEvent;
import org.apache.flink.table.catalog.listener.DatabaseModificationEvent;
import org.apache.flink.table.catalog.listener.DropDatabaseEvent;
import org.apache.flink.table.catalog.listener.DropModelEvent;
import org.apache.flink.table.catalog.listener.DropTableEvent;
import org.apache.flink.table.catalog.listener.ModelModificationEvent;
import org.apache.flink.table.catalog.listener.TableModificationEvent;

/** Flink's modification events, as notices. */
public final class NoticeJson {
  private NoticeJson() {}

  public static ObjectNode write(CatalogModificationEvent event) {
    return object(
        "catalog",
        event.context().getCatalogName(),
        "temporary",
        isTemporary(event),
        "event",
        change(event));
  }

  public static boolean isTemporary(CatalogModificationEvent event) {
    if (event instanceof TableModificationEvent) {
      return ((TableModificationEvent) event).isTemporary();
    }
    return isOfModel(event) && ((ModelModificationEvent) event).isTemporary();
  }

  private static boolean isOfModel(CatalogModificationEvent event) {
    return FlinkFeatures.MODEL_EVENTS && event instanceof ModelModificationEvent;
  }

  private static ObjectNode change(CatalogModificationEvent event) {
    if (event instanceof DatabaseModificationEvent) {
      DatabaseModificationEvent ofDatabase = (DatabaseModificationEvent) event;
      return databaseChange(ofDatabase).put("name", ofDatabase.databaseName());
    }
    if (event instanceof TableModificationEvent) {
      TableModificationEvent ofTable = (TableModificationEvent) event;
      return tableChange(ofTable).set("path", path(ofTable.identifier()));
    }
    if (isOfModel(event)) {
      ModelModificationEvent ofModel = (ModelModificationEvent) event;
      return modelChange(ofModel).set("path", path(ofModel.identifier()));
    }
    throw ChangeJson.unknown(event);
  }

  private static ObjectNode databaseChange(DatabaseModificationEvent event) {
    if (event instanceof DropDatabaseEvent) {
      return object("type", "DatabaseDropped", "cascade", ((DropDatabaseEvent) event).cascade());
    }
    boolean altered = event instanceof AlterDatabaseEvent;
    CatalogDatabase database =
        altered ? ((AlterDatabaseEvent) event).newDatabase() : event.database();
    return object(
        "type",
        altered ? "DatabaseAltered" : "DatabaseCreated",
        "database",
        Json.described(database.getComment(), database.getProperties()));
  }

  private static ObjectNode tableChange(TableModificationEvent event) {
    if (event instanceof DropTableEvent) {
      return object(
          "type",
          "TableDropped",
          "kind",
          event.table() == null ? null : event.table().getTableKind());
    }
    boolean altered = event instanceof AlterTableEvent;
    CatalogBaseTable table = altered ? ((AlterTableEvent) event).newTable() : event.table();
    return object(
        "type",
        altered ? "TableAltered" : "TableCreated",
        "table",
        TableJson.write(table, UnaryOperator.identity()));
  }

  private static ObjectNode modelChange(ModelModificationEvent event) {
    if (event instanceof DropModelEvent) {
      return object("type", "ModelDropped");
    }
    if (event instanceof AlterModelEvent) {
      return object(
          "type", "ModelAltered", "model", ModelJson.write(((AlterModelEvent) event).newModel()));
    }
    return object("type", "ModelCreated", "model", ModelJson.write(event.model()));
  }

  private static ObjectNode path(ObjectIdentifier identifier) {
    return object("database", identifier.getDatabaseName(), "name", identifier.getObjectName());
  }
}
