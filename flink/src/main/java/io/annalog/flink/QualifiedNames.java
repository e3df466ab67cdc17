package io.annalog.flink;

import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.flink.table.utils.EncodingUtils;

/**
 * A view's expanded query names its tables with their catalog. Where a job knows that catalog by
 * another name than the service does, the names must be translated, or a view in a pinned catalog
 * would read the present.
 */
final class QualifiedNames {
  private static final String NAME = "`(?:[^`]++|``)*+`";
  private static final String STRING = "'(?:[^']++|'')*+'";

  /** Strings and shorter names match too, only so that nothing inside them is taken for a name. */
  private static final Pattern TOKEN =
      Pattern.compile(String.format("(%1$s)\\.(%1$s)(?:\\.%1$s)++|%1$s|%2$s", NAME, STRING));

  private QualifiedNames() {}

  /**
   * {@code databases} tell a table's name from a field of a row in a table that is named like the
   * catalog.
   */
  static String replaceCatalog(String query, String from, String to, List<String> databases) {
    Set<String> quoted =
        databases.stream().map(EncodingUtils::escapeIdentifier).collect(Collectors.toSet());
    String catalog = EncodingUtils.escapeIdentifier(from);
    return TOKEN
        .matcher(query)
        .replaceAll(
            token -> {
              boolean isInCatalog =
                  catalog.equals(token.group(1)) && quoted.contains(token.group(2));
              String text = token.group();
              return Matcher.quoteReplacement(
                  isInCatalog
                      ? EncodingUtils.escapeIdentifier(to) + text.substring(catalog.length())
                      : text);
            });
  }
}
