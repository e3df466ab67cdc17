import { describe, expect, it, onTestFinished } from 'vitest';
import { type CatalogModificationListener, type Options, unavailable } from '#domain';
import { CatalogLog, encode, type Registers } from '#events';
import { newStore, silent } from '../../../../test/support/node.js';
import { eventually } from '../../../../test/support/receiver.js';
import { openListener } from '../open-listener.js';
import { ListenerControl } from '../progress/listener-control.js';
import { ProgressStore } from '../progress/progress-store.js';
import { Arrivals } from './arrivals.js';
import { Subscription } from './subscription.js';
import { tailLog } from './tails.js';

const LEASE_MS = 600;

interface NodeOptions {
  name?: string;
  options?: Options;
  onEvent?: CatalogModificationListener['onEvent'];
  leaseMs?: number;
  /** With these, the node hears of nothing by itself. */
  arrivals?: Arrivals;
}

async function newCluster({ isShared = true } = {}) {
  const store = newStore();
  const log = await CatalogLog.open(store);

  function registersOf(link: { isCut?: boolean; losesAnswers?: boolean }): Registers {
    const fail = () => Promise.reject(unavailable('The store is out of reach.'));
    return {
      isShared,
      now: () => store.now(),
      readRegister: (name) => (link.isCut ? fail() : store.readRegister(name)),
      writeRegister: (...write) =>
        link.isCut ? fail() : store.writeRegister(...write).then((done) => (link.losesAnswers ? fail() : done)),
    };
  }

  async function append(catalog: string, count = 1, type: 'DatabaseDropped' | 'CatalogDropped' = 'DatabaseDropped') {
    const head = await log.head(catalog);
    const event = { type, catalogId: 'c', databaseId: 'd', name: 'sales', cascade: false };
    const metadata = { commitRevision: head + count, timestamp: 0, principal: 'ci' };
    const entries = Array.from({ length: count }, () => encode(event, metadata).entry);
    await log.append(catalog, head, entries);
  }

  async function startNode({ name = 'audit', options = {}, onEvent, leaseMs = LEASE_MS, ...given }: NodeOptions = {}) {
    const seen: string[] = [];
    const link = { isCut: false, losesAnswers: false };
    const subscriber = await openListener({ name, options, configuration: {}, logger: silent }, () => ({
      factoryIdentifier: name,
      createListener: () => ({
        async onEvent(event, call) {
          await onEvent?.(event, call);
          seen.push(event.id);
        },
      }),
    }));
    const arrivals = given.arrivals ?? new Arrivals(log);
    const tools = { log, store: new ProgressStore(registersOf(link)), logger: silent, leaseMs };
    const subscription = new Subscription(subscriber, arrivals, tools);
    await subscription.enrol();

    const stopping = new AbortController();
    const tail = given.arrivals ? undefined : tailLog(log, arrivals, silent, stopping.signal);
    const running = Promise.all([subscription.run(stopping.signal), tail]);
    const stop = async () => {
      stopping.abort();
      await running;
    };
    onTestFinished(stop);
    return { seen, link, stop, sees: (...ids: string[]) => eventually(() => expect(seen).toEqual(ids), 10_000) };
  }

  const control = new ListenerControl(log, registersOf({}));
  const shows = (status: object) => eventually(async () => expect(await control.status('audit')).toMatchObject(status));
  return { log, append, startNode, control, shows };
}

const failingOn = (id: string) => (event: { id: string }) => {
  if (event.id === id) throw new Error('postgres://ci:hunter2@db refused it');
};

