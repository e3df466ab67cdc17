import { describe, expect, it, onTestFinished, vi } from 'vitest';
import type { EventLog } from '#events';
import type { StandIn } from './stand-in.js';
import { entry, openLog, PATIENTLY, startLog, startServer, STREAM } from './support.js';

function watch(log: EventLog) {
  const hints: string[] = [];
  return { hints, stop: log.watch((stream) => hints.push(stream)) };
}

const subscribed = (server: StandIn, times: number) =>
  vi.waitFor(() => expect([server.counts.subscribe, server.openSubscriptions]).toEqual([times, 1]), PATIENTLY);

describe('hints', () => {
  it('come through one subscription, for streams of events under the same prefix only', async () => {
    const server = await startServer();
    const url = `${server.url}&streamPrefix=ours.`;
    const [watcher, writer, stranger] = [await openLog(url), await openLog(url), await openLog(server.url)];
    const [kept, stopped] = [watch(watcher), watch(watcher)];
    await subscribed(server, 1);
    stopped.stop();

    await stranger.append(STREAM, -1, [entry()]);
    await writer.writeRegister('lease', -1, 'mine');
    await writer.now();
    await writer.append(`${STREAM}-last`, -1, [entry()]);
    await vi.waitFor(() => expect(kept.hints).toEqual([`${STREAM}-last`]), PATIENTLY);
    expect(stopped.hints).toEqual([]);
  });

  it('come again after a restart of the server', async () => {
    const { server, log } = await startLog();
    const { hints } = watch(log);
    await subscribed(server, 1);
    await server.stop();
    await server.start();
    await subscribed(server, 2);
    await log.append(STREAM, -1, [entry()]);
    await vi.waitFor(() => expect(hints).toEqual([STREAM]), PATIENTLY);
  });

  it('come from the leader when the URL names a follower', async () => {
    const leader = await startServer();
    watch(await openLog((await startServer({ joins: leader })).url));
    await subscribed(leader, 1);
  });

  it('are asked for only once a minute by a user who may not read $all', async () => {
    const { server, log } = await startLog({ resubscribeMs: 1000 });
    server.faults.forbidden.add('$all');
    const timers = vi.spyOn(globalThis, 'setTimeout');
    onTestFinished(() => timers.mockRestore());
    watch(log);
    await vi.waitFor(() => expect(timers).toHaveBeenCalledWith(expect.any(Function), 60_000), PATIENTLY);
    expect(await log.append(STREAM, -1, [entry()])).toBe('appended');
    expect(server.counts.subscribe).toBe(1);
  });

  it('start once that right is given', async () => {
    const { server, log } = await startLog({ resubscribeMs: 2 });
    server.faults.forbidden.add('$all');
    watch(log);
    await vi.waitFor(() => expect(server.counts.subscribe).toBeGreaterThan(0), PATIENTLY);
    server.faults.forbidden.clear();
    await vi.waitFor(() => expect(server.openSubscriptions).toBe(1), PATIENTLY);
  });
});
