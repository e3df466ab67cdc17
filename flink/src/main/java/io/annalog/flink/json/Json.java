package io.annalog.flink.json;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.ObjectMapper;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.node.ArrayNode;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.node.ObjectNode;

/** Builds and reads the small shapes that every body shares. */
public final class Json {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  private Json() {}

  /**
   * An object of alternating names and values. The API takes no null for "absent", so those are
   * left out.
   */
  public static ObjectNode object(Object... namesAndValues) {
    ObjectNode object = MAPPER.createObjectNode();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      Object value = namesAndValues[i + 1];
      if (value != null) {
        object.set(
            (String) namesAndValues[i],
            value instanceof JsonNode ? (JsonNode) value : MAPPER.valueToTree(value));
      }
    }
    return object;
  }

  /** What catalogs, databases and partitions consist of. */
  public static ObjectNode described(String comment, Map<String, String> options) {
    return object("comment", comment, "options", options);
  }

  public static String comment(JsonNode object) {
    return text(object, "comment");
  }

  public static Map<String, String> options(JsonNode object) {
    return textMap(object.path("options"));
  }

  public static List<String> names(JsonNode items) {
    return list(items, item -> text(item, "name"));
  }

  /** Null when it is absent. */
  public static String text(JsonNode object, String field) {
    return object.path(field).textValue();
  }

  public static Map<String, String> textMap(JsonNode object) {
    Map<String, String> map = new LinkedHashMap<>();
    object.fieldNames().forEachRemaining(key -> map.put(key, text(object, key)));
    return map;
  }

  public static <T> List<T> list(JsonNode array, Function<JsonNode, T> read) {
    List<T> list = new ArrayList<>();
    array.forEach(item -> list.add(read.apply(item)));
    return list;
  }

  static List<String> texts(JsonNode array) {
    return list(array, JsonNode::textValue);
  }

  static <T> ArrayNode array(List<T> items, Function<T, JsonNode> write) {
    ArrayNode array = MAPPER.createArrayNode();
    items.forEach(item -> array.add(write.apply(item)));
    return array;
  }
}
