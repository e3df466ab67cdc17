import { type DynamicModule, Module, type Provider, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CqrsModule } from '@nestjs/cqrs';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { LIMITS, unavailable } from '#domain';
import { Logger } from '../logger.js';
import { Settings } from '../settings/settings.js';
import { DtoPipe } from '../validation/dto.pipe.js';
import { Access } from './access.js';
import { HealthController, Readiness } from './health.js';
import { acceptOnlyJson } from './json-body.js';
import { describeApi } from './openapi.js';
import { ProblemFilter } from './problem.filter.js';

const MAX_HEADER_BYTES = 64 * 1024;

/** How long a shutdown waits for the requests that it has accepted. */
const SHUTDOWN_GRACE_MS = 10_000;

export interface RunningServer {
  readonly url: string;
  close(): Promise<void>;
}

/** Serves the roles' modules as one application. Any of them may inject `shared`, `Settings` and `Logger`. */
export async function startHttpServer(settings: Settings, roles: Type[], shared: Provider[]): Promise<RunningServer> {
  const logger = new Logger(settings.logLevel);
  const problems = new ProblemFilter(logger);
  const adapter = new FastifyAdapter({
    http: { maxHeaderSize: MAX_HEADER_BYTES },
    bodyLimit: LIMITS.requestBytes,
    routerOptions: { maxParamLength: MAX_HEADER_BYTES },
    return503OnClosing: false,
    frameworkErrors: (error: Error, request: FastifyRequest, reply: FastifyReply) =>
      problems.send(error, request, reply),
  });
  const fastify = adapter.getInstance<FastifyInstance>();
  guard(fastify, new Access(settings));
  acceptOnlyJson(fastify);

  const providers = [...shared, { provide: Settings, useValue: settings }, { provide: Logger, useValue: logger }];
  const options = { logger: false, bodyParser: false, abortOnError: false } as const;
  const app = await NestFactory.create<NestFastifyApplication>(rootModule(roles, providers), adapter, options);
  app.useGlobalPipes(new DtoPipe()).useGlobalFilters(problems);

  let openApi: string | undefined;
  fastify.get('/openapi.json', (_, reply) =>
    reply.type('application/json').send((openApi ??= JSON.stringify(describeApi(app)))),
  );

  try {
    await app.listen(settings.port, settings.host);
  } catch (error) {
    await app.close();
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    throw unavailable(`Port ${settings.port} is already in use. Stop what listens there, or set ANNALOG_PORT.`);
  }
  return { url: await app.getUrl(), close: () => closeGracefully(app) };
}

function guard(fastify: FastifyInstance, access: Access): void {
  fastify.addHook('onRequest', (request, reply, done) => {
    reply.header('x-content-type-options', 'nosniff');
    access.admit(request);
    done();
  });
}

function rootModule(roles: Type[], shared: Provider[]): DynamicModule {
  const providers = [...shared, Readiness];
  const imports = [CqrsModule.forRoot(), ...roles];
  return {
    module: ServerModule,
    global: true,
    imports,
    controllers: [HealthController],
    providers,
    exports: providers,
  };
}

@Module({})
class ServerModule {}

async function closeGracefully(app: NestFastifyApplication): Promise<void> {
  const server = app.getHttpServer();
  // A kept-alive connection that was busy when closing began would otherwise stay until it timed out.
  const sweep = setInterval(() => server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => server.closeAllConnections(), SHUTDOWN_GRACE_MS);
  await app.close().finally(() => {
    clearInterval(sweep);
    clearTimeout(deadline);
  });
}
