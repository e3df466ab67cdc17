import type { CatalogModificationListenerFactory } from '#domain';
import { ListenerOptions } from '../listener-options.js';
import { summaryOf } from '../summary.js';

/** Writes a line to the server's log for each event. */
export const logListenerFactory: CatalogModificationListenerFactory = {
  factoryIdentifier: 'log',

  createListener({ name, options, logger }) {
    new ListenerOptions(name, options).refuseRest();
    return { onEvent: (event) => logger.info(summaryOf(event), { listener: name, event: event.id, type: event.type }) };
  },
};
