package io.annalog.flink;

import io.annalog.flink.http.Connection;
import io.annalog.flink.json.FlinkFeatures;
import io.annalog.flink.json.SchemaReader;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.catalog.Catalog;
import org.apache.flink.table.factories.CatalogFactory;
import org.apache.flink.table.factories.FactoryUtil;

/** {@code CREATE CATALOG lake WITH ('type' = 'annalog', 'url' = '…')}. */
public final class AnnalogCatalogFactory implements CatalogFactory {
  static final String IDENTIFIER = "annalog";

  static final ConfigOption<String> CATALOG =
      ConfigOptions.key("catalog").stringType().noDefaultValue();
  static final ConfigOption<String> DEFAULT_DATABASE =
      ConfigOptions.key("default-database").stringType().noDefaultValue();
  static final ConfigOption<String> AS_OF =
      ConfigOptions.key("as-of").stringType().noDefaultValue();
  static final ConfigOption<Boolean> LOWER_CASE_NAMES =
      ConfigOptions.key("lower-case-names").booleanType().defaultValue(false);

  @Override
  public String factoryIdentifier() {
    return IDENTIFIER;
  }

  @Override
  public Set<ConfigOption<?>> requiredOptions() {
    return Set.of();
  }

  @Override
  public Set<ConfigOption<?>> optionalOptions() {
    Set<ConfigOption<?>> options = new HashSet<>(Connection.OPTIONS);
    options.addAll(List.of(CATALOG, DEFAULT_DATABASE, AS_OF, LOWER_CASE_NAMES));
    return options;
  }

  @Override
  public Catalog createCatalog(Context context) {
    SessionSettings settings =
        SessionSettings.join(context.getConfiguration(), context.getClassLoader());
    if (context.getOptions().containsKey(Detour.TYPE.realKey)) {
      return ForeignCatalog.create(context, settings);
    }
    if (Masks.referToAny(context.getOptions())) {
      throw new ValidationException(ReferenceGuard.ADVICE);
    }
    FactoryUtil.CatalogFactoryHelper helper = FactoryUtil.createCatalogFactoryHelper(this, context);
    helper.validateExcept(Masks.ANNALOG_PREFIX);
    SessionClient client = new SessionClient(settings, context.getOptions());
    return catalogOf(context, new RemoteCatalog(context.getName(), helper.getOptions(), client));
  }

  static Catalog catalogOf(Context context, RemoteCatalog remote) {
    String name = context.getName();
    SchemaReader schemas = new SchemaReader(context.getClassLoader());
    boolean hasListeners = !DetourListenerFactory.listenersOf(context.getConfiguration()).isEmpty();
    if (FlinkFeatures.MODELS) {
      return hasListeners
          ? AnnalogCatalogWithModels.of(name, remote, schemas)
          : AnnalogCatalogWithTemporaries.of(name, remote, schemas);
    }
    Catalog catalog = new AnnalogCatalog(name, remote, schemas);
    return hasListeners ? catalog : new TemporaryDetours(remote.client).addTo(catalog);
  }
}
