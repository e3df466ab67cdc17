package io.annalog.flink;

import io.annalog.flink.http.RestClient;
import org.apache.flink.configuration.ReadableConfig;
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
    ReadableConfig session = context.getConfiguration();
    return new AnnalogListener(
        new RestClient(
            SessionSettings.connection(SessionSettings.under(PREFIX, session), session)));
  }
}
