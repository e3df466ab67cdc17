import fc from 'fast-check';
import { expect, it, onTestFinished, vi } from 'vitest';
import { answer, endsCommit, FoldedCatalog, messageOf, NO_REVISION, stringifySealed } from '#domain';
import type { Stores } from '#events';
import { Metrics, Readiness, type Settings } from '#server';
import { sqlAnalyser } from '#sql';
import { appends, queriesFor } from '../../../../test/contracts/random-commands.js';
import { finallyDo, scratchFolder } from '../../../../test/support/folders.js';
import { at, CREATE_CATALOG, createTable } from '../../../../test/support/given.js';
import { newNode, newStore, silent } from '../../../../test/support/node.js';
import { Answers } from '../answers/answers.js';
import type { Revealer } from '../answers/revealer.js';
import { type FindCatalog, FindCatalogHandler } from '../lookups/find-catalog.query.js';
import { ReadModel } from '../read-model/read-model.js';
import { SqliteStore } from '../read-model/stores/sqlite-store.js';
import { TableAheadReader } from '../read-model/table-ahead.js';
import { Projector } from './projector.js';
import { Timeline } from './timeline.js';

async function newTimeline(now = Date.now) {
  const node = await newNode(newStore(), { now });
  const stores = { log: node.log } as Stores;
  const model = await ReadModel.open(await new SqliteStore(scratchFolder()).open(), node.log);
  const [settings, answers] = [{ readTimeoutMs: 30_000 } as Settings, new Answers({} as Revealer, stores)];
  const timeline = new Timeline(stores, model, settings, silent, new Readiness(), answers, new Metrics());
  finallyDo(() => timeline.onApplicationShutdown());
  return { ...node, model, timeline };
}

it.each([
  ['does not wait for a large commit about other tables', 'GetTable', 'sales.t', 2, 2],
  ['takes the table from a large commit that defines it', 'GetTable', 'sales.new7', 102, 2],
  ['waits for such a commit to learn anything else of the table', 'GetStatistics', 'sales.new7', 102, 102],
] as const)('a strong read of one table %s', async (_, type, table, revision, projected) => {
  const { send, model, timeline } = await newTimeline();
  expect((await timeline.reader('lake', {})).revision).toBe(NO_REVISION);
  await send([CREATE_CATALOG, createTable('sales.t')]);
  await timeline.reader('lake', {});

  await send(Array.from({ length: 100 }, (_, index) => createTable(`sales.new${index}`)));
  const reader = await timeline.reader('lake', {}, {}, { type, path: at(table) });
  expect([reader.revision, (await reader.object('table', at(table)))?.revision]).toEqual([revision, revision]);
  expect((await model.checkpoint('lake')).revision).toBe(projected);
  expect((await timeline.reader('lake', {})).revision).toBe(102);
});

it('finds a catalog for the router without waiting for a large commit of tables', async () => {
  const { send, model, timeline } = await newTimeline();
  await send(CREATE_CATALOG);
  await timeline.reader('lake', {});
  await send(Array.from({ length: 100 }, (_, index) => createTable(`sales.new${index}`)));

  const found = await new FindCatalogHandler(timeline).execute({ catalog: 'lake', options: {} } as FindCatalog);
  expect([found.entry?.definition.options.type, (await model.checkpoint('lake')).revision]).toEqual(['annalog', 1]);
});

it('answers a read that passes the projection as the log would', { timeout: 120_000 }, async () => {
  const isFar = vi.spyOn(Projector.prototype, 'isFarFrom').mockReturnValue(true);
  onTestFinished(() => isFar.mockRestore());
  let takenFromEvents = 0;
  const property = fc.asyncProperty(appends, async (script) => {
    const { send, events, model, timeline } = await newTimeline();
    await send(CREATE_CATALOG);
    let truth = FoldedCatalog.empty('lake');
    for (const commits of script) {
      await timeline.reader('lake', {});
      await Promise.allSettled(commits.map((commands) => send(commands)));
      const all = await events();
      for (const { revision } of all.slice(truth.revision + 1).filter(endsCommit))
        truth = truth.after(all.slice(truth.revision + 1, revision + 1).map(({ event }) => event));

      const stuck = vi.spyOn(model, 'project').mockRejectedValue(new Error('It has to wait.'));
      for (const query of queriesFor(truth)) {
        const reader = await timeline.reader('lake', {}, {}, query).catch(() => undefined);
        if (!reader) continue;
        if (reader instanceof TableAheadReader) takenFromEvents++;
        const [found, expected] = await Promise.all(
          [reader, truth].map((from) => answer(query, from, sqlAnalyser).then(stringifySealed, messageOf)),
        );
        expect(found, JSON.stringify(query)).toBe(expected);
      }
      stuck.mockRestore();
    }
  });
  await fc.assert(property, { seed: 20261231, numRuns: 10, endOnFailure: true });
  expect(takenFromEvents).toBeGreaterThan(10);
});

it('asks the read model once for all the times between two commits', async () => {
  let now = Date.now() - 10_000;
  const start = now;
  const { send, model, timeline } = await newTimeline(() => now);
  for (const command of [CREATE_CATALOG, createTable('sales.a'), createTable('sales.b'), createTable('sales.c')]) {
    await send(command);
    now += 1000;
  }
  const revisionAfter = async (ms: number) => (await timeline.reader('lake', { asOf: start + ms })).revision;
  for (const ms of [2500, 500]) await revisionAfter(ms);

  const read = vi.spyOn(model.database, 'read');
  expect(await Promise.all([0, 999, 2000, 2999].map(revisionAfter))).toEqual([1, 1, 3, 3]);
  expect(read).not.toHaveBeenCalled();
  expect(await Promise.all([-1, 1000, 1999, 3000].map(revisionAfter))).toEqual([NO_REVISION, 2, 2, 4]);
});
