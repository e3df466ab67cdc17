import { randomBytes } from 'node:crypto';
import { describe, expect, it, vi } from 'vitest';
import type { TableChange } from '#domain';
import { at, CREATE_CATALOG, createDatabase, createTable } from '../../../../test/support/given.js';
import { newNode, newStore } from '../../../../test/support/node.js';

async function start(options = {}, store = newStore()) {
  const node = await newNode(store, options);
  await node.send(CREATE_CATALOG);
  return { store, node };
}

const alter = (change: TableChange) => ({ type: 'AlterTable', path: at('sales.t'), alteration: [change] }) as const;
const outcomes = async (writes: Promise<unknown>[]) =>
  (await Promise.allSettled(writes)).map((write) => (write.status === 'fulfilled' ? 'ok' : write.reason.code));

describe('group commit', () => {
  it('puts waiting commands in one append, where a refusal harms no other', async () => {
    const { store, node } = await start();
    const append = vi.spyOn(store, 'append');
    const writes = ['a', 'b', 'a', 'c'].map((name) => node.send(createDatabase(name)));

    expect(await outcomes(writes)).toEqual(['ok', 'ok', 'already_exists', 'ok']);
    expect(append).toHaveBeenCalledOnce();
    const [a, c] = [(await writes[0]!).commit!, (await writes[3]!).commit!];
    expect([a.revision, c.revision, c.timestamp]).toEqual([2, 4, a.timestamp]);
  });

  it('answers nobody, not even with a refusal, before the group is durable', async () => {
    const { store, node } = await start();
    vi.spyOn(store, 'append').mockRejectedValue(new Error('disk full'));
    const writes = ['a', 'a'].map((name) => node.send(createDatabase(name)));
    expect(await outcomes(writes)).toEqual(['unavailable', 'unavailable']);
  });

  it("splits at the log's size limit, and refuses a commit that exceeds it alone", async () => {
    const { store, node } = await start({}, Object.assign(newStore(), { maxAppendBytes: 10_000 }));
    const append = vi.spyOn(store, 'append');
    // A comment is stored in hex.
    const writes = [2000, 2000, 2000, 6000].map((bytes, index) =>
      node.send(createTable(`sales.t${index}`, { comment: randomBytes(bytes).toString('hex') })),
    );
    expect(await outcomes(writes)).toEqual(['ok', 'ok', 'ok', 'too_large']);
    expect(append.mock.calls.map(([, , entries]) => entries.length)).toEqual([2, 1]);
  });

  it('refuses at once what does not fit in its queue, while the log is still busy', async () => {
    const { store, node } = await start({ queueLength: 2 });
    const append = store.append.bind(store);
    let finishAppend!: () => void;
    const busy = new Promise<void>((resolve) => (finishAppend = resolve));
    vi.spyOn(store, 'append').mockImplementation((...call) => busy.then(() => append(...call)));

    const queued = ['a', 'b'].map((name) => node.send(createDatabase(name)));
    expect(await outcomes([node.send(createDatabase('c'))])).toEqual(['rate_limited']);
    finishAppend();
    expect(await outcomes(queued)).toEqual(['ok', 'ok']);
    expect(await outcomes([node.send(createDatabase('c'))])).toEqual(['ok']);
  });

  it('stores nothing of a commit whose second command is refused', async () => {
    const { node } = await start();
    expect(await outcomes([node.send([createDatabase('a'), createDatabase('sales')])])).toEqual(['already_exists']);
    expect(await node.events()).toHaveLength(2);
  });
});

describe('two nodes', () => {
  async function pair(options = {}) {
    const { store, node } = await start();
    const other = await newNode(store, options);
    await other.send(createTable('sales.t'));
    return { node, other };
  }

  it('check a refusal and a no-op against the head', async () => {
    const { node, other } = await pair();
    expect((await node.send({ type: 'DropTable', path: at('sales.t'), ignoreIfNotExists: true })).commit).toBeDefined();
    expect((await other.send(createTable('sales.t'))).commit).toBeDefined();
  });

  it('lose no update, and let one of a rename and a drop win', async () => {
    const { node, other } = await pair();
    await Promise.all([
      node.send(alter({ type: 'addColumn', column: { name: 'b', type: 'INT' } })),
      other.send(alter({ type: 'setComment', comment: 'kept' })),
    ]);
    expect((await node.events()).at(-1)?.event).toMatchObject({
      table: { comment: 'kept', columns: [{ name: 'a' }, { name: 'b' }] },
    });

    const race = [
      node.send({ type: 'RenameTable', path: at('sales.t'), newName: 'u' }),
      other.send({ type: 'DropTable', path: at('sales.t') }),
    ];
    expect((await outcomes(race)).sort()).toEqual(['not_found', 'ok']);
  });

  it('keep time in order when one clock is 5 s slow', async () => {
    const { node, other } = await pair({ now: () => Date.now() - 5000 });
    const write = async (writer: typeof node, prefix: string) => {
      for (let n = 0; n < 100; n++) await writer.send(createDatabase(prefix + n));
    };
    await Promise.all([write(node, 'a'), write(other, 'b')]);

    const times = (await node.events()).slice(3).map(({ metadata }) => metadata.timestamp);
    expect(new Set(times).size).toBe(200);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
  });
});

