package io.annalog.flink;

import io.annalog.flink.http.Reply;
import io.annalog.flink.http.Route;
import io.annalog.flink.json.Json;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.table.catalog.ObjectPath;
import org.apache.flink.table.catalog.exceptions.TableNotExistException;

/** Reads a table, and in the same request what Flink's planner will ask of that table next. */
final class TableReader {
  private final RemoteCatalog remote;
  private final ObjectPath path;
  private final Route table;
  private final Route statistics;
  private final Route columnStatistics;

  TableReader(RemoteCatalog remote, ObjectPath path) {
    this.remote = remote;
    this.path = path;
    this.table = remote.pinned(remote.table(path));
    this.statistics = table.at(StatisticsCalls.STATISTICS);
    this.columnStatistics = table.at(StatisticsCalls.COLUMN_STATISTICS);
  }

  Reply read() {
    return remote.plannerReads.read(
        table, () -> PlannerReads.wantsStatistics() ? withStatistics() : alone());
  }

  /** The planner then asks about the present table, which this read does not tell. */
  Reply readAt(long timestamp) {
    List.of(table, statistics, columnStatistics).forEach(remote.plannerReads::forget);
    remote.notePlanning();
    return remote.readAt(timestamp, remote.table(path));
  }

  private Reply alone() {
    List.of(statistics, columnStatistics).forEach(remote.plannerReads::forget);
    remote.notePlanning();
    return remote.client.asSession().get(table);
  }

  /** Whatever else goes wrong is left to the table's own route, with its retries and its words. */
  private Reply withStatistics() {
    List<JsonNode> reads = new ArrayList<>();
    for (String type : List.of("GetTable", "GetStatistics", "GetColumnStatistics")) {
      reads.add(Json.object("type", type, "path", remote.pathOf(path)));
    }
    if (remote.reportsRuns()) {
      reads.add(Json.object("type", "GetRevision"));
    }
    List<Reply> replies = remote.readAll(reads);
    if (replies.size() < reads.size() || !isFinal(replies.get(0))) {
      return alone();
    }
    keepIfAccepted(statistics, replies.get(1));
    keepIfAccepted(columnStatistics, replies.get(2));
    if (reads.size() > 3) {
      remote.notePlanning(replies.get(3));
    }
    return replies.get(0);
  }

  private void keepIfAccepted(Route route, Reply reply) {
    if (reply.isRefusal()) {
      remote.plannerReads.forget(route);
    } else {
      remote.plannerReads.keep(route, reply);
    }
  }

  private static boolean isFinal(Reply table) {
    return !table.isRefusal() || table.is(TableNotExistException.class);
  }
}
