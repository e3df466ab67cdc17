import type { CatalogFactory, CatalogStoreFactory } from '#domain';
import { fileStoreFactory } from './file-store/file-store-factory.js';
import { hiveCatalogFactory } from './hive/hive-factory.js';
import { jdbcCatalogFactory } from './jdbc/jdbc-factory.js';
import { kafkaCatalogFactory } from './kafka/kafka-factory.js';

// A factory imports its driver only once it is used, so that these lists cost nothing to load.

/** Beside `annalog` and `generic_in_memory`, whose contents the log and the session hold. */
export const BUILT_IN_CATALOG_FACTORIES: readonly CatalogFactory[] = [
  hiveCatalogFactory,
  jdbcCatalogFactory,
  kafkaCatalogFactory,
];

/** Beside the log and `generic_in_memory`. */
export const BUILT_IN_STORE_FACTORIES: readonly CatalogStoreFactory[] = [fileStoreFactory];
