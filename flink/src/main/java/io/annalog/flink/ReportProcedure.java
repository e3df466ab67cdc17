package io.annalog.flink;

import org.apache.flink.table.catalog.ObjectPath;
import org.apache.flink.table.procedure.ProcedureContext;
import org.apache.flink.table.procedures.Procedure;

/** {@code CALL shop.sys.report_catalog('lake')}, where {@code shop} is any Annalog catalog. */
public final class ReportProcedure implements Procedure {
  static final ObjectPath PATH = new ObjectPath("sys", "report_catalog");

  private final SessionSettings settings;
  private final ClassLoader loader;

  ReportProcedure(SessionSettings settings, ClassLoader loader) {
    this.settings = settings;
    this.loader = loader;
  }

  public String[] call(ProcedureContext context, String catalog) {
    LakeReporter reporter = new LakeReporter(settings, loader, catalog);
    reporter.probe().orThrow();
    return reporter.reportAll().toArray(String[]::new);
  }
}
