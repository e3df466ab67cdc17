import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { CatalogHost } from '#catalogs';
import { type CatalogCommand, Replay, SecretPolicy, UndoPlan } from '#domain';
import type { Stores } from '#events';
import { sqlAnalyser } from '#sql';
import { LocalReadModel } from '../../apps/query/src/local-read-model.js';
import type { Timeline } from '../../apps/query/src/projection/timeline.js';
import { IndexedReader } from '../../apps/query/src/read-model/indexed-reader.js';
import { ReadModel } from '../../apps/query/src/read-model/read-model.js';
import { SqliteStore } from '../../apps/query/src/read-model/stores/sqlite-store.js';
import { appends } from '../contracts/random-commands.js';
import { MemoryLog } from '../flink/memory-log.js';
import { openSql } from '../flink/open-sql.js';
import { finallyDo, scratchFolder } from '../support/folders.js';
import { at, CREATE_CATALOG, createDatabase, createTable } from '../support/given.js';
import { newNode, newStore } from '../support/node.js';

const setOption = (table: string, value: number): CatalogCommand => ({
  type: 'AlterTable',
  path: at(`sales.${table}`),
  alteration: [{ type: 'setOption', key: 'k', value: String(value) }],
});

const times = <T>(length: number, item: (index: number) => T) => Array.from({ length }, (_, index) => item(index));

/** Two writers of one log. Only `near` has a read model in its process. */
async function newPair(store = newStore()) {
  const apart = await newNode(store);
  const { log } = apart;
  const model = await ReadModel.open(await new SqliteStore(scratchFolder()).open(), log);
  finallyDo(() => model.close());
  async function reader() {
    for (;;) {
      const position = await model.checkpoint('lake');
      const commits = await log.readCommits('lake', position.revision);
      if (commits.length === 0) return new IndexedReader('lake', position.revision, model.sql, log);
      await model.project('lake', commits, position);
    }
  }
  const timeline = { reader, sqlOf: () => model.sql } as unknown as Timeline;
  const readModel = new LocalReadModel(timeline, { log } as Stores);
  await apart.send(CREATE_CATALOG);
  return { apart, readModel, near: await newNode(store, { readModel }) };
}

function spyOnReplays() {
  const follow = vi.spyOn(Replay.prototype, 'follow');
  onTestFinished(() => follow.mockRestore());
  return () => follow.mock.calls.splice(0).flatMap(([commit]) => commit).length;
}

describe('an undo of one object', () => {
  it('does from the events about that object what it does from the whole stream', async () => {
    const replayed = spyOnReplays();
    let spared = 0;
    const property = fc.asyncProperty(appends, async (script) => {
      const { apart, near } = await newPair();
      await Promise.allSettled(script.flat().map((commands) => apart.send([...commands])));
      const events = await apart.events();
      const undos = events.flatMap(({ revision, event }): CatalogCommand[] => {
        const path = 'path' in event ? event.path : 'to' in event ? event.to : undefined;
        if (!path || (revision % 3 > 0 && !('to' in event))) return [];
        return [
          { type: 'Revert', revision },
          { type: 'Restore', ...path, revision: revision - 1 },
        ];
      });
      for (const undo of undos) {
        const outcomeAt = async (node: typeof near) => {
          // Only a replay of everything knows other names to suggest.
          const refusal = ({ message }: Error) => message.replace(/(did not exist at revision \d+).*/, '$1');
          return [await node.send(undo, { dryRun: true }).catch(refusal), replayed()] as const;
        };
        const [[expected, all], [outcome, few]] = [await outcomeAt(apart), await outcomeAt(near)];
        expect(outcome).toEqual(expected);
        expect(few).toBeLessThanOrEqual(all);
        if (few < all) spared++;
      }
    });
    await fc.assert(property, { seed: 20261231, numRuns: Number(process.env.PROPERTY_RUNS ?? 6), endOnFailure: true });
    expect(spared).toBeGreaterThan(20);
  });

  it.each(['Restore', 'Revert'] as const)('replays no event of another table, as a %s', async (type) => {
    const { near } = await newPair();
    await near.send([createTable('sales.t'), createTable('sales.other')]);
    await near.send(times(50, (index) => setOption('other', index)));
    const { revision } = (await near.send(setOption('t', 1))).commit!;
    const replayed = spyOnReplays();
    const undo = type === 'Revert' ? { type, revision } : { type, ...at('sales.t'), revision: revision - 1 };
    expect((await near.send(undo)).events).toEqual({ TableAltered: 1 });
    expect(replayed(), 'the catalog, the database, the table and its alter').toBe(4);
  });

  it.each(['leaves an event out', 'fails'])('replays the stream if the read model %s', async (fault) => {
    const { near, readModel } = await newPair();
    const { revision } = (await near.send(createTable('sales.t'))).commit!;
    await near.send(setOption('t', 1));
    const found = (await readModel.findEvents('lake', at('sales.t')))!;
    const findEvents = vi.spyOn(readModel, 'findEvents');
    if (fault === 'fails') findEvents.mockRejectedValue(new Error('down'));
    else findEvents.mockResolvedValue({ ...found, revisions: found.revisions.slice(0, -1) });
    expect((await near.send({ type: 'Restore', ...at('sales.t'), revision })).events).toEqual({ TableAltered: 1 });
  });
});

