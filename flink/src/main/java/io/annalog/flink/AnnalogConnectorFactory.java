package io.annalog.flink;

import java.util.Map;
import java.util.function.BiFunction;
import org.apache.flink.table.catalog.ResolvedCatalogTable;
import org.apache.flink.table.connector.sink.DynamicTableSink;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.factories.DecodingFormatFactory;
import org.apache.flink.table.factories.DynamicTableFactory;
import org.apache.flink.table.factories.DynamicTableSinkFactory;
import org.apache.flink.table.factories.DynamicTableSourceFactory;
import org.apache.flink.table.factories.EncodingFormatFactory;
import org.apache.flink.table.factories.FactoryUtil;
import org.apache.flink.table.factories.FormatFactory;

/**
 * Makes a table's real source or sink, with the secrets put in and Annalog's own options taken out.
 * Flink finds it through a catalog, or as the connector {@code annalog} of a {@link Detour}.
 */
public class AnnalogConnectorFactory extends PluginFactory
    implements DynamicTableSourceFactory, DynamicTableSinkFactory {
  @Override
  public DynamicTableSource createDynamicTableSource(Context context) {
    return connect(
        context,
        DynamicTableSourceFactory.class,
        DecodingFormatFactory.class,
        (table, enrichment) ->
            FactoryUtil.createDynamicTableSource(
                preferred(DynamicTableSourceFactory.class),
                context.getObjectIdentifier(),
                withMicroseconds(table),
                MicrosecondsFormatFactory.lead(enrichment),
                context.getConfiguration(),
                context.getClassLoader(),
                context.isTemporary()));
  }

  @Override
  public DynamicTableSink createDynamicTableSink(Context context) {
    return connect(
        context,
        DynamicTableSinkFactory.class,
        EncodingFormatFactory.class,
        (table, enrichment) ->
            FactoryUtil.createDynamicTableSink(
                preferred(DynamicTableSinkFactory.class),
                context.getObjectIdentifier(),
                table,
                enrichment,
                context.getConfiguration(),
                context.getClassLoader(),
                context.isTemporary()));
  }

  /** Of a table whose options do not tell. */
  Origin originOf(Context context) {
    return throughStore(context.getConfiguration());
  }

  /** Null lets the option {@code connector} choose. */
  <F extends DynamicTableFactory> F preferred(Class<F> kind) {
    return null;
  }

  private static ResolvedCatalogTable withMicroseconds(ResolvedCatalogTable source) {
    Map<String, String> options = source.getOptions();
    return MicrosecondsFormatFactory.isNeededFor(options)
        ? source.copy(MicrosecondsFormatFactory.lead(options))
        : source;
  }

  private <T> T connect(
      Context context,
      Class<? extends DynamicTableFactory> kind,
      Class<? extends FormatFactory> formatKind,
      BiFunction<ResolvedCatalogTable, Map<String, String>, T> create) {
    ResolvedCatalogTable table = context.getCatalogTable();
    Map<String, String> given = Detour.CONNECTOR.remove(table.getOptions());
    Map<String, String> today =
        Masks.withoutAnnalogOptions(Detour.CONNECTOR.remove(context.getEnrichmentOptions()));
    boolean mixes = !today.isEmpty() && (Masks.hideAny(given) || Masks.hideAny(today));
    Map<String, String> options =
        mixes ? Forwarding.apply(given, today, kind, formatKind, context.getClassLoader()) : given;

    Origin todays = Detour.originOf(context.getEnrichmentOptions(), originOf(context));
    Origin origin =
        Masks.withoutAnnalogOptions(options).equals(today)
            ? todays
            : Detour.originOf(table.getOptions(), todays);
    return origin.open(
        options,
        revealed -> create.apply(MaskedTable.unwrap(table, revealed), mixes ? Map.of() : today));
  }
}
