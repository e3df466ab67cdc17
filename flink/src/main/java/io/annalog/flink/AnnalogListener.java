package io.annalog.flink;

import io.annalog.flink.http.Route;
import io.annalog.flink.json.NoticeJson;
import java.util.List;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.node.ObjectNode;
import org.apache.flink.table.catalog.GenericInMemoryCatalog;
import org.apache.flink.table.catalog.ObjectIdentifier;
import org.apache.flink.table.catalog.listener.CatalogModificationEvent;
import org.apache.flink.table.catalog.listener.CatalogModificationListener;
import org.apache.flink.table.catalog.listener.DatabaseModificationEvent;
import org.apache.flink.table.catalog.listener.TableModificationEvent;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reports the DDL that the log does not hold. That in a catalog which only Flink can open is
 * recorded. That in other catalogs, and on temporary objects, becomes a notice.
 */
final class AnnalogListener implements CatalogModificationListener {
  private static final Logger LOG = LoggerFactory.getLogger(AnnalogListener.class);

  private final SessionClient client;
  private final ClassLoader loader;

  AnnalogListener(SessionClient client, ClassLoader loader) {
    this.client = client;
    this.loader = loader;
  }

  /** The change has been made by now, so a failure to report it must not fail the statement. */
  @Override
  public void onEvent(CatalogModificationEvent event) {
    try {
      boolean isInLog =
          AnnalogCatalog.class.isAssignableFrom(event.context().getClazz())
              && !NoticeJson.isTemporary(event);
      if (!isInLog && !record(event)) {
        ObjectNode notice = NoticeJson.write(event);
        client.settings.message().ifPresent(message -> notice.put("message", message));
        client.asSession().postOnce(Route.API.at("notices"), notice).orThrow();
      }
    } catch (RuntimeException e) {
      LOG.warn(
          "Could not tell Annalog of a change in catalog {}.", event.context().getCatalogName(), e);
    }
  }

  /**
   * Returns whether the change is in the catalog's record, from which listeners then hear of it.
   */
  private boolean record(CatalogModificationEvent event) {
    boolean isOfTable = event instanceof TableModificationEvent;
    if (!client.isStores()
        || !(isOfTable || event instanceof DatabaseModificationEvent)
        || NoticeJson.isTemporary(event)
        || event.context().getClazz() == GenericInMemoryCatalog.class) {
      return false;
    }
    String catalog = event.context().getCatalogName();
    try {
      LakeReporter reporter = new LakeReporter(client.settings, loader, catalog);
      if (reporter.probe().isRefusal()) {
        return false;
      }
      ObjectIdentifier table = isOfTable ? ((TableModificationEvent) event).identifier() : null;
      List<String> lines =
          isOfTable
              ? reporter.reportChange(table.getDatabaseName(), table.getObjectName())
              : reporter.reportChange(((DatabaseModificationEvent) event).databaseName(), null);
      lines.stream()
          .filter(line -> line.startsWith(LakeReporter.NOT_RECORDED))
          .forEach(line -> LOG.warn("Catalog {}. {}", catalog, line));
      return true;
    } catch (RuntimeException e) {
      LOG.warn("Could not record a change in catalog {}. Report that catalog again.", catalog, e);
      return false;
    }
  }
}
