import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { FastifyInstance } from 'fastify';
import { principalOf } from '../access/route-access.js';
import type { Logger } from '../logger.js';
import type { Metrics } from './metrics.js';

export const REQUEST_ID = 'x-request-id';

/** The caller's own id, unless it is unfit for a log or a header. */
export function requestIdOf({ headers }: IncomingMessage): string {
  const given = headers[REQUEST_ID];
  // Kept among the headers, so that a request that is forwarded has the same id there.
  return (headers[REQUEST_ID] = typeof given === 'string' && /^[\w.:/+=-]{1,128}$/.test(given) ? given : randomUUID());
}

/** Times and logs each request. The log has the route and the names in it, but no query, body or session id. */
export function observeRequests(fastify: FastifyInstance, logger: Logger, metrics: Metrics): void {
  const durations = metrics.durations('http_request_duration_seconds', 'Time to answer', ['method', 'route', 'status']);

  fastify.addHook('onRequest', (request, reply, done) => {
    reply.header(REQUEST_ID, request.id);
    done();
  });

  fastify.addHook('onResponse', (request, { statusCode: status, elapsedTime }, done) => {
    const { method, id: requestId } = request;
    const route = request.routeOptions.url ?? 'none';
    durations.observe({ method, route, status }, elapsedTime / 1000);

    // Flink asks for many names that do not exist, each time it plans a query.
    const isRead = method === 'GET' || method === 'HEAD' || route.endsWith('/reads');
    const isRoutine = isRead && (status < 400 || status === 404);
    const level = isRoutine ? 'debug' : 'info';
    if (logger.shows(level)) {
      const { catalog, database, table } = (request.params ?? {}) as Record<string, string | undefined>;
      const ms = Math.round(elapsedTime * 10) / 10;
      const principal = principalOf(request);
      logger[level]('Request', { requestId, principal, method, route, catalog, database, table, status, ms });
    }
    done();
  });
}
