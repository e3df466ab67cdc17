package io.annalog.flink.http;

import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import org.apache.flink.table.catalog.exceptions.CatalogException;

/** A path and a query of the REST API, percent-encoded as it is built. */
public final class Route {
  public static final Route API = new Route("/v1", "");

  /** A POST that changes nothing. */
  public static final Route REVEAL = API.at("reveal");

  /** Under a catalog, a POST that only reads. */
  public static final String READS = "reads";

  private final String path;
  private final String query;

  private Route(String path, String query) {
    this.path = path;
    this.query = query;
  }

  public Route at(String... segments) {
    StringBuilder longer = new StringBuilder(path);
    for (String segment : segments) {
      // A proxy would resolve these, and turn a request for a table into one for its database.
      if (segment.matches("\\.{0,2}")) {
        throw new CatalogException("Nothing in Annalog can have the name '" + segment + "'.");
      }
      longer.append('/').append(encode(segment));
    }
    return new Route(longer.toString(), query);
  }

  /** A null value adds nothing. */
  public Route with(String parameter, Object value) {
    if (value == null) {
      return this;
    }
    return new Route(
        path, query + (query.isEmpty() ? '?' : '&') + parameter + '=' + encode(value.toString()));
  }

  public Route ignoreIfExists(boolean ignore) {
    return with("ignoreIfExists", ignore);
  }

  public Route ignoreIfNotExists(boolean ignore) {
    return with("ignoreIfNotExists", ignore);
  }

  public Route revealingSecrets() {
    return with("secrets", "reveal");
  }

  public Route withoutQuery() {
    return new Route(path, "");
  }

  String path() {
    return path;
  }

  public String pathAndQuery() {
    return path + query;
  }

  static String encode(String text) {
    return URLEncoder.encode(text, StandardCharsets.UTF_8).replace("+", "%20");
  }
}
