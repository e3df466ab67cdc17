package io.annalog.flink;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.flink.api.common.serialization.DeserializationSchema;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.table.connector.format.DecodingFormat;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.factories.DeserializationFormatFactory;
import org.apache.flink.table.factories.DynamicTableFactory;
import org.apache.flink.table.factories.FactoryUtil;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.logical.LogicalType;

/**
 * Flink's formats for a Schema Registry derive TIME(6) and TIMESTAMP(6) from Avro's microseconds,
 * and then refuse those types. This format has them read plain numbers, and converts those.
 */
public final class MicrosecondsFormatFactory extends PluginFactory
    implements DeserializationFormatFactory {
  private static final ConfigOption<String> FORMAT =
      ConfigOptions.key("format").stringType().noDefaultValue();
  private static final ConfigOption<Map<String, String>> OPTIONS =
      ConfigOptions.key("options").mapType().noDefaultValue();

  private static final List<String> PARTS = List.of("key.", "value.");
  private static final Set<String> FORMATS = Set.of("avro-confluent", "debezium-avro-confluent");
  private static final Pattern MICROSECONDS =
      Pattern.compile("(\"logicalType\"\\s*:\\s*\")(time(?:stamp)?-micros\")");

  static boolean isNeededFor(Map<String, String> table) {
    return PARTS.stream().anyMatch(part -> isNeededFor(table, part));
  }

  /** The options of a source, with this format in front of each that needs it. */
  static Map<String, String> lead(Map<String, String> table) {
    Map<String, String> led = new HashMap<>(table);
    for (String part : PARTS) {
      if (isNeededFor(table, part)) {
        String format = led.put(part + "format", AnnalogCatalogFactory.IDENTIFIER);
        String from = part + format + ".";
        String to = part + Masks.ANNALOG_PREFIX;
        led.put(to + FORMAT.key(), format);
        for (String key : table.keySet()) {
          if (key.startsWith(from)) {
            led.put(to + OPTIONS.key() + "." + key.substring(from.length()), led.remove(key));
          }
        }
      }
    }
    return led;
  }

  @Override
  public Set<ConfigOption<?>> requiredOptions() {
    return Set.of(FORMAT, OPTIONS);
  }

  @Override
  public DecodingFormat<DeserializationSchema<RowData>> createDecodingFormat(
      DynamicTableFactory.Context context, ReadableConfig given) {
    Map<String, String> options = new HashMap<>(given.get(OPTIONS));
    // Avro ignores a logical type that it does not know.
    options.computeIfPresent(
        "schema", (key, schema) -> MICROSECONDS.matcher(schema).replaceAll("$1plain-$2"));
    DecodingFormat<DeserializationSchema<RowData>> plain =
        FactoryUtil.discoverFactory(
                context.getClassLoader(), DeserializationFormatFactory.class, given.get(FORMAT))
            .createDecodingFormat(context, Configuration.fromMap(options));
    return new DecodingFormat<>() {
      @Override
      public DeserializationSchema<RowData> createRuntimeDecoder(
          DynamicTableSource.Context source, DataType row) {
        LogicalType type = row.getLogicalType();
        return new MicrosecondsDecoder(
            plain.createRuntimeDecoder(source, DataTypes.of(MicrosecondsDecoder.asNumbers(type))),
            type,
            source.createTypeInformation(row));
      }

      @Override
      public ChangelogMode getChangelogMode() {
        return plain.getChangelogMode();
      }
    };
  }

  private static boolean isNeededFor(Map<String, String> table, String part) {
    String format = table.getOrDefault(part + "format", "");
    return FORMATS.contains(format)
        && MICROSECONDS.matcher(table.getOrDefault(part + format + ".schema", "")).find();
  }
}
