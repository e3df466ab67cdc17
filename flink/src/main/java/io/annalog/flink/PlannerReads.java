package io.annalog.flink;

import io.annalog.flink.http.Reply;
import io.annalog.flink.http.Route;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Answers the reads that Flink's planner repeats within a statement. Flink does not say when a
 * statement begins, so a read is sent unless its own call stack proves that it is a repetition.
 * Each read that is sent replaces what was kept, so no repetition gets an earlier statement's
 * answer. Two places in Flink 1.20 to 2.3 give that proof:
 *
 * <ul>
 *   <li>{@code getRelOptTable} looks up a table that the validator has just resolved on this
 *       thread, and for a view it resolves the view's query as the validator did.
 *   <li>{@code extractTableStats} asks for the statistics of the table that its caller has just
 *       read from the same catalog.
 * </ul>
 *
 * <p>A Flink that names these differently only makes more requests.
 */
final class PlannerReads {
  private static final String VALIDATION = "SqlValidatorImpl";
  private static final String CONVERSION = "getRelOptTable";
  private static final String TABLE_LOOKUP = "DatabaseCalciteSchema";
  private static final String STATISTICS = "extractTableStats";

  /** Statements that fail before their conversion leave their replies behind. */
  private static final int CAPACITY = 1000;

  private static final ThreadLocal<Kept> KEPT = ThreadLocal.withInitial(Kept::new);

  /** Whether Flink will ask for the statistics of the table that it is reading. */
  static boolean wantsStatistics() {
    return CallStack.includes(TABLE_LOOKUP);
  }

  /** {@code send} makes the request, unless this read is a repetition. */
  Reply read(Route route, Supplier<Reply> send) {
    String step = CallStack.outermost(VALIDATION, CONVERSION, TABLE_LOOKUP).orElse(null);
    if (step == null) {
      return send.get();
    }
    if (KEPT.get().isConverting && !step.equals(CONVERSION)) {
      KEPT.remove();
    }
    KEPT.get().isConverting = step.equals(CONVERSION);

    Reply kept = KEPT.get().replies.get(keyOf(route));
    if (kept != null && CallStack.includes(CONVERSION, STATISTICS)) {
      return kept.copy();
    }
    forget(route);
    Reply reply = send.get();
    keep(route, reply);
    return reply;
  }

  void keep(Route route, Reply reply) {
    Map<List<Object>, Reply> replies = KEPT.get().replies;
    if (replies.size() >= CAPACITY) {
      replies.clear();
    }
    replies.put(keyOf(route), reply.copy());
  }

  void forget(Route route) {
    KEPT.get().replies.remove(keyOf(route));
  }

  /** Each catalog of each session has its own instance, and a gateway's sessions share threads. */
  private List<Object> keyOf(Route route) {
    return List.of(this, route.pathAndQuery());
  }

  private static final class Kept {
    final Map<List<Object>, Reply> replies = new HashMap<>();
    boolean isConverting;
  }
}
