package io.annalog.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.annalog.flink.Gateway.User;
import io.annalog.flink.http.Route;
import io.annalog.flink.json.FlinkFeatures;
import io.annalog.flink.json.Json;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.apache.flink.table.api.ExplainDetail;
import org.apache.flink.table.api.TableEnvironment;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** How many requests a statement takes to plan, and that saving them makes no answer stale. */
class PlanningRequestsIT {
  private static final String INSERT = "INSERT INTO sink SELECT * FROM joined";
  private static final String URL = SessionSettings.STORE_PREFIX + "url";

  private final String shop = Service.newName();
  private Relay relay;

  @BeforeEach
  void start() throws IOException {
    relay = new Relay();
    Service.open(shop);
    commit(
        "CREATE TABLE a (id INT, n INT) WITH ('connector' = 'datagen');"
            + "CREATE TABLE b (id INT, m INT) WITH ('connector' = 'datagen');"
            + "CREATE TABLE sink (n INT, m INT) WITH ('connector' = 'blackhole');"
            + "CREATE VIEW joined AS SELECT a.n, b.m FROM a JOIN b ON a.id = b.id");
  }

  @AfterEach
  void stop() {
    relay.close();
  }

  @Test
  void anInsertFromAViewOfTwoTablesTakes14Requests() {
    TableEnvironment flink = session().flink;
    assertThat(requestsOf(() -> flink.explainSql(INSERT))).isEqualTo(14);
    assertThat(requestsOf(() -> flink.compilePlanSql(INSERT))).isEqualTo(14);
    try (Gateway gateway = gateway()) {
      User user = gateway.open().run("USE CATALOG " + shop);
      assertThat(requestsOf(() -> user.rows("EXPLAIN " + INSERT))).isEqualTo(14);
    }
  }

  @Test
  void secretsStatisticsAndTheJobListenerKeepItWithin20() {
    for (String table : List.of("a", "b", "sink")) {
      commit("ALTER TABLE " + table + " SET ('connector' = 'probe', 'password' = 'hunter2')");
      setRowCount(table, 7);
    }
    TableEnvironment flink =
        session(
                "execution.job-status-changed-listeners",
                "io.annalog.flink.AnnalogJobListenerFactory")
            .flink;
    assertThat(requestsOf(() -> flink.explainSql(INSERT))).isBetween(17, 20);
  }

  @Test
  void eachStatementSeesTheCommitsBeforeIt() {
    TableEnvironment flink = session().flink;
    Supplier<String> plan = () -> flink.explainSql(INSERT, ExplainDetail.ESTIMATED_COST);
    assertThat(plan.get()).doesNotContain("extra");

    commit("ALTER TABLE a ADD extra INT");
    assertThat(plan.get()).contains("extra");
    setRowCount("b", 4711);
    assertThat(plan.get()).contains("rowcount = 4711.0");
    commit("ALTER VIEW joined AS SELECT n, 815 AS m FROM a");
    assertThat(plan.get()).contains("815");
    commit("DROP TABLE a");
    assertThatThrownBy(plan::get).hasStackTraceContaining("Object 'a' not found");
    commit("CREATE TABLE a (n INT, again INT) WITH ('connector' = 'datagen')");
    assertThat(plan.get()).contains("again");
  }

  /** No read of Annalog's begins these statements, and a failed one leaves its replies behind. */
  @Test
  void soDoesOneThatReachesATableThroughWhatTheSessionHolds() {
    Session session =
        session()
            .run(
                "CREATE VIEW default_catalog.default_database.in_memory AS SELECT id FROM a",
                "USE CATALOG default_catalog");
    TableEnvironment flink = session.flink;
    String table = shop + ".`default`.a";
    List<Supplier<String>> plans =
        List.of(
            () -> flink.explainSql("SELECT * FROM in_memory", ExplainDetail.ESTIMATED_COST),
            () -> flink.from(table).explain(ExplainDetail.ESTIMATED_COST),
            () -> flink.explainSql("SELECT * FROM " + table, ExplainDetail.ESTIMATED_COST));
    int rows = 100;
    setRowCount("a", rows);
    // Flink 2.0 keeps a view of its own catalog as it was planned, and reads nothing for it again.
    for (Supplier<String> plan : plans.subList(FlinkFeatures.IS_2_0 ? 1 : 0, plans.size())) {
      plan.get();
      setRowCount("a", ++rows);
      assertThat(plan.get()).contains("rowcount = " + rows + ".0");
      assertThatThrownBy(() -> flink.explainSql("SELECT missing FROM " + table))
          .hasStackTraceContaining("Column 'missing' not found");
      setRowCount("a", ++rows);
      assertThat(plan.get()).contains("rowcount = " + rows + ".0");
    }
  }

  @Test
  void aGatewaysSessionsShareNoAnswerAndOutliveNoToken() {
    String ada = Service.newName();
    String explain = "EXPLAIN " + INSERT;
    try (Gateway gateway = gateway()) {
      User first = gateway.open("annalog.token", Service.newToken(ada, "read"));
      User second = gateway.open();
      List.of(first, second).forEach(user -> user.run("USE CATALOG " + shop, explain));
      String before = Service.now().toString();

      second.run("ALTER TABLE a ADD extra INT");
      assertThat(first.rows(explain).toString()).contains("extra");
      assertThat(second.set("annalog.as-of", before).rows(explain).toString())
          .doesNotContain("extra");
      assertThat(first.rows(explain).toString()).contains("extra");

      Service.CLIENT.write("DELETE", Route.API.at("tokens", ada), null).orThrow();
      assertThatThrownBy(() -> first.run(explain)).hasStackTraceContaining("HTTP 401");
      assertThat(second.run("RESET 'annalog.as-of'").rows(explain).toString()).contains("extra");
    }
  }

  private Session session(String... settings) {
    String[] all = Arrays.copyOf(settings, settings.length + 2);
    all[settings.length] = URL;
    all[settings.length + 1] = relay.url;
    return Session.onStore(all).run("USE CATALOG " + shop);
  }

  private Gateway gateway() {
    return new Gateway("url", relay.url, "token", Service.TOKEN);
  }

  private int requestsOf(Supplier<?> statement) {
    int before = relay.requests.get();
    statement.get();
    return relay.requests.get() - before;
  }

  /** From another client than Flink. */
  private void commit(String script) {
    Service.sql(shop, script);
  }

  private void setRowCount(String table, int rows) {
    Route statistics =
        Route.API.at("catalogs", shop, "databases", "default", "tables", table, "statistics");
    Service.CLIENT.write("PUT", statistics, Json.object("rowCount", rows)).orThrow();
  }
}
