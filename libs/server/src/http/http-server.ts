import { type DynamicModule, Module, type Provider, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { type AccessSource, unavailable } from '#domain';
import { Authenticator } from '../access/authenticator.js';
import { guardedBuses } from '../access/guarded-bus.js';
import { SecretPolicyController } from '../access/secret-policy.controller.js';
import { WhoamiController } from '../access/whoami.controller.js';
import { limitRates } from '../limits/rate-limiter.js';
import { Logger } from '../logger.js';
import { MetricsController } from '../observing/metrics.controller.js';
import { Metrics } from '../observing/metrics.js';
import { observeRequests, requestIdOf } from '../observing/request-log.js';
import { Settings } from '../settings/settings.js';
import { DtoPipe } from '../validation/dto.pipe.js';
import { Access } from './access.js';
import { HealthController, Readiness } from './health.js';
import { ApiDocument } from './openapi.js';
import { ProblemFilter } from './problem.filter.js';
import { readBodies } from './read-bodies.js';

const MAX_HEADER_BYTES = 64 * 1024;

/** To receive a request. A client that trickles its body cannot hold the room for it any longer. */
const UPLOAD_TIMEOUT_MS = 120_000;

/** How long a shutdown waits for the requests that it has accepted. */
const SHUTDOWN_GRACE_MS = 10_000;

export interface Closable {
  close(): Promise<void>;
}

/** What the roles that use the log share. They inject it by its class. */
export interface SharedStores extends Closable {
  readonly access: AccessSource;
  readonly log: { watchRewinds(onRewind: () => void): unknown };
  join(): Promise<void>;
}

export interface RunningServer extends Closable {
  readonly url: string;
}

export type RoleModule = Type | DynamicModule;

/** Serves the roles as one application. Each may inject `Settings`, `Logger`, `Metrics`, `Authenticator` and the stores. */
export async function startHttpServer(
  settings: Settings,
  roles: RoleModule[],
  stores?: SharedStores,
): Promise<RunningServer> {
  const logger = new Logger(settings.logLevel);
  stores?.log.watchRewinds(() => logger.warn('The event log has gone back, as after a restored dump or a failover'));
  const metrics = new Metrics().watchProcess();
  const problems = new ProblemFilter(logger);
  const adapter = new FastifyAdapter({
    http: { maxHeaderSize: MAX_HEADER_BYTES },
    ...(settings.tls && { https: { ...settings.tls, maxHeaderSize: MAX_HEADER_BYTES } }),
    routerOptions: { maxParamLength: MAX_HEADER_BYTES },
    requestTimeout: UPLOAD_TIMEOUT_MS,
    genReqId: requestIdOf,
    return503OnClosing: false,
    skipMiddie: true,
    schemaController: { compilersFactory: { buildValidator: noSchemas, buildSerializer: noSchemas } },
    frameworkErrors: (error: Error, request: FastifyRequest, reply: FastifyReply) =>
      problems.send(error, request, reply),
  });
  const fastify = adapter.getInstance<FastifyInstance>();
  observeRequests(fastify, logger, metrics);
  const authenticator = new Authenticator(settings, stores?.access);
  guard(fastify, new Access(settings, authenticator));
  limitRates(fastify, settings.limits.requestsPerSecond);
  readBodies(fastify);

  const providers = [settings, logger, metrics, authenticator, ...(stores ? [stores] : [])].map((useValue) => ({
    provide: useValue.constructor,
    useValue,
  }));
  const options = { logger: false, bodyParser: false, abortOnError: false } as const;
  const app = await NestFactory.create<NestFastifyApplication>(rootModule(roles, providers), adapter, options);
  app.useGlobalPipes(new DtoPipe()).useGlobalFilters(problems);

  const document = app.get(ApiDocument);
  fastify.get('/openapi.json', () => document.describe(app));

  try {
    await app.listen(settings.port, settings.host);
  } catch (error) {
    await app.close();
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    throw unavailable(`Port ${settings.port} is already in use. Stop what listens there, or set ANNALOG_PORT.`);
  }
  // Nest knows of HTTPS only when it is given the options itself.
  const url = (await app.getUrl()).replace(/^http:/, settings.tls ? 'https:' : 'http:');
  return { url, close: () => closeGracefully(app) };
}

/** Requests are validated as DTOs. Without this, Fastify would load its two compilers of JSON Schema for nothing. */
function noSchemas(): never {
  throw new Error('A route has a Fastify schema. Give it a DTO instead.');
}

function guard(fastify: FastifyInstance, access: Access): void {
  fastify.addHook('onRequest', (request, reply) => {
    reply.header('x-content-type-options', 'nosniff');
    return access.admit(request);
  });
}

function rootModule(roles: RoleModule[], shared: Provider[]): DynamicModule {
  const providers = [...shared, Readiness, ApiDocument];
  const imports = [guardedBuses(), ...roles];
  return {
    module: ServerModule,
    global: true,
    imports,
    controllers: [HealthController, WhoamiController, SecretPolicyController, MetricsController],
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
