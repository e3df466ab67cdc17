import { type DynamicModule, Global, Module, type Provider } from '@nestjs/common';
import { readRoutes, WritePort, writeRoutes } from '#api';
import { CatalogHost } from '#catalogs';
import { RemoteAccess, remoteJobFinder, RemoteJobs, remoteLeases, remoteNotices } from '#client';
import { CommandPort, LeasePort, NoticePort, QueryPort, serverCaller, type Settings, SyncStatusPort } from '#server';
import { ConnectorSecrets } from './connector-secrets.js';
import { ConsoleFiles } from './console-files.js';
import { Hosting, startHost } from './hosting.js';
import { FrontDoor, REMOTE_ROLES } from './remote/front-door.js';
import { remoteLogCommands, remoteLogQueries, remoteSyncStatuses } from './remote/remote-log.js';
import { RemoteRole } from './remote/remote-role.js';
import { RevealController } from './reveal.controller.js';
import { Sessions } from './sessions.js';
import { SqlController } from './sql.controller.js';
import { Poller } from './tracking/poller.js';
import { SyncController } from './tracking/sync.controller.js';

/** Hosts SQL sessions and catalogs of other types, and is the one front door to the roles that run elsewhere. */
@Global()
@Module({
  imports: [writeRoutes(Hosting), readRoutes(Hosting)],
  controllers: [SqlController, RevealController, SyncController],
  providers: [
    Sessions,
    FrontDoor,
    Hosting,
    ConsoleFiles,
    ConnectorSecrets,
    Poller,
    { provide: WritePort, useExisting: Hosting },
  ],
  exports: [Hosting],
})
export class GatewayModule {
  /** `local` says which roles share this process, and so provide their ports themselves. */
  static beside(local: { readonly command: boolean; readonly query: boolean }, settings: Settings): DynamicModule {
    const command = local.command ? undefined : new RemoteRole('command', settings.commandUrl);
    const query = local.query ? undefined : new RemoteRole('query', settings.queryUrl);
    const providers: Provider[] = [{ provide: REMOTE_ROLES, useValue: [command, query].filter(Boolean) }];
    providers.push({
      provide: CatalogHost,
      inject: [LeasePort],
      useFactory: (leases: LeasePort) => startHost(settings, leases),
    });
    if (command) {
      const commands: CommandPort = { as: (caller) => remoteLogCommands(command.connectAs(caller)) };
      const notices: NoticePort = { as: (caller) => remoteNotices(command.connectAs(caller)) };
      providers.push({ provide: CommandPort, useValue: commands }, { provide: NoticePort, useValue: notices });
      const own = command.connectAs(serverCaller(settings));
      providers.push({ provide: LeasePort, useValue: remoteLeases(own) });
      providers.push({ provide: SyncStatusPort, useValue: remoteSyncStatuses(own) });
    }
    if (query) {
      const useValue: QueryPort = {
        as: (caller) => remoteLogQueries(query.connectAs(caller)),
        revealSecret: (caller, name) => new RemoteAccess(query.connectAs(caller)).revealSecret(name),
        jobFinder: (caller) => remoteJobFinder(query.connectAs(caller)),
        listRuns: (caller) => (request) => new RemoteJobs(query.connectAs(caller)).runs(request),
      };
      providers.push({ provide: QueryPort, useValue });
    }
    return { module: GatewayModule, providers };
  }
}
