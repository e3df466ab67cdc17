import { type Abstract, type DynamicModule, Module } from '@nestjs/common';
import { PLAIN_KINDS } from '#domain';
import { ReadPort, WritePort } from './ports.js';
import { BulkReadController } from './reading/bulk-read.controller.js';
import { HISTORY_ROUTES } from './reading/history-routes.js';
import { LOOKUP_ROUTES } from './reading/lookup-routes.js';
import { readController } from './reading/read-controller.js';
import { BatchController } from './writing/batch.controller.js';
import { CatalogsController } from './writing/catalogs.controller.js';
import { DatabasesController } from './writing/databases.controller.js';
import { controllersOf } from './writing/objects.controller.js';
import { PartitionsController } from './writing/partitions.controller.js';
import { StatisticsController } from './writing/statistics.controller.js';
import { TablesController } from './writing/tables.controller.js';
import { UndoController } from './writing/undo.controller.js';

@Module({
  controllers: [
    CatalogsController,
    DatabasesController,
    TablesController,
    PartitionsController,
    ...PLAIN_KINDS.flatMap(controllersOf),
    StatisticsController,
    BatchController,
    UndoController,
  ],
})
class WriteRoutes {}

@Module({ controllers: [readController([...LOOKUP_ROUTES, ...HISTORY_ROUTES]), BulkReadController] })
class ReadRoutes {}

/** The routes that write to catalogs, served by a global provider. A process mounts them once. */
export function writeRoutes(port: Abstract<WritePort>): DynamicModule {
  return { module: WriteRoutes, providers: [{ provide: WritePort, useExisting: port }] };
}

/** The routes that read catalogs, served by a global provider. A process mounts them once. */
export function readRoutes(port: Abstract<ReadPort>): DynamicModule {
  return { module: ReadRoutes, providers: [{ provide: ReadPort, useExisting: port }] };
}
