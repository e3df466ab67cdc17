import { AsyncResource } from 'node:async_hooks';

type Callback = (this: unknown, ...parameters: unknown[]) => unknown;

/**
 * Fastify binds a callback to its async context for each request body, and Nest two for each interceptor. Node gives
 * each a deprecated `asyncResource` getter (DEP0172), which V8 puts in the old generation. That keeps the whole request
 * alive until a full collection. This is `bind` without the getter.
 */
export function bindWithoutGetters(): void {
  if (!Object.hasOwn(AsyncResource.bind(String), 'asyncResource')) return;
  AsyncResource.prototype.bind = bind as AsyncResource['bind'];
}

function bind(this: AsyncResource, callback: Callback, receiver?: unknown): Callback {
  const run = this.runInAsyncScope.bind(this);
  function bound(this: unknown, ...parameters: unknown[]): unknown {
    return run(callback, receiver === undefined ? this : receiver, ...parameters);
  }
  return Object.defineProperty(bound, 'length', { value: callback.length });
}
