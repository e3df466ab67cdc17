package io.annalog.flink;

import io.annalog.flink.http.Connection;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.ReadableConfig;

/** Lets a catalog or the listener reach the service as the session's catalog store does. */
final class SessionSettings {
  private static final String STORE_PREFIX = "table.catalog-store.annalog.";

  private SessionSettings() {}

  /**
   * Options that name another server inherit nothing, so the store's token goes only to the store's
   * server.
   */
  static Connection connection(Map<String, String> own, ReadableConfig session) {
    Map<String, String> options = under(STORE_PREFIX, session);
    String url = own.get(Connection.URL.key());
    if (url != null && !url.equals(options.get(Connection.URL.key()))) {
      return new Connection(own);
    }
    if (Connection.CREDENTIALS.stream().anyMatch(own::containsKey)) {
      options.keySet().removeAll(Connection.CREDENTIALS);
    }
    options.putAll(own);
    return new Connection(options);
  }

  static Map<String, String> under(String prefix, ReadableConfig session) {
    Map<String, String> options = new HashMap<>();
    for (ConfigOption<?> option : Connection.OPTIONS) {
      session
          .getOptional(ConfigOptions.key(prefix + option.key()).stringType().noDefaultValue())
          .ifPresent(value -> options.put(option.key(), value));
    }
    return options;
  }
}
