package io.annalog.flink.http;

import java.util.Optional;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.table.catalog.exceptions.CatalogException;

/** What the service answered: a body, or a refusal that may carry Flink's name for it. */
public final class Reply {
  private final JsonNode body;
  private final String failure;

  private Reply(JsonNode body, String failure) {
    this.body = body;
    this.failure = failure;
  }

  public static Reply accepted(JsonNode body) {
    return new Reply(body, null);
  }

  static Reply refused(JsonNode problem, String failure) {
    return new Reply(problem, failure);
  }

  /** Callers change the bodies that they are given. */
  public Reply copy() {
    return new Reply(body.deepCopy(), failure);
  }

  public boolean isRefusal() {
    return failure != null;
  }

  /** Why the service refused, for a log. */
  public String failure() {
    return failure;
  }

  /** Whether the service refused with the exception of this name. */
  public boolean is(Class<? extends Exception> exception) {
    return isRefusal() && body.path("exception").asText().equals(exception.getSimpleName());
  }

  /** Whether the service found fault with the request, in a way that Flink has no name for. */
  public boolean isBadRequest() {
    return isRefusal() && body.path("status").asInt() == 400 && !body.has("exception");
  }

  /** Whether the service refused with this {@code code}, such as "conflict". */
  public boolean hasCode(String code) {
    return isRefusal() && body.path("code").asText().equals(code);
  }

  /** Whether the token lacks a right. */
  public boolean isForbidden() {
    return isRefusal() && body.path("status").asInt() == 403;
  }

  /**
   * To resolve one name, Flink tries it in several catalogs and databases. Those that the token may
   * not read must count as missing, or they would fail a query that never meant them.
   */
  public boolean isVisible(Class<? extends Exception> missing) {
    return !isForbidden() && unless(missing).isPresent();
  }

  /** Throws {@code exception} if it is the one that the service named. */
  public <E extends Exception> Reply check(E exception) throws E {
    if (is(exception.getClass())) {
      throw exception;
    }
    return this;
  }

  public <E extends Exception> JsonNode orThrow(E exception) throws E {
    return check(exception).orThrow();
  }

  public JsonNode orThrow() {
    if (isRefusal()) {
      throw new CatalogException(failure);
    }
    return body;
  }

  /** Empty only for that one refusal, so that an outage never passes for a missing object. */
  public Optional<JsonNode> unless(Class<? extends Exception> missing) {
    return is(missing) ? Optional.empty() : Optional.of(orThrow());
  }
}
