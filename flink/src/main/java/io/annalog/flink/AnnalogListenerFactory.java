package io.annalog.flink;

import org.apache.flink.table.catalog.listener.CatalogModificationListener;
import org.apache.flink.table.catalog.listener.CatalogModificationListenerFactory;

/** {@code table.catalog-modification.listeners: annalog}. */
public final class AnnalogListenerFactory implements CatalogModificationListenerFactory {
  private static final String PREFIX = "table.catalog-modification.annalog.";

  @Override
  public String factoryIdentifier() {
    return AnnalogCatalogFactory.IDENTIFIER;
  }

  @Override
  public CatalogModificationListener createListener(Context context) {
    SessionSettings settings =
        SessionSettings.begin(context.getConfiguration(), context.getUserClassLoader());
    return new AnnalogListener(
        new SessionClient(settings, settings.under(PREFIX)), context.getUserClassLoader());
  }
}
