package io.annalog.flink;

import static io.annalog.flink.Cluster.OWN_TOKEN;
import static io.annalog.flink.Cluster.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Secrets in copies, temporary tables and compiled plans. */
class CopiedSecretsIT extends WithSecretTable {
  @Test
  void aCopyRunsAndFollowsARotation() {
    for (Session session : List.of(cluster.session(), Session.in(name))) {
      session.run(
          "CREATE TABLE IF NOT EXISTS kept (m AS n + 1) LIKE t",
          "CREATE TEMPORARY TABLE here LIKE t",
          "CREATE TEMPORARY TABLE default_catalog.default_database.there LIKE t",
          "CREATE TEMPORARY TABLE again LIKE here");
      String rotated = "hunter" + Service.newName();
      cluster.setSecret(rotated);
      session.run(
          "EXPLAIN INSERT INTO here SELECT n FROM kept",
          "EXPLAIN INSERT INTO default_catalog.default_database.there SELECT * FROM again");
      assertThat(Probe.GIVEN)
          .isNotEmpty()
          .containsOnly(Map.of("connector", "probe", "url", URL, "password", rotated));
      assertThat(session.rows("SHOW CREATE TABLE here").get(0)).doesNotContain("hunter");
      Probe.GIVEN.clear();
    }
    assertThat(Service.sql(name, "SHOW CREATE TABLE kept").get(0).get(0))
        .contains("'connector' = 'probe'", cluster.reference, "'annalog.owner' = 'ada'")
        .doesNotContain("annalog.source");
  }

  @Test
  void aTemporaryTableTakesANamedSecretWithoutTheStore() {
    Session.in(name)
        .run(
            "CREATE TEMPORARY TABLE mine" + referring,
            "EXPLAIN SELECT * FROM mine",
            "DROP TEMPORARY TABLE mine");
    assertThat(Probe.take("password")).containsExactly("hunter2");
  }

  @Test
  void aCompiledPlanHoldsNoSecretAndRuns() throws IOException {
    for (String[] settings :
        List.of(
            new String[0],
            new String[] {"table.plan.compile.catalog-objects", "IDENTIFIER"},
            new String[] {"table.plan.restore.catalog-objects", "ALL_ENFORCED"})) {
      String plan =
          cluster
              .session(settings)
              .flink
              .compilePlanSql("INSERT INTO t /*+ OPTIONS('annalog.a' = 'b') */ SELECT * FROM t")
              .asJsonString();
      assertThat(plan).doesNotContain("hunter");
      Probe.GIVEN.clear();
      cluster.session(settings).run(executing(plan));
      assertThat(Probe.GIVEN)
          .hasSize(2)
          .containsOnly(Map.of("connector", "probe", "url", URL, "password", "hunter2"));
    }
  }

  @Test
  void aCompiledPlanFollowsItsTableAndCannotBeEdited() throws IOException {
    Session session =
        cluster
            .session()
            .run("CREATE TABLE decoy (n INT) WITH ('connector' = 'probe', 'url' = 'elsewhere')");
    String plan = session.flink.compilePlanSql("INSERT INTO t VALUES (1)").asJsonString();
    Probe.GIVEN.clear();
    assertRefused(
        session,
        executing(plan.replace("\"password\"", "\"proxy\" : \"elsewhere\", \"password\"")),
        OWN_TOKEN);
    assertRefused(session, executing(plan.replace("`t`", "`decoy`")), OWN_TOKEN);
    assertThat(Probe.GIVEN).isEmpty();

    String withoutDetour =
        plan.replaceAll("\"annalog\\.\\w+\" ?: ?\"(?:\\\\.|[^\"])*\",", "")
            .replace("\"annalog\"", "\"probe\"");
    session.run(executing(withoutDetour.replace(cluster.reference, "compiled-in")));
    assertThat(Probe.take("password")).containsExactly("compiled-in");

    Service.sql(name, "ALTER TABLE t SET ('proxy' = 'new')");
    session.run(executing(plan));
    assertThat(Probe.take("url")).containsExactly(URL);
    Service.sql(
        name, "ALTER TABLE t RESET ('proxy'); ALTER TABLE t SET ('url' = 'probe://moved.invalid')");
    session.run(executing(plan));
    assertThat(Probe.GIVEN)
        .containsExactly(
            Map.of("connector", "probe", "url", "probe://moved.invalid", "password", "hunter2"));
  }
}
