package io.annalog.flink;

import io.annalog.flink.http.Reply;
import io.annalog.flink.json.FlinkFeatures;
import io.annalog.flink.json.Json;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.table.catalog.Catalog;
import org.apache.flink.table.catalog.CatalogBaseTable;
import org.apache.flink.table.catalog.CommonCatalogOptions;
import org.apache.flink.table.catalog.ObjectPath;
import org.apache.flink.table.catalog.exceptions.CatalogException;
import org.apache.flink.table.catalog.exceptions.TableNotExistException;
import org.apache.flink.table.factories.CatalogFactory;
import org.apache.flink.table.factories.DynamicTableFactory;
import org.apache.flink.table.factories.FactoryUtil;

/**
 * A catalog whose descriptor has a {@link Detour}. Such a catalog may copy its password into each
 * of its tables, as a JDBC catalog does, so Flink gets those masked too.
 */
final class ForeignCatalog implements InvocationHandler, Revealer {
  /** These pass no secret on, and other code casts them to their own classes. */
  private static final Set<String> UNWRAPPED =
      Set.of(AnnalogCatalogFactory.IDENTIFIER, "hive", "paimon");

  private final String name;
  private final Map<String, String> descriptor;
  private final SessionClient client;
  private final CatalogFactory.Context context;
  private volatile Login login;

  private ForeignCatalog(
      CatalogFactory.Context context,
      Map<String, String> descriptor,
      Map<String, String> revealed,
      SessionClient client) {
    this.name = context.getName();
    this.descriptor = descriptor;
    this.client = client;
    this.context = context;
    this.login = new Login(revealed);
  }

  /** The options that lead Flink from a descriptor to {@link #create}, if it needs that. */
  static Map<String, String> lead(Map<String, String> descriptor, Long asOf) {
    if (Masks.fitConnector(descriptor) || KafkaCatalogFactory.opens(descriptor)) {
      return descriptor;
    }
    return Detour.TYPE.add(descriptor, asOf == null ? null : Json.object("asOf", asOf));
  }

  /**
   * A person whose own token may only read can still open the catalog, as everyone else on the
   * cluster can.
   */
  static Map<String, String> reveal(
      SessionClient client, String name, Map<String, String> masked, Long asOf) {
    if (!Masks.hideAny(masked)) {
      return masked;
    }
    JsonNode source = Json.object("kind", "catalog", "catalog", name, "asOf", asOf);
    Reply reply = Revealer.ask(client.asSession(), masked, source);
    if (reply.isForbidden() && client.hasOwnToken()) {
      reply = Revealer.ask(client.asCluster(), masked, source);
    }
    return Json.options(reply.orThrow());
  }

  static Catalog create(CatalogFactory.Context context, SessionSettings settings) {
    Map<String, String> options = new HashMap<>(context.getOptions());
    options.put(CommonCatalogOptions.CATALOG_TYPE.key(), AnnalogCatalogFactory.IDENTIFIER);
    Map<String, String> masked = Masks.withoutAnnalogOptions(Detour.TYPE.remove(options));
    JsonNode past = Detour.sourceIn(options);
    String name = context.getName();
    SessionClient client = new SessionClient(settings, Map.of());
    Map<String, String> revealed =
        reveal(client, name, masked, past == null ? null : past.path("asOf").asLong());
    ForeignCatalog foreign = new ForeignCatalog(context, masked, revealed, client);
    if (foreign.login.secrets.isEmpty()
        || UNWRAPPED.contains(masked.get(CommonCatalogOptions.CATALOG_TYPE.key()))) {
      return foreign.login.catalog;
    }
    // A proxy also passes on the calls that a newer Flink adds.
    Catalog proxy =
        (Catalog)
            Proxy.newProxyInstance(
                Catalog.class.getClassLoader(), new Class<?>[] {Catalog.class}, foreign);
    return FlinkFeatures.IS_2_0 ? ForwardingCatalog.of(name, proxy) : proxy;
  }

