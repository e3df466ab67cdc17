import { randomUUID } from 'node:crypto';
import { describe, expect, it, vi } from 'vitest';
import type { EventLog, LogEntry } from '#events';

const entry = (text: string): LogEntry => ({
  id: randomUUID(),
  type: 'Noted',
  data: new TextEncoder().encode(JSON.stringify(text)),
  metadata: '{"version":1,"encoding":"json"}',
});

async function readAll(log: EventLog, stream: string) {
  const all = [];
  for (let batch; (batch = await log.read(stream, all.length, 1000)).length > 0;) all.push(...batch);
  return all;
}

/** What every store of the log must do. */
export function eventLogContract(name: string, open: () => Promise<EventLog>) {
  const fresh = async () => ({ log: await open(), stream: `annalog-test-${randomUUID()}` });

  describe(`the ${name} event log`, () => {
    it('has no head and no entries for a stream that was never written', async () => {
      const { log, stream } = await fresh();
      expect([await log.head(stream), await log.read(stream, 0, 10)]).toEqual([-1, []]);
    });

    it('gives back exactly what was appended, numbered from 0', async () => {
      const { log, stream } = await fresh();
      const binary = {
        ...entry(''),
        data: Uint8Array.of(0, 255, 31),
        metadata: '{"encoding":"json+gzip","a":"订单 🙂"}',
      };
      const entries = [entry('订单'), binary];
      expect(await log.append(stream, -1, entries)).toBe('appended');
      expect(await log.read(stream, 0, 10)).toEqual(entries.map((stored, revision) => ({ ...stored, revision })));
      expect(await log.head(stream)).toBe(1);
    });

    it('reads from a revision, up to a limit', async () => {
      const { log, stream } = await fresh();
      await log.append(stream, -1, ['a', 'b', 'c', 'd'].map(entry));
      expect((await log.read(stream, 1, 2)).map(({ revision }) => revision)).toEqual([1, 2]);
      expect(await log.read(stream, 4, 2)).toEqual([]);
    });

    it.each([-1, 0, 2, 9])('stores none of an append that expects revision %i of 1', async (expected) => {
      const { log, stream } = await fresh();
      await log.append(stream, -1, ['a', 'b'].map(entry));
      expect(await log.append(stream, expected, ['c', 'd', 'e'].map(entry))).toBe('conflict');
      expect(await readAll(log, stream)).toHaveLength(2);
    });

    it('lets exactly one of many writers win a revision', async () => {
      const { log, stream } = await fresh();
      const attempts = Array.from({ length: 16 }, (_, writer) => [entry(`${writer}a`), entry(`${writer}b`)]);
      const outcomes = await Promise.all(attempts.map((entries) => log.append(stream, -1, entries)));
      expect(outcomes.filter((outcome) => outcome === 'appended')).toHaveLength(1);
      expect(await readAll(log, stream)).toMatchObject(attempts[outcomes.indexOf('appended')]!);
    });

    it('stores an append once when it is resent, even after later ones', async () => {
      const { log, stream } = await fresh();
      const entries = ['a', 'b'].map(entry);
      await log.append(stream, -1, entries);
      await log.append(stream, 1, [entry('c')]);
      expect(await log.append(stream, -1, entries)).toBe('appended');
      expect(await readAll(log, stream)).toHaveLength(3);
    });

    it('keeps streams apart that differ only in case', async () => {
      const { log, stream } = await fresh();
      await log.append(`${stream}a`, -1, [entry('a')]);
      expect(await log.head(`${stream}A`)).toBe(-1);
    });

    it('bounds a read by its size, and loses nothing by that', async () => {
      const { log, stream } = await fresh();
      for (let revision = 0; revision < 30; revision++)
        await log.append(stream, revision - 1, [entry('x'.repeat(900_000))]);
      expect((await log.read(stream, 0, 1000)).length).toBeLessThan(30);
      expect(await readAll(log, stream)).toHaveLength(30);
    });

    it('lets exactly one of many writers move a register on', async () => {
      const { log, stream: name } = await fresh();
      expect([await log.readRegister(name), await log.writeRegister(name, 0, '{}')]).toEqual([undefined, false]);
      for (const expected of [-1, 0, 1]) {
        const values = Array.from({ length: 8 }, (_, writer) => JSON.stringify({ writer, name: '订单' }));
        const won = await Promise.all(values.map((value) => log.writeRegister(name, expected, value)));
        expect(won.filter(Boolean)).toHaveLength(1);
        expect(await log.readRegister(name)).toEqual({ version: expected + 1, value: values[won.indexOf(true)] });
      }
      expect(await log.head(name)).toBe(-1);
    });

    it('tells its time', async () => expect(Math.abs((await (await open()).now()) - Date.now())).toBeLessThan(60_000));

    it('hints at appends', async () => {
      const { log, stream } = await fresh();
      const hints: string[] = [];
      const stop = log.watch((grown) => hints.push(grown));
      await vi.waitFor(
        async () => {
          await log.append(stream, await log.head(stream), [entry('a')]);
          expect(hints).toContain(stream);
        },
        { timeout: 10_000 },
      );
      stop();
    });
  });
}
