import { Global, Module } from '@nestjs/common';
import { Stores } from '#events';
import { CommandPort, SyncStatusPort } from '#server';
import { AccessModule } from './access/access.module.js';
import { BusCommandPort, CommitHandler } from './commit.command.js';
import { ClockWatch } from './dating/clock-watch.js';
import { RedateHandler } from './dating/redate.command.js';
import { RedatingsController } from './dating/redatings.controller.js';
import { DefaultCatalog } from './default-catalog.js';
import { DirectoryController, FindCatalogForWriteHandler } from './directory.js';
import { JOB_PROVIDERS, JobsController } from './jobs/index.js';
import { LeasingModule } from './leasing/leasing.module.js';
import { ListeningModule } from './listening/listening.module.js';
import { RedactHandler } from './redacting/redact.command.js';
import { RedactionsController } from './redacting/redactions.controller.js';
import { RegisterStatuses } from './tracking/register-statuses.js';
import { SyncStatusesController } from './tracking/sync-statuses.controller.js';
import { Writers } from './writing/writers.js';

/** The command API: validate, decide, append. */
@Global()
@Module({
  imports: [AccessModule, LeasingModule, ListeningModule],
  controllers: [DirectoryController, JobsController, RedactionsController, RedatingsController, SyncStatusesController],
  providers: [
    Writers,
    CommitHandler,
    FindCatalogForWriteHandler,
    RedactHandler,
    RedateHandler,
    ...JOB_PROVIDERS,
    ClockWatch,
    DefaultCatalog,
    { provide: CommandPort, useClass: BusCommandPort },
    {
      provide: SyncStatusPort,
      inject: [Stores],
      useFactory: ({ registers }: Stores) => new RegisterStatuses(registers),
    },
  ],
  exports: [CommandPort, SyncStatusPort],
})
export class CommandModule {}