describe('a node that starts on large events', () => {
  it('reads them all before it decides', async () => {
    const { store, node } = await start();
    for (let n = 0; n < 8; n++) await node.send(createTable(`sales.t${n}`, { comment: 'x'.repeat(7_000_000) }));
    const append = vi.spyOn(store, 'append');
    await (await newNode(store)).send(createDatabase('a'));
    expect(append).toHaveBeenCalledOnce();
  });
});

describe('the clock', () => {
  it('is never outrun', async () => {
    const { node } = await start();
    for (let n = 0; n < 200; n++) {
      const { commit } = await node.send(createDatabase(`d${n}`));
      expect(Date.parse(commit!.timestamp)).toBeLessThanOrEqual(Date.now());
    }
  });

  it.each([
    [600_000, 'ahead'],
    [-600_000, 'behind'],
  ])("stops writes when it jumps %i ms from the log's", async (jump, way) => {
    let lead = 0;
    const { node } = await start({ now: () => Date.now() + lead });
    lead = jump;
    await expect(node.send(createDatabase('a'))).rejects.toThrow(`clock is 600 s ${way}`);
  });

  it('misdates no commit when it jumps while the writer loses a race', async () => {
    let lead = 0;
    const { store, node } = await start({ now: () => Date.now() + lead });
    vi.spyOn(store, 'append').mockImplementationOnce(() => {
      lead = 10 * 60_000;
      return Promise.resolve('conflict');
    });
    const { commit } = await node.send(createDatabase('a'));
    expect(Date.parse(commit!.timestamp)).toBeLessThan(Date.now() + 2000);
  });
});

describe('an append that ends unknown', () => {
  async function losingAcknowledgements(count: number) {
    const { store, node } = await start();
    const append = store.append.bind(store);
    vi.spyOn(store, 'append').mockImplementation(async (...call) => {
      const outcome = await append(...call);
      if (count-- > 0) throw new Error('timed out');
      return outcome;
    });
    return node;
  }

  it('is resent, and stored once', async () => {
    const node = await losingAcknowledgements(1);
    expect((await node.send(createDatabase('a'))).commit?.revision).toBe(2);
    expect(await node.events()).toHaveLength(3);
  });

  it('says so if it stays unknown, and a retry with the same key finds the commit', async () => {
    const node = await losingAcknowledgements(2);
    const origin = { idempotency: { key: 'k', index: 0, request: 'r' } };
    await expect(node.send(createDatabase('a'), origin)).rejects.toThrow(/unknown whether it was stored/);
    expect((await node.send(createDatabase('a'), origin)).commit?.revision).toBe(2);
  });
});

describe('an idempotency key', () => {
  const keyed = (request = 'r', index = 0) => ({ idempotency: { key: 'k', index, request } });

  it('gives one commit to repeats in one group and on another node', async () => {
    const { store, node } = await start();
    const [first, second] = await Promise.all([1, 2].map(() => node.send(createDatabase('a'), keyed())));
    expect(second).toEqual(first);
    expect(await (await newNode(store)).send(createDatabase('a'), keyed())).toEqual(first);
  });

  it('keeps a slower attempt from writing a statement that the script has passed', async () => {
    const { store, node } = await start();
    await node.send(createDatabase('a'), keyed('r', 1));
    const drop = { type: 'DropDatabase', name: 'a', ignoreIfNotExists: true } as const;
    expect(await (await newNode(store)).send(drop, keyed('r', 0))).toEqual({});
    expect(await node.events()).toHaveLength(3);
  });

  it('belongs to one request of one principal', async () => {
    const { node } = await start();
    await node.send(createDatabase('a'), keyed());
    const writes = [
      node.send(createDatabase('b'), keyed('r', 1)),
      node.send(createDatabase('c'), keyed('another', 2)),
      node.send(createDatabase('d'), { ...keyed('another'), principal: 'etl' }),
    ];
    expect(await outcomes(writes)).toEqual(['ok', 'invalid', 'ok']);
  });

  it('is forgotten after 24 hours', async () => {
    let age = 25 * 3_600_000;
    const now = () => Date.now() - age;
    const { node } = await start({ now }, Object.assign(newStore(), { now: () => Promise.resolve(now()) }));
    await node.send(createDatabase('a'), keyed());
    age = 2 * 3_600_000;
    expect((await node.send(createDatabase('a'), keyed())).commit?.revision).toBe(2);
    age = 0;
    expect(await outcomes([node.send(createDatabase('a'), keyed())])).toEqual(['already_exists']);
  });
});
