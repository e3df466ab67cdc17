package io.annalog.flink;

import io.annalog.flink.http.Reply;
import io.annalog.flink.http.RestClient;
import io.annalog.flink.http.Route;
import io.annalog.flink.json.Json;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.node.ObjectNode;
import org.apache.flink.table.api.CatalogNotExistException;
import org.apache.flink.table.catalog.CatalogPartitionSpec;
import org.apache.flink.table.catalog.ObjectPath;
import org.apache.flink.table.catalog.exceptions.CatalogException;

/** One catalog of the service, as one of Flink's sees it: under which names, and at which time. */
final class RemoteCatalog {
  private static final String FIRST_DATABASE = "default";

  private final RestClient client;
  private final String localName;
  private final String name;
  private final boolean createsItself;
  private final boolean lowerCase;
  private final String asOf;
  private final String defaultDatabase;
  private final Route root;

  /** As it was read on opening. */
  private volatile JsonNode descriptor;

  RemoteCatalog(String localName, ReadableConfig options, RestClient client) {
    Optional<String> remoteName = options.getOptional(AnnalogCatalogFactory.CATALOG);
    this.client = client;
    this.localName = localName;
    this.name = remoteName.orElse(localName);
    this.asOf = options.get(AnnalogCatalogFactory.AS_OF);
    this.createsItself = remoteName.isEmpty() && asOf == null;
    this.lowerCase = options.get(AnnalogCatalogFactory.LOWER_CASE_NAMES);
    this.defaultDatabase =
        options.getOptional(AnnalogCatalogFactory.DEFAULT_DATABASE).map(this::stored).orElse(null);
    this.root = Route.API.at("catalogs", name);
  }

  /**
   * CREATE CATALOG in Flink creates the catalog in the service too, unless it only points to one.
   */
  void open() {
    Reply found = read(root);
    if (createsItself && found.is(CatalogNotExistException.class)) {
      JsonNode options =
          Json.object(
              "type",
              AnnalogCatalogFactory.IDENTIFIER,
              AnnalogCatalogFactory.DEFAULT_DATABASE.key(),
              defaultDatabase);
      write(
              "POST",
              Route.API.at("catalogs").ignoreIfExists(true),
              Json.object("name", name, "options", options))
          .orThrow();
      found = read(root);
    }
    JsonNode read = found.orThrow();
    // Fails now, with the service's reason, if only a descriptor has this name.
    read(databases().with("pageSize", 1)).orThrow();
    descriptor = read;
  }

  String defaultDatabase() {
    if (defaultDatabase != null) {
      return defaultDatabase;
    }
    return Json.options(descriptor())
        .getOrDefault(AnnalogCatalogFactory.DEFAULT_DATABASE.key(), FIRST_DATABASE);
  }

  Reply read(Route route) {
    return client.get(route.with("asOf", asOf));
  }

  Reply readAt(long timestamp, Route route) {
    return client.get(route.with("asOf", notAfterPin(timestamp)));
  }

  Reply list(Route route) {
    return client.list(route.with("asOf", asOf));
  }

  Reply listAt(long timestamp, Route route) {
    return client.list(route.with("asOf", notAfterPin(timestamp)));
  }

  /** {@code body} is null for a DELETE. */
  Reply write(String method, Route route, JsonNode body) {
    if (asOf != null) {
      throw new CatalogException(
          String.format(
              "Catalog %s is read-only, since its option 'as-of' pins it to %s.", localName, asOf));
    }
    return client.write(method, route, body);
  }

  Reply create(Route list, String objectName, ObjectNode body, boolean ignoreIfExists) {
    return write("POST", list.ignoreIfExists(ignoreIfExists), body.put("name", stored(objectName)));
  }

  Reply replace(Route member, JsonNode body, boolean ignoreIfNotExists) {
    return write("PUT", member.ignoreIfNotExists(ignoreIfNotExists), body);
  }

  Reply change(Route member, JsonNode changes, boolean ignoreIfNotExists) {
    return write("PATCH", member.ignoreIfNotExists(ignoreIfNotExists), changes);
  }

  Reply rename(Route member, String newName, boolean ignoreIfNotExists) {
    return write(
        "POST",
        member.at("rename").ignoreIfNotExists(ignoreIfNotExists),
        Json.object("newName", stored(newName)));
  }

  Reply drop(Route member, boolean ignoreIfNotExists) {
    return write("DELETE", member.ignoreIfNotExists(ignoreIfNotExists), null);
  }

  Route databases() {
    return root.at("databases");
  }

  Route database(String database) {
    return databases().at(stored(database));
  }

  Route member(String list, ObjectPath path) {
    return database(path.getDatabaseName()).at(list, stored(path.getObjectName()));
  }

  Route table(ObjectPath path) {
    return member("tables", path);
  }

  Route partitions(ObjectPath path) {
    return table(path).at("partitions");
  }

  Route partition(ObjectPath path, CatalogPartitionSpec spec) {
    return partitions(path).at(partitionName(spec));
  }

  String withRemoteNames(String query) {
    return requalify(query, localName, name);
  }

  String withLocalNames(String query) {
    return requalify(query, name, localName);
  }

  /** The service takes the keys in any order, and needs only its separators escaped. */
  static String partitionName(CatalogPartitionSpec spec) {
    return spec.getPartitionSpec().entrySet().stream()
        .map(entry -> escape(entry.getKey()) + "=" + escape(entry.getValue()))
        .collect(Collectors.joining("/"));
  }

  private static String escape(String text) {
    if (text == null) {
      throw new CatalogException(
          "A partition's value cannot be null. Use the connector's default partition name.");
    }
    return text.replace("%", "%25").replace("/", "%2F").replace("=", "%3D");
  }

  private String requalify(String query, String from, String to) {
    return from.equals(to)
        ? query
        : QualifiedNames.replaceCatalog(query, from, to, Json.names(list(databases()).orThrow()));
  }

  private long notAfterPin(long timestamp) {
    return asOf == null ? timestamp : Math.min(timestamp, descriptor().get("snapshot").asLong());
  }

  private JsonNode descriptor() {
    if (descriptor == null) {
      open();
    }
    return descriptor;
  }

  private String stored(String objectName) {
    return lowerCase ? objectName.toLowerCase(Locale.ROOT) : objectName;
  }
}
