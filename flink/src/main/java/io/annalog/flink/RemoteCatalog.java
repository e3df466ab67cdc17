package io.annalog.flink;

import io.annalog.flink.http.Reply;
import io.annalog.flink.http.Route;
import io.annalog.flink.json.Json;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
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
  private static final Reply UNCHANGED = Reply.accepted(Json.object());

  final SessionClient client;
  final PlannerReads plannerReads = new PlannerReads();
  private final String localName;
  private final String name;
  private final boolean createsItself;
  private final boolean isServed;
  private final boolean lowerCase;
  private final Optional<Pin> ownPin;
  private final String defaultDatabase;
  private final Route root;
  private volatile JsonNode plannedRevision;
  private volatile Optional<Pin> plannedPin = Optional.empty();

  RemoteCatalog(String localName, ReadableConfig options, SessionClient client) {
    this(localName, options, client, false);
  }

  private RemoteCatalog(
      String localName, ReadableConfig options, SessionClient client, boolean isServed) {
    Optional<String> remoteName = options.getOptional(AnnalogCatalogFactory.CATALOG);
    this.client = client;
    this.localName = localName;
    this.name = remoteName.orElse(localName);
    this.ownPin =
        options
            .getOptional(AnnalogCatalogFactory.AS_OF)
            .map(time -> Pin.atTime(time, "its option 'as-of'"));
    this.isServed = isServed;
    this.createsItself = remoteName.isEmpty() && ownPin.isEmpty();
    this.lowerCase = options.get(AnnalogCatalogFactory.LOWER_CASE_NAMES);
    this.defaultDatabase =
        options.getOptional(AnnalogCatalogFactory.DEFAULT_DATABASE).map(this::stored).orElse(null);
    this.root = Route.API.at("catalogs", name);
  }

  /**
   * A catalog of another type, which the store's server reads for Flink. The store creates it, and
   * like any other such catalog it is never pinned.
   */
  static RemoteCatalog served(String name, SessionClient client) {
    return new RemoteCatalog(name, new Configuration(), client, true);
  }

  /**
   * CREATE CATALOG in Flink creates the catalog in the service too, unless it only points to one.
   */
  void open() {
    if (isServed) {
      return;
    }
    Reply found = read(root);
    if (createsItself && pin().isEmpty() && found.is(CatalogNotExistException.class)) {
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
    found.orThrow();
    // Fails now, with the service's reason, if only a descriptor has this name.
    read(databases().with("pageSize", 1)).orThrow();
  }

  /** A stored catalog's option is today's, and a pinned session must land where a job then did. */
  String defaultDatabase() {
    boolean isOutdated = createsItself && client.isStores() && pin().isPresent();
    if (defaultDatabase != null && !isOutdated) {
      return defaultDatabase;
    }
    return Json.options(read(root).orThrow())
        .getOrDefault(AnnalogCatalogFactory.DEFAULT_DATABASE.key(), FIRST_DATABASE);
  }

  /** The earlier of the catalog's own pin and the session's. */
  Optional<Pin> pin() {
    return Stream.concat(ownPin.stream(), sessionPin().stream())
        .min(Comparator.comparingLong(pin -> pin.time));
  }

  boolean reportsRuns() {
    return client.settings.reportsRuns() && client.isStores();
  }

  /** Notes where the catalog stands as Flink reads a table, for the report of the next run. */
  void notePlanning() {
    if (reportsRuns()) {
      notePlanning(client.asSession().get(pinned(root.at("revision"))));
    }
  }

  void notePlanning(Reply revision) {
    // A catalog of another type has no revisions.
    plannedRevision = revision.isRefusal() ? null : revision.orThrow().get("revision");
    plannedPin = sessionPin();
  }

  /** Under the server's names. */
  ObjectNode pathOf(ObjectPath path) {
    return Json.object(
        "database", stored(path.getDatabaseName()), "name", stored(path.getObjectName()));
  }

  /** The table under the server's names, with the revision at which Flink last read a table. */
  JsonNode asPlanned(ObjectPath path) {
    return Json.object("catalog", name, "revision", plannedRevision).setAll(pathOf(path));
  }

  /** The session's pin when Flink last read a table. */
  Optional<Pin> plannedPin() {
    return plannedPin;
  }

  Route pinned(Route route) {
    return pin().map(pin -> pin.applyTo(route)).orElse(route);
  }

  /** No query sees past the pin. */
  Route at(long timestamp, Route route) {
    return pin()
        .filter(pin -> pin.time <= timestamp)
        .map(pin -> pin.applyTo(route))
        .orElseGet(() -> route.with("asOf", timestamp));
  }

  Reply read(Route route) {
    Route pinned = pinned(route);
    return plannerReads.read(pinned, () -> client.asSession().get(pinned));
  }

  /** The reply is never kept. */
  Reply reveal(Route route) {
    return client.asSession().get(pinned(route.revealingSecrets()));
  }

  List<Reply> readAll(List<JsonNode> reads) {
    return client.asSession().readAll(pinned(root.at(Route.READS)), reads);
  }

  Reply readAt(long timestamp, Route route) {
    return client.asSession().get(at(timestamp, route));
  }

  Reply list(Route route) {
    return client.asSession().list(pinned(route));
  }

  Reply listAt(long timestamp, Route route) {
    return client.asSession().list(at(timestamp, route));
  }

  /** {@code body} is null for a DELETE. */
  Reply write(String method, Route route, JsonNode body) {
    Optional<Pin> pin = pin();
    if (pin.isPresent()) {
      throw pin.get().refusingWriteTo(localName);
    }
    return client.commit(method, route, body);
  }

  Reply create(Route list, String objectName, ObjectNode body, boolean ignoreIfExists) {
    String stored = stored(objectName);
    return add(list, stored, body.put("name", stored), ignoreIfExists);
  }

  /**
   * A pinned catalog takes a CREATE … IF NOT EXISTS that has nothing to do, as a job's script may
   * hold.
   */
  Reply add(Route list, String member, JsonNode body, boolean ignoreIfExists) {
    if (ignoreIfExists && pin().isPresent() && !read(list.at(member)).isRefusal()) {
      return UNCHANGED;
    }
    return write("POST", list.ignoreIfExists(ignoreIfExists), body);
  }

  /**
   * Creates a table whose masked options are those of {@code source}, so the server copies the
   * secrets.
   */
  Reply copy(ObjectPath path, ObjectNode table, JsonNode source, boolean ignoreIfExists) {
    if (pin().isPresent()) {
      return create(
          database(path.getDatabaseName()).at("tables"),
          path.getObjectName(),
          table,
          ignoreIfExists);
    }
    JsonNode body =
        Json.object("table", table.put("name", stored(path.getObjectName())), "source", source);
    return write(
        "POST", database(path.getDatabaseName()).at("copies").ignoreIfExists(ignoreIfExists), body);
  }

  /**
   * Of a table or a model that was read at {@code snapshot} and had this {@code revision}. Either
   * may be null.
   */
  Origin originOf(String kind, ObjectPath path, Long snapshot, Long revision) {
    ObjectNode source =
        Json.object(
            "kind",
            kind,
            "catalog",
            name,
            "database",
            stored(path.getDatabaseName()),
            "name",
            stored(path.getObjectName()),
            "readAt",
            revision);
    Optional<Pin> pin = pin().filter(found -> snapshot == null || found.time <= snapshot);
    source.setAll(pin.map(Pin::toJson).orElseGet(() -> Json.object("asOf", snapshot)));
    return new Origin(Revealer.of(client), source);
  }

  /** Whether an {@link Origin}'s source is in this catalog. */
  boolean holds(JsonNode source) {
    return name.equals(Json.text(source, "catalog"));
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
    if (ignoreIfNotExists
        && pin().isPresent()
        && read(member.withoutQuery()).hasCode("not_found")) {
      return UNCHANGED;
    }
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

  private Optional<Pin> sessionPin() {
    return isServed ? Optional.empty() : client.settings.pin(client.isStores() ? name : null);
  }

  private String stored(String objectName) {
    return lowerCase ? objectName.toLowerCase(Locale.ROOT) : objectName;
  }
}
