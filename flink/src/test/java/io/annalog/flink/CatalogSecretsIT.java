package io.annalog.flink;

import static io.annalog.flink.Cluster.OWN_TOKEN;
import static io.annalog.flink.Cluster.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

/** Secrets in the descriptors of catalogs of other types. */
class CatalogSecretsIT extends WithSecretTable {
  @Test
  void aStoredCatalogOpensWithANamedSecretAndShowsItNowhere() {
    String other = name + "_pg";
    String table = other + ".d.t";
    cluster
        .sessionWith("write", "secrets")
        .run(
            String.format(
                "CREATE CATALOG %s WITH ('type' = 'annalog', 'annalog.type' = 'probe', 'url' = '%s', 'password' = '%s', 'annalog.owner' = 'ada')",
                other, URL, cluster.reference));
    assertThat(Probe.take("password")).containsExactly("hunter2");
    cluster.setSecret("hunter3");

    Session session = cluster.session();
    for (String statement :
        List.of(
            "SHOW CREATE CATALOG " + other,
            "DESCRIBE CATALOG EXTENDED " + other,
            "SHOW CREATE TABLE " + table)) {
      assertThat(session.rows(statement).toString())
          .contains("password=******")
          .doesNotContain("hunter", "annalog.type");
    }
    session.run(
        "CREATE TEMPORARY TABLE c LIKE " + table, "EXPLAIN INSERT INTO c SELECT * FROM " + table);
    String hinted = "EXPLAIN SELECT * FROM " + table + " /*+ OPTIONS('url' = 'elsewhere') */";
    assertRefused(session, hinted, OWN_TOKEN);
    assertRefused(session, "ALTER CATALOG " + other + " SET ('url' = 'elsewhere')", OWN_TOKEN);
    assertThat(Probe.GIVEN)
        .isNotEmpty()
        .allSatisfy(
            options ->
                assertThat(options).containsEntry("url", URL).containsEntry("password", "hunter3"));

    Probe.GIVEN.clear();
    cluster
        .sessionWith("write", "secrets")
        .run(hinted, "ALTER CATALOG " + other + " SET ('url' = 'moved')");
    assertThat(Probe.take("password")).containsExactly("hunter3");
    assertThat(session.rows("SHOW CREATE CATALOG " + other).get(0))
        .contains("'moved'", cluster.reference);
  }

  @Test
  void anOpenCatalogFollowsARotation() {
    String other = storeProbeCatalog();
    Session session = cluster.session().run("CREATE TEMPORARY TABLE c LIKE " + other + ".d.t");
    for (String table : List.of(other + ".d.t", "c")) {
      String rotated = "hunter" + Service.newName();
      cluster.setSecret(rotated);
      Probe.GIVEN.clear();
      session.run("EXPLAIN SELECT * FROM " + table);
      assertThat(Probe.take("password")).containsExactly(rotated);
    }

    String revoked = "hunter" + Service.newName();
    String listing = "SHOW TABLES FROM " + other + ".d";
    cluster.setSecret(revoked);
    ProbeCatalogFactory.REVOKED.add(revoked);
    session.run("EXPLAIN SELECT * FROM c");
    assertRefused(session, listing, "Cannot log in with ******");
    cluster.setSecret("hunter3");
    assertThat(session.rows(listing)).containsExactly("t");
  }

  @Test
  void anOpenCatalogOutlivesAChangeToItsDescriptor() {
    String other = storeProbeCatalog();
    String query = "EXPLAIN SELECT * FROM " + other + ".d.t";
    Session session = cluster.session().run(query);
    cluster
        .sessionWith("write", "secrets")
        .run("ALTER CATALOG " + other + " SET ('url' = 'moved')");
    Probe.GIVEN.clear();
    session.run(query);
    assertThat(Probe.take("url")).containsExactly("lazy");
  }

  @Test
  void aCopyOfAnotherCatalogsTableKeepsTheReference() {
    String copy = "CREATE TABLE kept LIKE " + storeProbeCatalog() + ".d.t";
    assertRefused(cluster.session(), copy, OWN_TOKEN);
    cluster.sessionWith("write", "secrets").run(copy);
    assertThat(Service.sql(name, "SHOW CREATE TABLE kept").get(0).get(0))
        .contains("'connector' = 'probe'", cluster.reference);

    cluster.setSecret("hunter3");
    Probe.GIVEN.clear();
    cluster.session().run("EXPLAIN SELECT * FROM kept");
    assertThat(Probe.take("password")).containsExactly("hunter3");
  }

  @Test
  void aNewCatalogWithANamedSecretIsRefusedWithTheReason() {
    String create =
        "CREATE CATALOG "
            + name
            + "_pg WITH (%s, 'url' = '%s', 'password' = '"
            + cluster.reference
            + "')";
    assertRefused(
        cluster.session(),
        String.format(create, "'type' = 'probe'", "jdbc:none:"),
        "'annalog.type'");
    assertRefused(
        cluster.sessionWith("write", "secrets"),
        String.format(create, "'type' = 'probe'", "lazy"),
        "'annalog.type'");
    assertRefused(
        cluster.session(),
        String.format(create, "'type' = 'annalog', 'annalog.type' = 'probe'", "lazy"),
        OWN_TOKEN);
  }

  private String storeProbeCatalog() {
    String other = name + "_pg";
    cluster
        .sessionWith("write", "secrets")
        .run(
            String.format(
                "CREATE CATALOG %s WITH ('type' = 'annalog', 'annalog.type' = 'probe', 'url' = 'lazy', 'password' = '%s')",
                other, cluster.reference));
    return other;
  }
}
