import { CommandModule } from '#apps/command';
import { GatewayModule } from '#apps/gateway';
import { QueryModule } from '#apps/query';
import { Stores } from '#events';
import { type RunningServer, Settings, startHttpServer } from '#server';

export interface ServeOptions {
  readonly host?: string;
  readonly port?: string;
  readonly dataDir?: string;
  readonly allowUnauthenticated?: boolean;
  readonly config?: string;
  readonly define?: Record<string, string>;
}

export async function startServer(settings: Settings): Promise<RunningServer> {
  const stores = await Stores.open(settings);
  try {
    const roles = [CommandModule, QueryModule, GatewayModule];
    const server = await startHttpServer(settings, roles, [{ provide: Stores, useValue: stores }]);
    return { url: server.url, close: () => server.close().finally(stores.close) };
  } catch (error) {
    await stores.close();
    throw error;
  }
}

/** Serves until it is told to stop, then finishes what it has accepted. */
export async function serve(options: ServeOptions): Promise<void> {
  const stopped = new Promise((resolve) => {
    // Not `once`: Ctrl-C under npm arrives twice, from the terminal and from npm.
    process.on('SIGINT', resolve).on('SIGTERM', resolve);
  });
  const settings = new Settings({ flags: flagsOf(options), environment: process.env, file: options.config });
  const server = await startServer(settings);
  console.log(`Annalog is listening on ${server.url}, with its data in ${settings.dataDir}`);
  await stopped;
  await server.close();
}

function flagsOf({ host, port, dataDir, allowUnauthenticated, define }: ServeOptions): Record<string, string> {
  const named = Object.entries({ host, port, 'data-dir': dataDir, 'allow-unauthenticated': allowUnauthenticated });
  const given = named.flatMap(([key, value]) =>
    value === undefined ? [] : [[`annalog.${key}`, String(value)] as const],
  );
  return { ...define, ...Object.fromEntries(given) };
}
