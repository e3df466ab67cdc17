package io.annalog.flink.http;

import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.core.JsonProcessingException;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.ObjectMapper;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.node.ArrayNode;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.node.MissingNode;
import org.apache.flink.table.catalog.exceptions.CatalogException;

/**
 * Calls the REST API. Every attempt at a write carries the same idempotency key, so a retry is
 * safe, on another node too.
 */
public final class RestClient {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Set<Integer> PASSING_STATUSES = Set.of(429, 502, 503, 504);
  private static final long FIRST_PAUSE_MS = 200;
  private static final int MAX_DOUBLINGS = 4;

  /**
   * By connect time-out. Before Java 21 a client cannot be closed, so sessions share their threads.
   */
  private static final Map<Duration, HttpClient> CLIENTS = new ConcurrentHashMap<>();

  /** For each list of nodes, the one that answered last. Only a node's failure moves it on. */
  private static final Map<List<String>, Integer> PREFERRED = new ConcurrentHashMap<>();

  private final Connection connection;
  private final String onBehalfOf;
  private final boolean isShared;
  private final HttpClient http;

  public RestClient(Connection connection) {
    this(connection, null, false);
  }

  /** {@code onBehalfOf} may be null. The server trusts a shared token with fewer secrets. */
  public RestClient(Connection connection, String onBehalfOf, boolean isShared) {
    this.isShared = isShared;
    this.onBehalfOf = onBehalfOf;
    this.connection = connection;
    this.http =
        CLIENTS.computeIfAbsent(
            connection.connectTimeout,
            timeout ->
                HttpClient.newBuilder()
                    .version(HttpClient.Version.HTTP_1_1)
                    .connectTimeout(timeout)
                    .build());
  }

  public Reply get(Route route) {
    return send("GET", route, null, true);
  }

  /** Reads every page. The reply's body is the array of all items. */
  public Reply list(Route route) {
    ArrayNode items = JSON.createArrayNode();
    String pageToken = null;
    do {
      Reply page = get(route.with("pageToken", pageToken));
      if (page.isRefusal()) {
        return page;
      }
      page.orThrow().path("items").forEach(items::add);
      pageToken = page.orThrow().path("nextPageToken").textValue();
    } while (pageToken != null);
    return Reply.accepted(items);
  }

  /** The replies to the first reads, as many as one answer holds. A refused request has none. */
  public List<Reply> readAll(Route route, List<JsonNode> reads) {
    Reply answer = send("POST", route, JSON.valueToTree(Map.of("reads", reads)), true);
    List<Reply> replies = new ArrayList<>();
    if (!answer.isRefusal()) {
      for (JsonNode item : answer.orThrow().path("items")) {
        JsonNode problem = item.get("problem");
        replies.add(
            problem == null
                ? Reply.accepted(item.get("value"))
                : Reply.refused(problem, problem.path("detail").asText()));
      }
    }
    return replies;
  }

  public Reply write(String method, Route route, JsonNode body) {
    return send(method, route, body, true);
  }

  /**
   * For a route that remembers no idempotency key. Only a node that it never reached is passed
   * over.
   */
  public Reply postOnce(Route route, JsonNode body) {
    return send("POST", route, body, false);
  }

