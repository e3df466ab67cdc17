package io.annalog.flink;

import io.annalog.flink.http.Connection;
import io.annalog.flink.http.Reply;
import io.annalog.flink.http.Route;
import io.annalog.flink.json.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.catalog.Catalog;
import org.apache.flink.table.factories.CatalogFactory;

/**
 * {@code CREATE CATALOG streams WITH ('type' = 'kafka', …)}. The store's server reads the topics
 * and the subjects, so the options are for it, and Flink needs none of their secrets.
 */
public final class KafkaCatalogFactory extends PluginFactory implements CatalogFactory {
  private static final String IDENTIFIER = "kafka";

  static boolean opens(Map<String, String> descriptor) {
    return IDENTIFIER.equals(descriptor.get("type"));
  }

  @Override
  public String factoryIdentifier() {
    return IDENTIFIER;
  }

  @Override
  public Catalog createCatalog(Context context) {
    SessionSettings settings =
        SessionSettings.join(context.getConfiguration(), context.getClassLoader());
    if (!settings.storeOptions().containsKey(Connection.URL.key())) {
      throw new ValidationException(
          "A catalog of type 'kafka' needs Annalog as the catalog store. Set 'table.catalog-store.kind' to 'annalog'.");
    }
    String name = context.getName();
    SessionClient client = new SessionClient(settings, Map.of());
    if (StoreCaller.current() == StoreCaller.CREATE && settings.pin(name).isEmpty()) {
      checkStorable(client, name, context.getOptions());
    }
    return AnnalogCatalogFactory.catalogOf(context, RemoteCatalog.served(name, client));
  }

  /** Flink stores a descriptor last, and a refusal there would leave the catalog in the session. */
  private static void checkStorable(SessionClient client, String name, Map<String, String> given) {
    Map<String, String> options = new HashMap<>(given);
    options.put("type", IDENTIFIER);
    Object command =
        Json.object("type", "StoreDescriptor", "descriptor", Json.described(null, options));
    Reply tried =
        client
            .asSession()
            .write(
                "POST",
                Route.API.at("catalogs", name, "batch"),
                Json.object("commands", List.of(command), "dryRun", true));
    // A store outside the log takes no dry run.
    if (!tried.hasCode("unsupported")) {
      tried.orThrow();
    }
  }
}
