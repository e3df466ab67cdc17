import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import type { FastifyRequest } from 'fastify';
import { type Need, SERVER_ADMIN, SIGN_IN_PATH } from '#domain';
import type { Caller } from '../ports.js';

/** On the request itself: an entry in a WeakMap for each would slow every collection of garbage. */
const CALLER = Symbol('caller');

declare module 'fastify' {
  interface FastifyContextConfig {
    needs?: readonly Need[];
  }

  interface FastifyRequest {
    [CALLER]?: Caller;
  }
}

export const CONSOLE_PAGE = '/';
export const CONSOLE_ASSET = '/assets/:file';

export const OPEN_ROUTES: readonly string[] = [
  '/health/live',
  '/health/ready',
  '/openapi.json',
  CONSOLE_PAGE,
  CONSOLE_ASSET,
  SIGN_IN_PATH,
];

/** What a route asks before its handler runs. One that says nothing is for the server's admins alone. */
export function RouteNeeds(...needs: Need[]): MethodDecorator {
  return RouteConfig({ needs });
}

/** For a route that only puts commands or queries on a bus, where their own rights are checked. */
export const CheckedOnBus = RouteNeeds();

export function needsOfRoute(request: FastifyRequest): readonly Need[] {
  return request.is404 ? [] : (request.routeOptions.config.needs ?? [SERVER_ADMIN]);
}

export function rememberCaller(request: FastifyRequest, caller: Caller): void {
  request[CALLER] = caller;
}

export function callerOf(request: FastifyRequest): Caller {
  const caller = request[CALLER];
  if (!caller) throw new Error('An open route has no caller.');
  return caller;
}

/** Absent on an open route, and when the caller was turned away. */
export function principalOf(request: FastifyRequest): string | undefined {
  return request[CALLER]?.principal;
}

/** Gives a handler its `Caller`. */
export const Who = createParamDecorator((_: unknown, context: ExecutionContext): Caller =>
  callerOf(context.switchToHttp().getRequest()),
);
