import type { CatalogModificationListenerFactory } from '#domain';
import { logListenerFactory, openListener, type Subscriber, webhookListenerFactory } from '#listeners';
import { type Logger, Plugins, type Settings } from '#server';

/** The listeners that the settings switch on. */
export async function openListeners(settings: Settings, logger: Logger): Promise<Subscriber[]> {
  const plugins = await Plugins.load(settings.plugins);
  const factoryNamed = plugins.factories<CatalogModificationListenerFactory>({
    name: 'listener',
    method: 'createListener',
    builtIn: [logListenerFactory, webhookListenerFactory],
  });
  const listeners: Subscriber[] = [];
  for (const { name, options } of settings.listeners) {
    const context = { name, options, configuration: settings.sessionConfiguration, logger };
    listeners.push(await openListener(context, factoryNamed));
  }
  return listeners;
}
