import { expect, it } from 'vitest';
import { NO_REVISION } from '#domain';
import type { Stores } from '#events';
import { Metrics, Readiness, type Settings } from '#server';
import { finallyDo, scratchFolder } from '../../../../test/support/folders.js';
import { at, CREATE_CATALOG, createTable } from '../../../../test/support/given.js';
import { newNode, newStore, silent } from '../../../../test/support/node.js';
import { Answers } from '../answers/answers.js';
import type { Revealer } from '../answers/revealer.js';
import { ReadModel } from '../read-model/read-model.js';
import { SqliteStore } from '../read-model/stores/sqlite-store.js';
import { Timeline } from './timeline.js';

it.each([
  ['does not wait for a large commit about other tables', 'sales.t', 2],
  ['waits for a large commit that is about it', 'sales.new7', 102],
])('a strong read of one table %s', async (_, table, revision) => {
  const { log, send } = await newNode(newStore());
  const stores = { log } as Stores;
  const model = await ReadModel.open(await new SqliteStore(scratchFolder()).open(), log);
  const [settings, readiness] = [{ readTimeoutMs: 30_000 } as Settings, new Readiness()];
  const timeline = new Timeline(
    stores,
    model,
    settings,
    silent,
    readiness,
    new Answers({} as Revealer, stores),
    new Metrics(),
  );
  finallyDo(() => timeline.onApplicationShutdown());
  expect((await timeline.reader('lake', {})).revision).toBe(NO_REVISION);
  await send([CREATE_CATALOG, createTable('sales.t')]);
  await timeline.reader('lake', {});

  await send(Array.from({ length: 100 }, (_, index) => createTable(`sales.new${index}`)));
  const reader = await timeline.reader('lake', {}, {}, { type: 'GetTable', path: at(table) });
  expect([reader.revision, await reader.object('table', at(table))]).toEqual([revision, expect.any(Object)]);
  expect((await timeline.reader('lake', {})).revision).toBe(102);
});
