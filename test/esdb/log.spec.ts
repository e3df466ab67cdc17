import { gzipSync } from 'node:zlib';
import { describe, expect, it, vi } from 'vitest';
import { encode, READ_BUDGET_BYTES, sizeOf } from '#events';
import { newEsdbUrl } from './esdb-url.js';
import { entry, openLog, PATIENTLY, startLog, startServer, STREAM } from './support.js';

const MIB = 1024 * 1024;

const entryOfSize = (bytes: number) => entry(new Uint8Array(bytes - sizeOf(entry(''))));

describe('stored data', () => {
  it('comes back byte for byte, even where parsing and printing it would change it', async () => {
    const log = await openLog(await newEsdbUrl());
    const texts = ['{ "a": 1.0 }', '{"b":1,"2":2}', '{"a":1,"a":2}', '[9007199254740993]', '"\\u0041"', '"a"', 'null'];
    const entries = [
      ...texts.map((text) => entry(text, text)),
      ...['', '0', '\uFEFF{}', '{"cut', Uint8Array.of(34, 255, 34)].map((data) => entry(data)),
    ];
    await log.append(STREAM, -1, entries);
    expect(await log.read(STREAM, 0, 100)).toEqual(entries.map((sent, revision) => ({ ...sent, revision })));
  });

  it('is marked as JSON unless it is compressed, so that other tools can show it', async () => {
    const { server, log } = await startLog();
    const entries = [
      encode({ type: 'CatalogNameRegistered', name: '订单' }).entry,
      entry(gzipSync('{}'), '{"encoding":"json+gzip"}'),
    ];
    await log.append(STREAM, -1, entries);
    const stored = server.database.eventsOf(STREAM);
    expect(stored.map(({ contentType }) => contentType)).toEqual(['application/json', 'application/octet-stream']);
    expect(stored.map(({ metadata }) => Buffer.from(metadata).toString())).toEqual(entries.map((e) => e.metadata));
  });

  it('is kept apart by stream prefix', async () => {
    const server = await startServer();
    const [a, b] = [await openLog(`${server.url}&streamPrefix=a.`), await openLog(`${server.url}&streamPrefix=b.`)];
    await a.append(STREAM, -1, [entry()]);
    await a.writeRegister('lease', -1, 'mine');
    expect([await b.head(STREAM), await b.readRegister('lease')]).toEqual([-1, undefined]);
    expect(server.database.eventsOf(`a.${STREAM}`)).toHaveLength(1);
  });

  it('is not read past events that the server has dropped', async () => {
    const { server, log } = await startLog();
    await log.append(STREAM, -1, [entry(), entry()]);
    await log.append(`$$${STREAM}`, -1, [entry('{"$maxCount":1}')]);
    await expect(log.read(STREAM, 0, 10)).rejects.toThrow(`no longer shows revision 0 of stream ${STREAM}`);
    expect(server.database.eventsOf(STREAM)).toHaveLength(2);
  });
});

describe('appending', () => {
  it('takes one BatchAppend call for all appends, conflicts among them', async () => {
    const { server, log } = await startLog();
    const outcomes = await Promise.all([-1, -1].map((expected) => log.append(STREAM, expected, [entry()])));
    expect(outcomes.sort()).toEqual(['appended', 'conflict']);
    expect(await log.append(STREAM, 0, [entry()])).toBe('appended');
    expect(server.counts).toMatchObject({ features: 1, batchAppend: 1 });
  });

  it("works when this machine's clock is hours behind the server's", async () => {
    const { server, log } = await startLog();
    server.database.clockLeadMs = 5 * 3_600_000;
    expect(await log.append(STREAM, -1, [entry()])).toBe('appended');
  });

  it('stores as much as `maxAppendBytes` says, in parts if need be', async () => {
    const { log } = await startLog();
    expect(log.maxAppendBytes).toBe(16 * MIB);
    expect(await log.append(STREAM, -1, [entryOfSize(8 * MIB), entryOfSize(8 * MIB)])).toBe('appended');
    expect(await log.head(STREAM)).toBe(1);
  });

  it.each([
    [{ maxAppendSize: 1000 }, 'set maxAppendSize=1000 in the EventStoreDB URL'],
    [{ maxAppendEventSize: 1000 }, 'Raise its MaxAppendEventSize setting'],
  ])('says what to set when the server has the limit %o', async (limits, advice) => {
    const { log } = await startLog({}, limits);
    await expect(log.append(STREAM, -1, [entryOfSize(1001)])).rejects.toMatchObject({
      code: 'too_large',
      message: expect.stringContaining(advice),
    });
    expect(await log.append(STREAM, -1, [entryOfSize(1000)])).toBe('appended');
  });

  it.each([
    ['forbidden', `denied access to stream ${STREAM}`],
    ['deleted', `Stream ${STREAM} was deleted`],
  ] as const)('is refused, and not repeated, on a %s stream', async (fault, message) => {
    const { server, log } = await startLog();
    server.faults[fault].add(STREAM);
    await expect(log.append(STREAM, -1, [entry()])).rejects.toMatchObject({
      code: 'unavailable',
      message: expect.stringContaining(message),
      cause: expect.any(Error),
    });
    expect(await log.append(`${STREAM}-other`, -1, [entry()])).toBe('appended');
    expect(server.counts.batchAppend).toBe(1);
  });
});

describe('reading', () => {
  it('cancels the call once it has its budget', async () => {
    const { server, log } = await startLog();
    const event = { ...entryOfSize(MIB), contentType: 'application/octet-stream', metadata: Buffer.from('{}') };
    server.database.append(STREAM, -1, Array<typeof event>(200).fill(event));
    expect(await log.read(STREAM, 0, 1000)).toHaveLength(READ_BUDGET_BYTES / MIB + 1);
    await vi.waitFor(() => expect(server.counts.cancelledRead).toBe(1), PATIENTLY);
  });
});

describe('a register', () => {
  it('lets the server discard its old values', async () => {
    const { server, log } = await startLog();
    for (const version of [-1, 0, 1]) await log.writeRegister('lease', version, `after ${version}`);
    expect(server.visibleEventsOf('annalog_register-lease')).toHaveLength(1);
    expect(await log.readRegister('lease')).toEqual({ version: 2, value: 'after 1' });
  });
});

describe('the time', () => {
  const HOUR = 3_600_000;
  const hoursAhead = (time: number) => Math.round((time - Date.now()) / HOUR);

  it("is the server's, from one probe for many calls", async () => {
    const { server, log } = await startLog({ trustClockMs: HOUR });
    server.database.clockLeadMs = -3 * HOUR;
    const times = await Promise.all([log.now(), log.now()]);
    expect(times.map(hoursAhead)).toEqual([-3, -3]);
    await vi.waitFor(async () => expect(await log.now()).toBeGreaterThan(times[1] + 20), PATIENTLY);
    expect(server.database.eventsOf('annalog_clock')).toHaveLength(1);
  });

  it("follows the server's clock when that is changed, and keeps one probe", async () => {
    const { server, log } = await startLog({ trustClockMs: 10 });
    await log.now();
    server.database.clockLeadMs = 2 * HOUR;
    await vi.waitFor(async () => expect(hoursAhead(await log.now())).toBe(2), PATIENTLY);
    expect(server.visibleEventsOf('annalog_clock')).toHaveLength(1);
  });
});
