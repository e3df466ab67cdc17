package io.annalog.flink;

import io.annalog.flink.http.Reply;
import io.annalog.flink.http.Route;
import io.annalog.flink.json.Json;
import io.annalog.flink.json.KnownParts;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.table.api.CatalogNotExistException;
import org.apache.flink.table.catalog.CatalogDescriptor;
import org.apache.flink.table.catalog.CatalogStore;
import org.apache.flink.table.catalog.exceptions.CatalogException;

/**
 * Descriptors of catalogs of any type, shared by every session. Removing one never drops a
 * catalog's contents.
 */
final class AnnalogCatalogStore implements CatalogStore {
  /** Never in the store. The gateway asks for it as a session opens, when Annalog may be down. */
  static final String DEFAULT_CATALOG = "default_catalog";

  private final SessionClient client;
  private final SharedOptions shared;

  AnnalogCatalogStore(SessionSettings settings) {
    this.client = new SessionClient(settings, Map.of());
    this.shared = new SharedOptions(settings);
  }

  @Override
  public void open() {}

  @Override
  public void close() {}

  /** What a pinned session creates stays in that session. */
  @Override
  public void storeCatalog(String name, CatalogDescriptor descriptor) {
    Configuration options = KnownParts.check(descriptor).getConfiguration();
    String comment = descriptor.getComment().orElse(null);
    if (options instanceof CatalogAlteration) {
      ((CatalogAlteration) options).commit(comment);
    } else if (client.settings.pin(name).isEmpty()) {
      Map<String, String> given = options.toMap();
      if (StoreCaller.current() == StoreCaller.CREATE
          && Masks.referToAny(given)
          && !Detour.TYPE.isIn(given)
          && !KafkaCatalogFactory.opens(given)) {
        throw new CatalogException(
            ReferenceGuard.ADVICE
                + " First DROP CATALOG "
                + name
                + ", which only this session has.");
      }
      client
          .commit(
              "PUT",
              descriptor(name),
              Json.described(comment, shared.toKeep(Detour.TYPE.remove(given))))
          .orThrow();
    }
  }

  /** An ALTER replaces the descriptor in one step, when Flink stores it. */
  @Override
  public void removeCatalog(String name, boolean ignoreIfNotExists) {
    if (StoreCaller.current() != StoreCaller.ALTER) {
      checkWritable(name);
      client
          .commit("DELETE", descriptor(name).ignoreIfNotExists(ignoreIfNotExists), null)
          .orThrow();
    }
  }

  @Override
  public Optional<CatalogDescriptor> getCatalog(String name) {
    if (name.equals(DEFAULT_CATALOG)) {
      return Optional.empty();
    }
    Optional<Pin> pin = client.settings.pin(name);
    return pin.flatMap(
            past ->
                read(pastOf(name, past))
                    .filter(AnnalogCatalogStore::isAnnalog)
                    .map(json -> handOut(name, past.time, json)))
        .or(() -> read(descriptor(name)).map(json -> handOut(name, null, json)));
  }

  @Override
  public Set<String> listCatalogs() {
    Route all = Route.API.at("descriptors");
    Set<String> names = new LinkedHashSet<>(Json.names(client.asSession().list(all).orThrow()));
    client.settings.pinnedTime().ifPresent(time -> addDropped(names, all.with("asOf", time), time));
    return names;
  }

  private void addDropped(Set<String> names, Route past, long time) {
    for (String name : Json.names(client.asSession().list(past).orThrow())) {
      if (!names.contains(name)
          && read(descriptor(name).with("asOf", time))
              .filter(AnnalogCatalogStore::isAnnalog)
              .isPresent()) {
        names.add(name);
      }
    }
  }

  /** A job that is redeployed against the past may hold the CREATE CATALOG of its first run. */
  @Override
  public boolean contains(String name) {
    boolean createsAgain =
        client.settings.pin(name).isPresent() && StoreCaller.current() == StoreCaller.CREATE;
    return !createsAgain && !name.equals(DEFAULT_CATALOG) && read(descriptor(name)).isPresent();
  }

  static Route descriptor(String name) {
    return Route.API.at("catalogs", name, "descriptor");
  }

  /** Only Annalog's catalogs are pinned: another's old address or password may no longer work. */
  private static Route pastOf(String name, Pin pin) {
    return descriptor(name).with("asOf", pin.time);
  }

  private static boolean isAnnalog(JsonNode descriptor) {
    return SharedOptions.isAnnalog(Json.options(descriptor));
  }

  /** Masked. What the session may not read counts as missing. */
  private Optional<JsonNode> read(Route route) {
    Reply reply = client.asSession().get(route);
    return reply.isForbidden() ? Optional.empty() : reply.unless(CatalogNotExistException.class);
  }

  private CatalogDescriptor handOut(String name, Long asOf, JsonNode masked) {
    StoreCaller caller = StoreCaller.current();
    if (caller == StoreCaller.ALTER) {
      checkWritable(name);
      return CatalogDescriptor.of(
          name, new CatalogAlteration(client, shared, name, masked), Json.comment(masked));
    }
    Map<String, String> options = shared.toHandOut(Json.options(masked));
    if (caller == StoreCaller.OPEN) {
      options = ForeignCatalog.lead(options, asOf);
    } else if (caller != StoreCaller.SHOW && !KafkaCatalogFactory.opens(options)) {
      options = ForeignCatalog.reveal(client, name, Masks.withoutAnnalogOptions(options), asOf);
    }
    return CatalogDescriptor.of(name, Configuration.fromMap(options), Json.comment(masked));
  }

  private void checkWritable(String name) {
    Optional<Pin> pin = client.settings.pin(name);
    if (pin.isPresent()) {
      throw pin.get().refusingWriteTo(name);
    }
  }
}
