package io.annalog.flink;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/**
 * A table {@code t} with a sealed and a named secret. EXPLAIN makes a source or sink as a job does.
 */
abstract class WithSecretTable {
  static final String URL = "probe://db.invalid?password=hunter1";
  static final String COPY = "INSERT INTO t SELECT * FROM t";

  final Cluster cluster = new Cluster();
  final String name = cluster.name;
  final String referring =
      " (n INT) WITH ('connector' = 'probe', 'password' = '" + cluster.reference + "')";

  @TempDir Path folder;

  @BeforeEach
  void define() {
    Service.sql(
        name,
        String.format(
            "CREATE TABLE t (n INT) WITH ('connector' = 'probe', 'url' = '%s', 'password' = '%s', 'annalog.owner' = 'ada')",
            URL, cluster.reference));
  }

  final String executing(String plan) throws IOException {
    return "EXECUTE PLAN '"
        + Files.writeString(folder.resolve(Service.newName()), plan).toUri()
        + "'";
  }
}