describe('a subscription', () => {
  it('delivers what was there and what comes, in order, and goes on from there after a restart', async () => {
    const { append, startNode } = await newCluster();
    await append('lake', 700);
    const first = await startNode();
    await append('lake');
    await first.sees(...Array.from({ length: 701 }, (_, revision) => `lake/${revision}`));
    await first.stop();

    await append('lake');
    await (await startNode()).sees('lake/701');
  });

  it('drops repeats, and fills gaps from the log', async () => {
    const { log, append, startNode, shows } = await newCluster();
    await append('lake', 5);
    const arrivals = new Arrivals(log);
    const node = await startNode({ arrivals });
    const bring = (revision: number) => {
      const id = `brought/${revision}`;
      arrivals.bring('lake', {
        id,
        type: 'annalog.DatabaseDropped',
        catalog: 'lake',
        revision,
        json: `{"id":"${id}"}`,
      });
    };
    bring(2);
    await shows({ lag: 2 });
    [2, 1, 3, 3].forEach(bring);
    await node.sees('lake/0', 'lake/1', 'lake/2', 'brought/3');
  });

  it('starts at the latest only once, and with the whole of a later catalog', async () => {
    const { append, startNode } = await newCluster();
    await append('lake', 2);
    await (await startNode({ options: { start: 'latest' } })).stop();
    await append('lake');
    await append('__proto__');
    await (await startNode({ options: { start: 'latest' } })).sees('lake/2', '__proto__/0');
  });

  it('passes over other catalogs and types, which are no lag', async () => {
    const { append, startNode, shows } = await newCluster();
    for (const catalog of ['lake', 'pond']) {
      await append(catalog, 2);
      await append(catalog, 1, 'CatalogDropped');
      await append(catalog);
    }
    const node = await startNode({ options: { catalogs: 'lake', types: 'CatalogDropped' } });
    await shows({ state: 'running', lag: 0, catalogs: [{ name: 'lake', position: 3 }] });
    expect(node.seen).toEqual(['lake/2']);
  });

  it('retries a failing event and shows why, until it is skipped', async () => {
    const { append, startNode, control, shows } = await newCluster();
    await append('lake', 3);
    const node = await startNode({ onEvent: failingOn('lake/1') });
    const lastError = { event: 'lake/1', message: 'postgres://ci:******@db refused it' };
    await shows({ state: 'failing', lag: 2, lastError });
    await eventually(async () => expect((await control.status('audit')).lastError?.attempts).toBeGreaterThan(2));

    expect(await control.skip('audit')).toBe('lake/1');
    await expect(control.skip('audit')).rejects.toThrow(/none to skip/);
    await shows({ state: 'running', lag: 0, lastError });
    expect(node.seen).toEqual(['lake/0', 'lake/2']);
  });

  it('gives up on a call that hangs, and holds up nobody else', async () => {
    const { log, append, startNode, shows } = await newCluster();
    await append('lake', 2);
    const arrivals = new Arrivals(log);
    arrivals.announce('lake', 1);
    const calls: AbortSignal[] = [];
    const hang = (_: unknown, { signal }: { signal: AbortSignal }) => new Promise<void>(() => calls.push(signal));
    await startNode({ arrivals, options: { timeout: '100ms' }, onEvent: hang });
    await (await startNode({ arrivals, name: 'other' })).sees('lake/0', 'lake/1');
    await shows({ state: 'failing', lastError: { message: 'There was no answer within 100 ms.' } });
    expect(calls[0]?.aborted).toBe(true);
  });

  it('is moved by a seek, running or not', async () => {
    const { append, startNode, control, shows } = await newCluster();
    await append('lake', 2);
    const node = await startNode();
    await node.sees('lake/0', 'lake/1');
    await control.seek('audit', { to: 1, catalog: 'lake' });
    await node.sees('lake/0', 'lake/1', 'lake/1');
    await node.stop();

    await control.seek('audit', { to: 'earliest' });
    await shows({ state: 'stopped', lag: 2 });
    await (await startNode()).sees('lake/0', 'lake/1');
  });
});

describe('the lease', () => {
  it('keeps a second node waiting, and passes to it at once when the first stops', async () => {
    const { append, startNode } = await newCluster();
    await append('lake');
    const first = await startNode({ leaseMs: 60_000 });
    await first.sees('lake/0');
    const second = await startNode({ leaseMs: 24_000 });
    await append('lake');
    await first.sees('lake/0', 'lake/1');
    await first.stop();
    await append('lake');
    await second.sees('lake/2');
  });

  it('is taken from a node that is cut off, which has fallen silent by then and stays so', async () => {
    const { append, startNode, shows } = await newCluster();
    await append('lake');
    const first = await startNode();
    await shows({ lag: 0 });
    first.link.isCut = true;
    const second = await startNode();
    await eventually(async () => {
      // Each look makes an event, so that the second node has one to show that it has taken over.
      await append('pond');
      expect(second.seen).toContain('pond/0');
    });
    await append('lake');
    await eventually(() => expect(second.seen).toContain('lake/1'));
    first.link.isCut = false;
    await append('lake');
    await shows({ lag: 0 });
    expect(first.seen.filter((id) => id.startsWith('lake'))).toEqual(['lake/0']);
  });

  it('is kept through writes whose answers are lost', async () => {
    const { append, startNode, control, shows } = await newCluster();
    const node = await startNode({ leaseMs: 6000 });
    await shows({ state: 'running' });
    node.link.losesAnswers = true;
    await append('lake');
    await shows({ lag: 0 });
    node.link.losesAnswers = false;
    await append('lake');
    // Sooner than a lease that it took for lost could be won again.
    await eventually(async () => expect((await control.status('audit')).lag).toBe(0), 4500);
    expect(node.seen).toEqual(['lake/0', 'lake/1']);
  });

  it('is free at once after a crash, in a store that only one process can open', async () => {
    const { append, startNode, shows } = await newCluster({ isShared: false });
    const crashed = await startNode();
    await shows({ state: 'running' });
    crashed.link.isCut = true;
    await crashed.stop();
    await append('lake');
    await (await startNode({ leaseMs: 60_000 })).sees('lake/0');
  });
});