describe('an undo that takes several commits', () => {
  it.each<[string, CatalogCommand, number]>([
    ['once, though another table is altered meanwhile', setOption('other', 1), 0],
    ['again after a change within its reach', createTable('hr.late'), 1],
  ])('is decided %s', async (_, between, again) => {
    const store = newStore();
    const other = await newNode(store);
    await other.send([CREATE_CATALOG, createTable('sales.other'), createDatabase('hr')]);
    const { revision } = (await other.send(times(40, (index) => createTable(`hr.t${index}`)))).commit!;
    await other.send({ type: 'DropDatabase', name: 'hr', cascade: true });
    const small = Object.assign(Object.create(store) as typeof store, { maxAppendBytes: 5000 });
    const node = await newNode(small);
    const restore = { type: 'Restore', database: 'hr', revision } as const;
    const { preview } = await node.send(restore, { dryRun: true });

    small.append = async (...call) => {
      small.append = (...later) => store.append(...later);
      const outcome = await store.append(...call);
      await other.send(between);
      return outcome;
    };
    const rest = vi.spyOn(UndoPlan.prototype, 'rest');
    onTestFinished(() => rest.mockRestore());
    const replayed = spyOnReplays();
    const undone = node.send({ ...restore, ifPreview: preview });
    if (again) await expect(undone).rejects.toThrow(/no longer what its preview showed/);
    else expect([(await undone).notices, replayed()]).toEqual([[expect.stringMatching(/took \d+/)], revision + 2]);
    expect(rest).toHaveBeenCalledTimes(again);
  });
});

describe('large batches', () => {
  it('each wait for the read model, and let a small write pass', async () => {
    const { near, readModel } = await newPair();
    const waits: (() => void)[] = [];
    vi.spyOn(readModel, 'catchUp').mockImplementation(() => new Promise((resolve) => waits.push(resolve)));
    const batches = ['a', 'b'].map((name) => near.send(times(100, (index) => createTable(`sales.${name}${index}`))));

    expect((await near.send(createTable('sales.small'))).commit?.revision).toBe(2);
    for (const [index, batch] of batches.entries()) {
      await vi.waitFor(() => expect(waits).toHaveLength(index + 1));
      expect(await near.log.head('lake')).toBe(2 + 100 * index);
      waits[index]!();
      await batch;
    }
  });

  it('count against the limit of the queue while they wait for the read model', async () => {
    const store = newStore();
    const { readModel } = await newPair(store);
    const node = await newNode(store, { readModel, queueLength: 2 });
    const send = (name: string) => node.send(times(100, (index) => createTable(`sales.${name}${index}`)));
    const outcomes = await Promise.allSettled(['a', 'b', 'c'].map(send));
    expect(outcomes).toMatchObject([{ value: {} }, { value: {} }, { reason: { code: 'rate_limited' } }]);
    expect((await send('c')).commit?.revision).toBe(301);
  });
});

it('refuses a name beyond the limit on names of catalogs, but not one that a catalog has had', async () => {
  const store = newStore();
  await expect((await newNode(store, { catalogNames: 0 })).send(CREATE_CATALOG)).rejects.toThrow(/catalog-names/);
  const node = await newNode(store, { catalogNames: 1 });
  for (const command of [CREATE_CATALOG, { type: 'DropCatalog' } as const, CREATE_CATALOG]) await node.send(command);
  expect((await node.events()).filter(({ event }) => event.type === 'CatalogCreated')).toHaveLength(2);
});

describe('a chain of views in one script', () => {
  const chain = (length: number) => times(length, (n) => `CREATE VIEW v${n + 1} AS SELECT a FROM v${n}`).join(';');

  it('takes a few lookups for each view', async () => {
    const log = new MemoryLog();
    const ask = vi.spyOn(log.ports.queries, 'ask');
    const sql = openSql({ logged: log.behind(new CatalogHost({ analyser: sqlAnalyser, policy: new SecretPolicy() })) });
    await sql.run(`CREATE TABLE v0 (a INT); ${chain(40)}`);
    expect(ask.mock.calls.length).toBeGreaterThan(40);
    expect(ask.mock.calls.length).toBeLessThan(5 * 40);
  });

  it.each(['DROP TABLE v0', 'CREATE TEMPORARY VIEW v0 AS SELECT 1 AS b'])(
    'is checked again after %s',
    async (change) => {
      const script = `CREATE TABLE v0 (a INT); ${chain(3)}; ${change}; CREATE VIEW last_one AS SELECT a FROM v3`;
      expect((await openSql().refusal(script)).message).toMatch(/v1`? no longer works/);
    },
  );
});
