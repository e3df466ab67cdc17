import { applyDecorators, Controller, Get, Param, Query, Res, type Type } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import type { Answer, ApiQueries, NarrowKind, SecretPolicy } from '#domain';
import { callerOf, type DtoClass, narrowKindOf, Settings } from '#server';
import type { JsonBody } from '../json-body.js';
import { ReadPort } from '../ports.js';
import { prepareReply } from './read-request.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Whether the route reads through a `ReadPort`, and so serves catalogs of every type. */
    isRouted?: boolean;
  }
}

export interface ReadRequest<At, Params> {
  readonly queries: ApiQueries;
  readonly at: At;
  readonly params: Params;
  /** Of a route under `views` or `materialized-tables`. */
  readonly kind: NarrowKind | undefined;
  readonly policy: SecretPolicy;
}

/** One GET route. Flink's `…Exists` methods are HEAD on the same paths. */
export interface ReadRoute<At extends object = object, Params extends object = object> {
  readonly paths: readonly string[];
  /** The names in the path. */
  readonly At: DtoClass<At>;
  /** The query parameters. */
  readonly Params: DtoClass<Params>;
  readonly tag: string;
  readonly summary: string;
  readonly Result: DtoClass;
  read(request: ReadRequest<At, Params>): Promise<Answer<string | JsonBody>>;
}

/** Lets the compiler tie a route's `read` to its classes. */
export function route<At extends object, Params extends object>(declared: ReadRoute<At, Params>): ReadRoute {
  return declared;
}

/**
 * A controller with one ordinary Nest handler for each route, so guards, interceptors and filters apply to all.
 * A handler sends its answer itself, since an interceptor for that would cost more than a cached lookup does.
 */
export function readController(routes: readonly ReadRoute[]): Type {
  @Controller()
  class ReadController {
    constructor(
      readonly port: ReadPort,
      readonly settings: Settings,
    ) {}
  }

  for (const declared of routes) {
    const { paths, At, Params, tag, summary, Result } = declared;
    async function handle(this: ReadController, at: object, params: object, reply: FastifyReply): Promise<void> {
      const { request } = reply;
      const queries = this.port.as(callerOf(request));
      const answer = await declared.read({
        queries,
        at,
        params,
        kind: narrowKindOf(request),
        policy: this.settings.secretPolicy,
      });
      void reply.send(prepareReply(reply, answer));
    }

    const { prototype } = ReadController;
    const name = paths.join();
    const handler = { value: Object.defineProperty(handle, 'name', { value: name }) };
    Object.defineProperty(prototype, name, handler);
    Reflect.defineMetadata('design:paramtypes', [At, Params, Object], prototype, name);
    // Last to first, as TypeScript does, which gives the OpenAPI document its order of parameters.
    Res()(prototype, name, 2);
    Query()(prototype, name, 1);
    Param()(prototype, name, 0);
    applyDecorators(
      Get([...paths]),
      RouteConfig({ needs: [], isRouted: true }),
      ApiTags(tag),
      ApiOperation({ summary }),
      ApiOkResponse({ type: Result, description: 'Found' }),
    )(prototype, name, handler);
  }
  return ReadController;
}
