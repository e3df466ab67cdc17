package io.annalog.flink;

import static io.annalog.flink.Cluster.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.flink.table.catalog.Catalog;
import org.apache.flink.table.catalog.CatalogPartitionSpec;
import org.apache.flink.table.catalog.ObjectPath;
import org.junit.jupiter.api.Test;

/** Secrets reach connectors, and nobody else. */
class SecretsIT extends WithSecretTable {
  @Test
  void aJobGetsTodaysValueAndNoStatementPrintsIt() {
    Session session = cluster.session().run(COPY);
    assertThat(Probe.GIVEN)
        .isNotEmpty()
        .containsOnly(Map.of("connector", "probe", "url", URL, "password", "hunter2"));
    for (Session each :
        List.of(session, cluster.sessionWith("secrets"), cluster.sessionWith("read"))) {
      assertThat(each.rows("SHOW CREATE TABLE t").get(0))
          .contains(
              "'connector' = 'probe'",
              "password=******",
              cluster.reference,
              "'annalog.owner' = 'ada'")
          .doesNotContain("hunter");
    }
    Probe.GIVEN.clear();
    cluster.setSecret("hunter3");
    assertThat(session.rows("EXPLAIN JSON_EXECUTION_PLAN " + COPY).get(0)).doesNotContain("hunter");
    assertThat(Probe.take("password")).containsExactly("hunter3");
  }

  @Test
  void browsingNeedsOnlyReadAndAJobNeedsSecrets() {
    Service.sql(
        name, "CREATE DATABASE d WITH ('password' = 'hunter4'); CREATE VIEW v AS SELECT n FROM t");
    Session session =
        cluster
            .sessionWith("read")
            .run("DESCRIBE t", "DESCRIBE v", "SHOW CREATE VIEW v", "USE d", "USE `default`");
    assertRefused(session, "EXPLAIN " + COPY, "needs the right 'secrets'");
  }

  @Test
  void aDatabaseAndAPartitionAreMaskedToo() throws Exception {
    String secret = " WITH ('password' = 'hunter4')";
    Service.sql(
        name,
        "CREATE DATABASE d"
            + secret
            + "; CREATE TABLE d.p (n INT, m INT) PARTITIONED BY (m); ALTER TABLE d.p ADD PARTITION (m = 1)"
            + secret);
    Catalog catalog = Service.open(name);
    assertThat(
            List.of(
                catalog.getDatabase("d").getProperties(),
                catalog
                    .getPartition(
                        new ObjectPath("d", "p"), new CatalogPartitionSpec(Map.of("m", "1")))
                    .getProperties()))
        .containsOnly(Map.of("password", "******"));
  }

  @Test
  void aMaterializedTableGetsItsSecret() {
    Service.sql(
        name,
        "CREATE MATERIALIZED TABLE m WITH ('connector' = 'probe', 'password' = 'hunter4') FRESHNESS = INTERVAL '1' HOUR AS SELECT 1 AS n");
    cluster.session().run("EXPLAIN INSERT INTO m SELECT * FROM m");
    assertThat(Probe.take("password")).containsExactly("hunter4");
  }

  @Test
  void thePastGetsItsOwnAddressAndTodaysNamedSecret() {
    Instant before = Service.now();
    Service.sql(name, "DROP TABLE t");
    cluster.setSecret("hunter3");
    cluster.session().run("EXPLAIN SELECT * FROM t" + JobsIT.asOf(before));
    cluster
        .session("annalog.as-of", before.toString())
        .run("EXPLAIN " + COPY, "CREATE TEMPORARY TABLE c LIKE t", "EXPLAIN SELECT * FROM c");
    assertThat(Probe.GIVEN)
        .isNotEmpty()
        .containsOnly(Map.of("connector", "probe", "url", URL, "password", "hunter3"));
  }

  @Test
  void anErrorMasksWhatAConnectorPrints() {
    Service.sql(name, "ALTER TABLE t SET ('url' = 'probe://broken.invalid?password=hunter1')");
    assertRefused(
        cluster.session(), "SELECT * FROM t", "url=probe://broken.invalid?password=******");
    Service.sql(name, "ALTER TABLE t SET ('misspelt' = 'x')");
    assertRefused(
        cluster.session(), "INSERT INTO t VALUES (1)", "Unsupported options found for 'probe'");
  }

  @Test
  void aQueryWithASecretRunsOnlyForOneWhoMaySeeIt() {
    Service.sql(
        name,
        "CREATE VIEW v AS SELECT '"
            + cluster.reference
            + "' AS s; CREATE VIEW stars AS SELECT '******' AS s");
    Session session = cluster.session().run("DESCRIBE v", "EXPLAIN SELECT * FROM stars");
    assertRefused(session, "SELECT * FROM v", "This query holds a secret");
    Session own = cluster.sessionWith("secrets");
    assertThat(own.rows("SELECT * FROM v")).containsExactly("hunter2");
    assertThat(own.rows("SHOW CREATE VIEW v").get(0)).contains(cluster.reference);
  }

  @Test
  void noConnectorGetsAnnalogsOptions() throws IOException {
    String labelled = " (n INT) WITH ('connector' = 'probe', 'annalog.tags' = 'pii')";
    Session session =
        cluster
            .sessionWith("write")
            .run(
                "CREATE TABLE labelled" + labelled,
                "CREATE TEMPORARY TABLE passing" + labelled,
                "CREATE TEMPORARY TABLE copied LIKE labelled",
                "EXPLAIN INSERT INTO passing SELECT * FROM copied");
    session.run(
        executing(
            session
                .flink
                .compilePlanSql("INSERT INTO labelled SELECT * FROM labelled")
                .asJsonString()));
    assertThat(Probe.GIVEN).isNotEmpty().containsOnly(Map.of("connector", "probe"));
  }
}