  /** Each round tries every node in turn, and only a round that fails is followed by a pause. */
  private Reply send(String method, Route route, JsonNode body, boolean repeatable) {
    HttpRequest.Builder request = request(method, body);
    String call = method + " " + route.path();
    String target = route.with("sharedToken", isShared ? true : null).pathAndQuery();
    List<String> nodes = connection.nodes;
    int first = PREFERRED.getOrDefault(nodes, 0);
    long most = nodes.size() * (repeatable ? connection.maxRetries + 1L : 1);
    try {
      for (int attempts = 1; ; attempts++) {
        int index = (first + attempts - 1) % nodes.size();
        String node = nodes.get(index);
        try {
          URI uri = URI.create(node + target);
          Reply reply = attempt(request.uri(uri).build(), node, call);
          if (index != first) {
            PREFERRED.put(nodes, index);
          }
          return reply;
        } catch (IOException e) {
          if (attempts == most || !(repeatable || neverConnected(e))) {
            throw gaveUp(method, call, attempts, e);
          }
          if (attempts % nodes.size() == 0) {
            Thread.sleep(pauseBefore(attempts / nodes.size() - 1));
          }
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CatalogException(
          "Interrupted during " + call + " to Annalog at " + connection.url + ".", e);
    }
  }

  private HttpRequest.Builder request(String method, JsonNode body) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder()
            .timeout(connection.requestTimeout)
            .method(
                method,
                body == null ? BodyPublishers.noBody() : BodyPublishers.ofString(body.toString()));
    connection.token().ifPresent(token -> request.header("Authorization", "Bearer " + token));
    if (body != null) {
      request.header("Content-Type", "application/json");
    }
    if (!method.equals("GET")) {
      request.header("Idempotency-Key", UUID.randomUUID().toString());
      if (onBehalfOf != null) {
        request.header("Annalog-On-Behalf-Of", Route.encode(onBehalfOf));
      }
    }
    return request;
  }

  private static boolean neverConnected(IOException failure) {
    return failure.getCause() instanceof ConnectException
        || failure.getCause() instanceof HttpConnectTimeoutException;
  }

  /** Throws an {@link IOException} for whatever another attempt may cure. */
  private Reply attempt(HttpRequest request, String node, String call)
      throws IOException, InterruptedException {
    HttpResponse<String> response = exchange(request);
    int status = response.statusCode();
    JsonNode body = parse(response.body());
    if (status == 200 && body.isObject()) {
      return Reply.accepted(body);
    }
    String detail =
        body.path("detail").asText("The answer is not Annalog's. Check the option 'url'.");
    if (PASSING_STATUSES.contains(status)) {
      throw new IOException("HTTP " + status + ". " + body.path("detail").asText());
    }
    if (status == 401) {
      detail +=
          " In Flink, the token is the setting 'annalog.token', or else the option 'token' or 'token-file'.";
    }
    return Reply.refused(
        body,
        String.format("Annalog at %s answered %s with HTTP %d. %s", node, call, status, detail));
  }

  /** A request's own time-out ends with the headers, so this also bounds a body that stalls. */
  private HttpResponse<String> exchange(HttpRequest request)
      throws IOException, InterruptedException {
    Future<HttpResponse<String>> response = http.sendAsync(request, BodyHandlers.ofString());
    try {
      return response.get(connection.requestTimeout.toMillis(), TimeUnit.MILLISECONDS);
    } catch (TimeoutException e) {
      throw new HttpTimeoutException("request timed out");
    } catch (ExecutionException e) {
      throw new IOException(e.getCause());
    } finally {
      response.cancel(true);
    }
  }

  private CatalogException gaveUp(String method, String call, int attempts, IOException cause) {
    boolean isRead =
        method.equals("GET")
            || call.endsWith(" " + Route.REVEAL.path())
            || call.matches("POST /v1/catalogs/[^/]+/" + Route.READS);
    String outcome = isRead ? "" : " The change may or may not have been made.";
    return new CatalogException(
        String.format(
            "Annalog at %s did not serve %s in %d attempt(s): %s%s",
            connection.url,
            call,
            attempts,
            cause.getMessage().strip().replaceAll("\\.?$", "") + ".",
            outcome),
        cause);
  }

  /** Random within its upper half, so that jobs that failed together do not return together. */
  private static long pauseBefore(int retry) {
    long longest = FIRST_PAUSE_MS << Math.min(retry, MAX_DOUBLINGS);
    return ThreadLocalRandom.current().nextLong(longest / 2, longest);
  }

  private static JsonNode parse(String text) {
    try {
      return JSON.readTree(text);
    } catch (JsonProcessingException e) {
      return MissingNode.getInstance();
    }
  }
}
