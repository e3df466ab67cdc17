package io.annalog.flink;

import io.annalog.flink.http.Reply;
import io.annalog.flink.http.Route;
import io.annalog.flink.json.Json;
import io.annalog.flink.json.TableJson;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.node.ArrayNode;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.node.ObjectNode;
import org.apache.flink.table.catalog.Catalog;
import org.apache.flink.table.catalog.CatalogDatabase;
import org.apache.flink.table.catalog.ObjectPath;
import org.apache.flink.table.catalog.exceptions.DatabaseNotExistException;
import org.apache.flink.table.catalog.exceptions.TableNotExistException;
import org.apache.flink.table.factories.FactoryUtil;

/**
 * Tells the store's server what a catalog holds that only Flink can open, such as Paimon's. Flink
 * shows a listener or a procedure none of the session's catalogs, so each report opens its own from
 * the stored descriptor.
 */
final class LakeReporter {
  static final String NOT_RECORDED = "Not recorded: ";

  private final SessionClient client;
  private final ClassLoader loader;
  private final String name;

  /** Of the descriptor, once the catalog has been opened. */
  private List<String> secrets = List.of();

  LakeReporter(SessionSettings settings, ClassLoader loader, String name) {
    this.client = new SessionClient(settings, Map.of());
    this.loader = loader;
    this.name = name;
  }

  /** An empty report, which the server refuses for any other catalog. */
  Reply probe() {
    return send(Json.object());
  }

  /** Every database and table. Returns a line on each database, and on what was not recorded. */
  List<String> reportAll() {
    return withCatalog(
        catalog -> {
          Set<String> databases = recorded(root().at("databases"));
          databases.addAll(catalog.listDatabases());
          List<String> lines = new ArrayList<>();
          databases.forEach(database -> lines.addAll(report(catalog, database, table -> true)));
          return lines;
        });
  }

  /**
   * After DDL on a database, or on its {@code table}. It also finds the tables that have come and
   * gone unreported. Returns the same lines as {@link #reportAll}.
   */
  List<String> reportChange(String database, String table) {
    return withCatalog(
        catalog -> report(catalog, database, found -> found.equalsIgnoreCase(table)));
  }

  private List<String> report(Catalog catalog, String database, Predicate<String> mayHaveChanged) {
    // The record is read first, so a table that another session creates meanwhile is not dropped.
    Set<String> recorded = recorded(root().at("databases", database, "tables"));
    Set<String> listed;
    CatalogDatabase definition;
    try {
      listed = new LinkedHashSet<>(catalog.listTables(database));
      definition = catalog.getDatabase(database);
    } catch (DatabaseNotExistException e) {
      boolean isGone = !catalog.listDatabases().contains(database);
      return isGone
          ? describe(database, send(Json.object("droppedDatabases", List.of(database))))
          : List.of(notRecorded(database, e.getMessage()));
    }

    ObjectNode json =
        withoutSecrets(Json.described(definition.getComment(), definition.getProperties()))
            .put("name", database);
    ArrayNode tables = json.putArray("tables");
    ArrayNode dropped = json.putArray("droppedTables");
    List<String> lines = new ArrayList<>();
    listed.addAll(viewsOf(catalog, database));
    Set<String> names = new LinkedHashSet<>(listed);
    names.addAll(recorded);
    for (String table : names) {
      if (recorded.contains(table) && listed.contains(table) && !mayHaveChanged.test(table)) {
        continue;
      }
      ObjectPath path = new ObjectPath(database, table);
      try {
        tables.add(
            withoutSecrets(TableJson.write(catalog.getTable(path), UnaryOperator.identity()))
                .put("name", table));
      } catch (TableNotExistException e) {
        if (listed.contains(table)) {
          lines.add(notRecorded(path.getFullName(), e.getMessage()));
        } else {
          dropped.add(table);
        }
      } catch (RuntimeException e) {
        lines.add(notRecorded(path.getFullName(), MaskedFailure.of(e, secrets).getMessage()));
      }
    }
    lines.addAll(0, describe(database, send(Json.object("databases", List.of(json)))));
    return lines;
  }

  /** Some catalogs leave their views out of the list of tables, and some have none. */
  private static List<String> viewsOf(Catalog catalog, String database) {
    try {
      return catalog.listViews(database);
    } catch (DatabaseNotExistException | UnsupportedOperationException e) {
      return List.of();
    }
  }

  private Set<String> recorded(Route list) {
    Reply reply = client.asSession().list(list);
    boolean isNew = reply.hasCode("not_found") || reply.hasCode("unsupported");
    return new LinkedHashSet<>(isNew ? List.of() : Json.names(reply.orThrow()));
  }

  private <T> T withCatalog(Function<Catalog, T> action) {
    JsonNode descriptor = client.asSession().get(AnnalogCatalogStore.descriptor(name)).orThrow();
    Map<String, String> masked = Masks.withoutAnnalogOptions(Json.options(descriptor));
    Map<String, String> revealed = ForeignCatalog.reveal(client, name, masked, null);
    secrets = Masks.secretsIn(masked, revealed);
    Catalog catalog =
        MaskedFailure.around(
            secrets,
            () -> FactoryUtil.createCatalog(name, revealed, client.settings.all(), loader));
    try {
      catalog.open();
      return action.apply(catalog);
    } catch (RuntimeException e) {
      throw MaskedFailure.of(e, secrets);
    } finally {
      catalog.close();
    }
  }

  /**
   * A catalog may copy a secret of its descriptor under a key that the server takes for harmless.
   */
  private ObjectNode withoutSecrets(ObjectNode definition) {
    Map<String, String> options = Json.options(definition);
    options.replaceAll((key, value) -> value == null ? "" : Masks.apply(value, secrets));
    return definition.setAll(Json.object("options", options));
  }

  private Reply send(JsonNode report) {
    Route route = root().at("report").with("message", client.settings.message().orElse(null));
    return client.asSession().write("POST", route, report);
  }

  private Route root() {
    return Route.API.at("catalogs", name);
  }

  private static List<String> describe(String database, Reply reply) {
    JsonNode result = reply.orThrow();
    List<String> lines = new ArrayList<>();
    lines.add(
        String.format(
            "%s: %s created, %s changed, %s dropped.",
            database, result.get("created"), result.get("changed"), result.get("dropped")));
    result.path("notices").forEach(notice -> lines.add(notice.asText()));
    for (JsonNode item : result.path("unrecorded")) {
      lines.add(notRecorded(database + "." + Json.text(item, "name"), Json.text(item, "reason")));
    }
    return lines;
  }

  private static String notRecorded(String object, String reason) {
    return NOT_RECORDED + object + ". " + reason;
  }
}
