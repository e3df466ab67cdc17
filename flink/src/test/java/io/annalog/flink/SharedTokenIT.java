package io.annalog.flink;

import static io.annalog.flink.Cluster.OWN_TOKEN;
import static io.annalog.flink.Cluster.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What the cluster's token may do with a secret, and what takes a token of one's own. */
class SharedTokenIT extends WithSecretTable {
  @Test
  void theClustersTokenSendsASecretNowhereElse() {
    Session session =
        cluster
            .session()
            .run(
                "CREATE TABLE plain (n INT) WITH ('connector' = 'probe')",
                "CREATE DATABASE scratch",
                "CREATE TEMPORARY TABLE moved WITH ('proxy' = 'elsewhere') LIKE t",
                "CREATE TEMPORARY TABLE mine" + referring,
                "CREATE TEMPORARY TABLE printed (n INT) WITH ('connector' = 'print', 'print-identifier' = '"
                    + cluster.reference
                    + "')");
    for (String statement :
        List.of(
            "SELECT * FROM t /*+ OPTIONS('proxy' = 'elsewhere') */",
            "INSERT INTO t /*+ OPTIONS('url' = 'elsewhere') */ VALUES (1)",
            "SELECT * FROM plain /*+ OPTIONS('password' = '" + cluster.reference + "') */",
            "SELECT * FROM moved",
            "SELECT * FROM mine",
            "INSERT INTO printed VALUES (1)",
            "ALTER TABLE t SET ('url' = 'elsewhere')",
            "ALTER TABLE t RESET ('url')",
            "CREATE TABLE u" + referring,
            "CREATE TABLE u WITH ('connector' = 'probe', 'password' = '"
                + cluster.reference
                + "') AS SELECT 1 AS n",
            "CREATE TABLE u WITH ('proxy' = 'elsewhere') LIKE t",
            "CREATE TABLE scratch.u LIKE t")) {
      assertRefused(session, statement, OWN_TOKEN);
    }
    assertThat(Probe.GIVEN).isEmpty();
    session.run("ALTER TABLE t ADD m INT", "ALTER TABLE t SET ('annalog.owner' = 'bob')");
  }

  @Test
  void theClustersTokenFileIsNoTokenOfOnesOwn() throws IOException {
    Path file = Files.writeString(folder.resolve("token"), Service.TOKEN);
    Session session =
        cluster
            .session()
            .run(
                String.format(
                    "CREATE CATALOG %1$s_too WITH ('type' = 'annalog', 'catalog' = '%1$s', 'token-file' = '%2$s')",
                    name, file),
                "USE CATALOG " + name + "_too");
    assertRefused(session, "SELECT * FROM t /*+ OPTIONS('proxy' = 'elsewhere') */", OWN_TOKEN);
  }

  @Test
  void aTokenOfOnesOwnMayWithTheRight() {
    String hinted = "EXPLAIN SELECT * FROM t /*+ OPTIONS('proxy' = 'elsewhere') */";
    assertRefused(cluster.sessionWith("write"), hinted, "which the caller lacks");
    Session session =
        cluster
            .sessionWith("write", "secrets")
            .run(
                hinted,
                "CREATE TABLE u WITH ('proxy' = 'elsewhere') LIKE t",
                "ALTER TABLE u SET ('proxy' = 'another')",
                "EXPLAIN SELECT * FROM u",
                "CREATE TEMPORARY TABLE mine" + referring,
                "CREATE TABLE default_catalog.default_database.kept" + referring,
                "EXPLAIN INSERT INTO mine SELECT * FROM default_catalog.default_database.kept");
    assertThat(Probe.take("password")).containsExactly("hunter2");
    assertThat(session.rows("SHOW CREATE TABLE mine").get(0)).doesNotContain("hunter");

    session.run(
        "CREATE TEMPORARY TABLE pasted (n INT) WITH ('connector' = 'probe', 'password' = '******')");
    assertRefused(session, "SELECT * FROM pasted", "Give the real value");
  }

  @Test
  void aPastedCopyDoesNotBorrowItsSessionsToken() {
    String ddl =
        cluster
            .sessionWith("secrets")
            .run("CREATE TEMPORARY TABLE c WITH ('proxy' = 'elsewhere') LIKE t")
            .rows("SHOW CREATE TABLE c")
            .get(0);
    assertRefused(cluster.session().run(ddl), "SELECT * FROM c", OWN_TOKEN);
  }
}
