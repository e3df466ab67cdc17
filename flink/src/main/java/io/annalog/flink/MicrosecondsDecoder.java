package io.annalog.flink;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.api.common.serialization.DeserializationSchema;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.table.data.GenericArrayData;
import org.apache.flink.table.data.GenericMapData;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.MapData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.types.logical.BigIntType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.TimeType;
import org.apache.flink.table.types.logical.TimestampType;
import org.apache.flink.table.types.logical.utils.LogicalTypeDuplicator;
import org.apache.flink.util.Collector;

/** Turns the numbers in the rows of Flink's Avro decoder into times and timestamps. */
final class MicrosecondsDecoder implements DeserializationSchema<RowData> {
  private static final long serialVersionUID = 1L;
  private static final int MILLISECOND_DIGITS = 3;

  private final DeserializationSchema<RowData> plain;
  private final LogicalType rowType;
  private final TypeInformation<RowData> produced;

  MicrosecondsDecoder(
      DeserializationSchema<RowData> plain,
      LogicalType rowType,
      TypeInformation<RowData> produced) {
    this.plain = plain;
    this.rowType = rowType;
    this.produced = produced;
  }

  /** With BIGINT for each time and timestamp that has microseconds. */
  static LogicalType asNumbers(LogicalType type) {
    return type.accept(
        new LogicalTypeDuplicator() {
          @Override
          public LogicalType visit(TimeType time) {
            return withPrecision(time, time.getPrecision());
          }

          @Override
          public LogicalType visit(TimestampType timestamp) {
            return withPrecision(timestamp, timestamp.getPrecision());
          }

          private LogicalType withPrecision(LogicalType time, int precision) {
            return precision > MILLISECOND_DIGITS ? new BigIntType(time.isNullable()) : time;
          }
        });
  }

  @Override
  public void open(InitializationContext context) throws Exception {
    plain.open(context);
  }

  @Override
  public RowData deserialize(byte[] message) throws IOException {
    return (RowData) convert(plain.deserialize(message), rowType);
  }

  @Override
  public void deserialize(byte[] message, Collector<RowData> out) throws IOException {
    List<RowData> rows = new ArrayList<>(2);
    plain.deserialize(message, new ListCollector<>(rows));
    rows.forEach(row -> out.collect((RowData) convert(row, rowType)));
  }

  @Override
  public boolean isEndOfStream(RowData next) {
    return false;
  }

  @Override
  public TypeInformation<RowData> getProducedType() {
    return produced;
  }

  private static Object convert(Object value, LogicalType type) {
    if (value == null) {
      return null;
    }
    switch (type.getTypeRoot()) {
      case TIMESTAMP_WITHOUT_TIME_ZONE:
        return value instanceof Long ? timestampOf((Long) value) : value;
      case TIME_WITHOUT_TIME_ZONE:
        // Flink keeps a time of day in milliseconds, whatever its precision.
        return value instanceof Long ? Integer.valueOf((int) ((Long) value / 1000)) : value;
      case ROW:
        return convertRow((GenericRowData) value, type.getChildren());
      case ARRAY:
        return new GenericArrayData(convertEach(value, type.getChildren().get(0)));
      case MAP:
        return convertMap((MapData) value, type.getChildren().get(1));
      default:
        return value;
    }
  }

  private static TimestampData timestampOf(long micros) {
    return TimestampData.fromEpochMillis(
        Math.floorDiv(micros, 1000), Math.floorMod(micros, 1000) * 1000);
  }

  private static RowData convertRow(GenericRowData row, List<LogicalType> fields) {
    for (int index = 0; index < fields.size(); index++) {
      row.setField(index, convert(row.getField(index), fields.get(index)));
    }
    return row;
  }

  private static MapData convertMap(MapData map, LogicalType valueType) {
    Object[] keys = ((GenericArrayData) map.keyArray()).toObjectArray();
    Object[] values = convertEach(map.valueArray(), valueType);
    Map<Object, Object> converted = new HashMap<>();
    for (int index = 0; index < keys.length; index++) {
      converted.put(keys[index], values[index]);
    }
    return new GenericMapData(converted);
  }

  private static Object[] convertEach(Object array, LogicalType type) {
    Object[] elements = ((GenericArrayData) array).toObjectArray();
    Object[] converted = new Object[elements.length];
    for (int index = 0; index < elements.length; index++) {
      converted[index] = convert(elements[index], type);
    }
    return converted;
  }
}
