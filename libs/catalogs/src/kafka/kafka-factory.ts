import type { CatalogFactory } from '#domain';
import { kafkaSettings, REGISTRY_OPTIONS } from './kafka-settings.js';

export const kafkaCatalogFactory = {
  factoryIdentifier: 'kafka',
  requiredOptions: ['properties.bootstrap.servers'],
  optionalOptions: ['properties.*', ...REGISTRY_OPTIONS, 'json.infer-schema', 'json.sample-size'],

  async createCatalog(context) {
    const settings = kafkaSettings(context);
    const { KafkaCatalog } = await import('./kafka-catalog.js');
    return new KafkaCatalog(settings);
  },
} satisfies CatalogFactory;
