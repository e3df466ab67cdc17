import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks';
import { expect, it, onTestFinished } from 'vitest';
import { bindWithoutGetters } from './lean-bind.js';

it("binds as Node does, to the context, the receiver and the callback's length", () => {
  const original = Object.getOwnPropertyDescriptor(AsyncResource.prototype, 'bind')!;
  onTestFinished(() => void Object.defineProperty(AsyncResource.prototype, 'bind', original));
  bindWithoutGetters();

  const storage = new AsyncLocalStorage<string>();
  function report(this: unknown, a: number, b: number) {
    return [storage.getStore(), this, a, b];
  }
  const [free, fixed] = storage.run('request', () => [
    AsyncResource.bind(report),
    AsyncResource.bind(report, 'test', 'fixed'),
  ]);
  expect(free.call('caller', 1, 2)).toEqual(['request', 'caller', 1, 2]);
  expect(fixed.call('caller', 1, 2)).toEqual(['request', 'fixed', 1, 2]);
  expect(free).toHaveLength(2);
  expect(free).not.toHaveProperty('asyncResource');
});
