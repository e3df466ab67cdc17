package io.annalog.flink;

import io.annalog.flink.http.Reply;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongFunction;
import org.apache.flink.table.catalog.ObjectPath;
import org.apache.flink.table.catalog.exceptions.TableNotExistException;
import org.apache.flink.table.catalog.exceptions.TableNotPartitionedException;

/**
 * After it reads a table's past, Flink's planner asks for that table's statistics and partitions
 * with no time, and fails the query if there is no such table now. So this remembers when each
 * table was last read as of.
 */
final class PastReads {
  /** A session can last for months, and only the query that is being planned needs its entries. */
  private static final int CAPACITY = 1000;

  private final Map<ObjectPath, Long> timestamps = new LinkedHashMap<>();

  synchronized void remember(ObjectPath path, long timestamp) {
    timestamps.remove(path);
    timestamps.put(path, timestamp);
    if (timestamps.size() > CAPACITY) {
      timestamps.remove(timestamps.keySet().iterator().next());
    }
  }

  /** The present's reply, unless that is a refusal which the table's past can answer. */
  Reply ifGone(ObjectPath path, Reply present, LongFunction<Reply> past) {
    boolean isGone =
        present.is(TableNotExistException.class) || present.is(TableNotPartitionedException.class);
    Long timestamp = isGone ? recall(path) : null;
    return timestamp == null ? present : past.apply(timestamp);
  }

  private synchronized Long recall(ObjectPath path) {
    return timestamps.get(path);
  }
}
