package io.annalog.flink.http;

import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.catalog.exceptions.CatalogException;

/**
 * Where the service is, and how to talk to it. The catalog, the store and the listener share these
 * options.
 */
public final class Connection {
  public static final ConfigOption<String> URL =
      ConfigOptions.key("url").stringType().noDefaultValue();
  static final ConfigOption<String> TOKEN =
      ConfigOptions.key("token").stringType().noDefaultValue();
  static final ConfigOption<String> TOKEN_FILE =
      ConfigOptions.key("token-file").stringType().noDefaultValue();
  static final ConfigOption<Duration> CONNECT_TIMEOUT =
      ConfigOptions.key("connect-timeout").durationType().defaultValue(Duration.ofSeconds(5));
  static final ConfigOption<Duration> REQUEST_TIMEOUT =
      ConfigOptions.key("request-timeout").durationType().defaultValue(Duration.ofSeconds(30));
  static final ConfigOption<Integer> MAX_RETRIES =
      ConfigOptions.key("max-retries").intType().defaultValue(4);

  public static final Set<ConfigOption<?>> OPTIONS =
      Set.of(URL, TOKEN, TOKEN_FILE, CONNECT_TIMEOUT, REQUEST_TIMEOUT, MAX_RETRIES);

  public static final Set<String> CREDENTIALS = Set.of(TOKEN.key(), TOKEN_FILE.key());

  final String url;
  final Duration connectTimeout;
  final Duration requestTimeout;
  final int maxRetries;
  private final String token;
  private final String tokenFile;

  public Connection(Map<String, String> given) {
    Configuration options = Configuration.fromMap(given);
    url = checkedUrl(options.get(URL));
    connectTimeout = positive(options, CONNECT_TIMEOUT);
    requestTimeout = positive(options, REQUEST_TIMEOUT);
    maxRetries = options.get(MAX_RETRIES);
    token = options.get(TOKEN);
    tokenFile = options.get(TOKEN_FILE);
    if (maxRetries < 0) {
      throw new ValidationException("The option 'max-retries' cannot be negative.");
    }
    if (token != null && tokenFile != null) {
      throw new ValidationException("Give Annalog either 'token' or 'token-file', not both.");
    }
  }

  /** A file is read each time, so that its token can be rotated under a running gateway. */
  Optional<String> token() {
    Optional<String> found =
        Optional.ofNullable(tokenFile == null ? token : readTokenFile()).map(String::strip);
    // The JDK would refuse such a header too, but with the token in its message.
    if (found.isPresent() && !found.get().matches("[ -~]+")) {
      throw new CatalogException(
          "The token for Annalog at " + url + " must be one line of printable ASCII.");
    }
    return found;
  }

  private String readTokenFile() {
    try {
      return Files.readString(Path.of(tokenFile));
    } catch (IOException e) {
      throw new CatalogException(
          "Cannot read the 'token-file' for Annalog at " + url + ": " + e, e);
    }
  }

  private static Duration positive(Configuration options, ConfigOption<Duration> option) {
    Duration duration = options.get(option);
    if (duration.isZero()) {
      throw new ValidationException("The option '" + option.key() + "' must be above 0.");
    }
    return duration;
  }

  private static String checkedUrl(String url) {
    if (url == null || !isPlainHttpUrl(url)) {
      throw new ValidationException(
          "Annalog needs the option 'url', such as 'http://127.0.0.1:8470', with no user, query or fragment in it.");
    }
    return url.replaceAll("/+$", "");
  }

  private static boolean isPlainHttpUrl(String url) {
    try {
      return url.matches("(?i)https?://[^@?#]+") && new URI(url).getHost() != null;
    } catch (URISyntaxException e) {
      return false;
    }
  }
}
