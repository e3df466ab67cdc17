package io.annalog.flink;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a connector must not get as the server shows it: masks, references and Annalog's own
 * options.
 */
final class Masks {
  private static final String MASK = "******";
  static final String ANNALOG_PREFIX = "annalog.";
  static final String REFERENCE = "${secret:";
  private static final Pattern HIDDEN = Pattern.compile("\\*{6}|\\$\\{secret:[^}]*}");

  private static final int LONGEST_WORD = 8;

  private Masks() {}

  /**
   * Whether a value, as it is read masked, may stand for a secret. Only the server can tell for
   * sure.
   */
  static boolean hides(String value) {
    return value.contains(MASK) || value.contains(REFERENCE);
  }

  static boolean referToAny(Map<String, String> options) {
    return options.values().stream().anyMatch(value -> value.contains(REFERENCE));
  }

  static boolean maskAny(Map<String, String> options) {
    return options.values().stream().anyMatch(value -> value.contains(MASK));
  }

  static boolean hideAny(Map<String, String> options) {
    return options.values().stream().anyMatch(Masks::hides);
  }

  static boolean isAnnalogOption(String key) {
    return key.startsWith(ANNALOG_PREFIX);
  }

  static boolean fitConnector(Map<String, String> options) {
    return !hideAny(options)
        && options.keySet().stream().noneMatch(Masks::isAnnalogOption)
        && !MicrosecondsFormatFactory.isNeededFor(options);
  }

  static Map<String, String> withoutAnnalogOptions(Map<String, String> options) {
    Map<String, String> others = new LinkedHashMap<>(options);
    others.keySet().removeIf(Masks::isAnnalogOption);
    return others;
  }

  /** The texts that stand in {@code revealed} for the masks and references, the longest first. */
  static List<String> secretsIn(Map<String, String> masked, Map<String, String> revealed) {
    return revealed.entrySet().stream()
        .filter(option -> !option.getValue().equals(masked.get(option.getKey())))
        .flatMap(option -> secretsIn(masked.getOrDefault(option.getKey(), MASK), option.getValue()))
        .filter(secret -> !secret.isEmpty())
        .sorted(Comparator.comparingInt(String::length).reversed())
        .collect(Collectors.toList());
  }

  private static Stream<String> secretsIn(String masked, String revealed) {
    String shape =
        Arrays.stream(HIDDEN.split(masked, -1))
            .map(Pattern::quote)
            .collect(Collectors.joining("(.*?)"));
    Matcher parts = Pattern.compile(shape, Pattern.DOTALL).matcher(revealed);
    return parts.matches()
        ? IntStream.rangeClosed(1, parts.groupCount()).mapToObj(parts::group)
        : Stream.of(revealed);
  }

  /** A short secret inside a longer word is left, since a mask there would tell what it is. */
  static String apply(String text, List<String> secrets) {
    String masked = text;
    for (String secret : secrets) {
      String alone = "(?<!\\p{Alnum})" + Pattern.quote(secret) + "(?!\\p{Alnum})";
      masked =
          secret.length() > LONGEST_WORD
              ? masked.replace(secret, MASK)
              : masked.replaceAll(alone, MASK);
    }
    return masked;
  }
}