  @Override
  public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    switch (method.getName()) {
      case "equals":
        return proxy == arguments[0];
      case "getFactory":
        return Optional.of(new Connectors());
      case "getTable":
        CatalogBaseTable table = (CatalogBaseTable) call(method, arguments);
        return MaskedTable.of(table, mask(table.getOptions()), originOf((ObjectPath) arguments[0]));
      default:
        return call(method, arguments);
    }
  }

  /**
   * Options other than the table's own could send the secret elsewhere, so the server must let this
   * session see it.
   */
  @Override
  public Map<String, String> reveal(Map<String, String> options, JsonNode source) {
    followRotation();
    Map<String, String> real = optionsAt(source);
    Map<String, String> masked = mask(real);
    Map<String, String> kept = new HashMap<>(real);
    kept.keySet().removeIf(key -> !masked.get(key).equals(options.get(key)));
    if (options.equals(masked)) {
      return kept;
    }
    if (!kept.equals(mask(kept))) {
      client.asSession().get(AnnalogCatalogStore.descriptor(name).revealingSecrets()).orThrow();
    }
    Map<String, String> others = new HashMap<>(options);
    others.keySet().removeAll(kept.keySet());
    kept.putAll(Masks.hideAny(others) ? Revealer.of(client).reveal(others, null) : others);
    return kept;
  }

  private Map<String, String> optionsAt(JsonNode source) {
    try {
      return source == null
          ? Map.of()
          : Masks.withoutAnnalogOptions(
              login
                  .catalog
                  .getTable(
                      new ObjectPath(Json.text(source, "database"), Json.text(source, "name")))
                  .getOptions());
    } catch (TableNotExistException e) {
      return Map.of();
    } catch (RuntimeException e) {
      throw MaskedFailure.of(e, login.secrets);
    }
  }

  private Origin originOf(ObjectPath path) {
    return new Origin(
        this,
        Json.object(
            "kind",
            "table",
            "catalog",
            name,
            "database",
            path.getDatabaseName(),
            "name",
            path.getObjectName()));
  }

  /**
   * An option that was copied from the descriptor is shown as it is there. So a reference stays a
   * reference, and a user who is named like the password stays too.
   */
  private Map<String, String> mask(Map<String, String> options) {
    Login current = login;
    Map<String, String> masked = new LinkedHashMap<>(options);
    masked.replaceAll(
        (key, value) ->
            value.equals(current.options.get(key))
                ? descriptor.get(key)
                : Masks.apply(value, current.secrets));
    return masked;
  }

  /** A failure may be that of a password which has been changed since the catalog was opened. */
  private Object call(Method method, Object[] arguments) throws Throwable {
    try {
      return login.call(method, arguments);
    } catch (RuntimeException e) {
      if (e instanceof UnsupportedOperationException || !followRotation()) {
        throw e;
      }
      return login.call(method, arguments);
    }
  }

  /**
   * Flink keeps a catalog open for as long as its session lasts. This opens it again if a named
   * secret has a new value, and says whether it did.
   */
  private synchronized boolean followRotation() {
    Map<String, String> today;
    try {
      today = Masks.referToAny(descriptor) ? reveal(client, name, descriptor, null) : login.options;
    } catch (CatalogException e) {
      // Annalog is down, or has another descriptor by now. What is open may well still work.
      return false;
    }
    if (today.equals(login.options)) {
      return false;
    }
    Login stale = login;
    Login fresh = new Login(today);
    fresh.run(Catalog::open);
    login = fresh;
    stale.run(Catalog::close);
    return true;
  }

  /** The real catalog, with the values that it was given. */
  private final class Login {
    final Map<String, String> options;
    final List<String> secrets;
    final Catalog catalog;

    Login(Map<String, String> options) {
      this.options = options;
      this.secrets = Masks.secretsIn(descriptor, options);
      this.catalog =
          MaskedFailure.around(
              secrets,
              () ->
                  FactoryUtil.createCatalog(
                      name, options, context.getConfiguration(), context.getClassLoader()));
    }

    Object call(Method method, Object[] arguments) throws Throwable {
      try {
        return FlinkFeatures.forward(method, catalog, arguments);
      } catch (RuntimeException e) {
        // A checked exception is left, since Flink acts on its class.
        throw MaskedFailure.of(e, secrets);
      }
    }

    void run(Consumer<Catalog> step) {
      try {
        step.accept(catalog);
      } catch (RuntimeException e) {
        throw MaskedFailure.of(e, secrets);
      }
    }
  }

  private final class Connectors extends AnnalogConnectorFactory {
    @Override
    Origin originOf(Context context) {
      return ForeignCatalog.this.originOf(context.getObjectIdentifier().toObjectPath());
    }

    @Override
    <F extends DynamicTableFactory> F preferred(Class<F> kind) {
      return FactoryUtil.getDynamicTableFactory(kind, login.catalog).orElse(null);
    }
  }
}
