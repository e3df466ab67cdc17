import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { DEFAULT_CATALOG, DEFAULT_DATABASE, LOG_CATALOG_TYPE, NO_REVISION } from '#domain';
import { Stores } from '#events';
import { Settings } from '#server';
import { Writers } from './writing/writers.js';

/** Creates `default_catalog` at the first start only, so one that was dropped stays dropped. */
@Injectable()
export class DefaultCatalog implements OnApplicationBootstrap {
  constructor(
    private readonly stores: Stores,
    private readonly writers: Writers,
    private readonly settings: Settings,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    if (this.settings.inMemoryDefaultCatalog || (await this.stores.log.head(DEFAULT_CATALOG)) !== NO_REVISION) return;
    const descriptor = { options: { type: LOG_CATALOG_TYPE, 'default-database': DEFAULT_DATABASE } };
    await this.writers.submit({
      catalog: DEFAULT_CATALOG,
      principal: 'system',
      commands: [{ type: 'CreateCatalog', descriptor, ignoreIfExists: true }],
    });
  }
}
