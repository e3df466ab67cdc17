import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import {
  type CatalogModificationEvent,
  type CatalogState,
  emptyCatalog,
  evolve,
  evolveJobs,
  type FindBrokenJobs,
  finish,
  netEffectOf,
  NO_JOBS,
} from '#domain';
import type { CatalogLog } from '#events';
import { brokenJobsFinder, StillJudging } from './find-broken-jobs.js';

const table = (...names: string[]) =>
  ({ kind: 'TABLE', columns: names.map((name) => ({ name, type: 'INT' })), options: {}, partitionKeys: [] }) as const;
const defined = (type: 'TableCreated' | 'TableAltered', name: string, ...columns: string[]) =>
  ({ type, tableId: name, path: { database: 'd', name }, table: table(...columns) }) as CatalogModificationEvent;
const after = (state: CatalogState, ...events: CatalogModificationEvent[]) =>
  events.reduce((earlier, event) => evolve(earlier, event, 0), state);

const START = after(
  emptyCatalog('c'),
  { type: 'CatalogCreated', catalogId: 'c', descriptor: { options: { type: 'annalog' } } },
  { type: 'DatabaseCreated', databaseId: 'd', name: 'd', database: { options: {} } },
  defined('TableCreated', 't', 'a', 'b'),
  defined('TableCreated', 'u', 'x'),
);

/** A write that drops `t.b`, and has left the queue once, since its jobs took longer to read than a turn lasts. */
async function leftQueue(scripts: Record<string, string>) {
  let jobs = NO_JOBS;
  const push = (name: string, sql: string) => {
    const script = { sql, catalog: 'c', database: 'd', pusher: 'ada', scopes: [], options: {} };
    const metadata = { commitRevision: 0, timestamp: 0, commandId: '', principal: 'ada' };
    jobs = evolveJobs(jobs, { revision: 0, event: { type: 'ScriptPushed', name, script }, metadata });
  };
  for (const [name, sql] of Object.entries(scripts)) push(name, sql);
  const latest = async () => {
    await vi.advanceTimersByTimeAsync(1000);
    return jobs;
  };
  const names = vi.fn(() => Promise.resolve(['c']));
  const log = { names } as unknown as CatalogLog;
  const drop = (find: FindBrokenJobs, state: CatalogState) =>
    find(finish(netEffectOf(state, [defined('TableAltered', 't', 'a')]))!).catch(
      (error: unknown) => error as StillJudging,
    );
  const first = brokenJobsFinder({ log, jobs: { latest, at: latest }, stateAt: () => Promise.resolve(START) });
  const left = await drop(first, START);
  expect(left).toBeInstanceOf(StillJudging);
  let next = await (left as StillJudging).next;
  const rejoin = async (state = START): Promise<string[] | 'left'> => {
    const found = await drop(next, state);
    if (!(found instanceof StillJudging)) return found.map(({ job }) => job.name);
    next = await found.next;
    return 'left';
  };
  return { push, rejoin, searches: () => names.mock.calls.length };
}

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => void vi.useRealTimers());

describe('a write whose jobs were judged outside the queue', () => {
  it('judges none again after a change that no script looks at', async () => {
    const { rejoin, searches } = await leftQueue({ one: 'SELECT b FROM t', two: 'SELECT a FROM t' });
    expect([await rejoin(after(START, defined('TableAltered', 'u', 'y'))), searches()]).toEqual([['one'], 1]);
  });

  it('judges those that were pushed meanwhile', async () => {
    const { push, rejoin } = await leftQueue({ freed: 'SELECT b FROM t', kept: 'SELECT b FROM t' });
    push('freed', 'SELECT a FROM t');
    push('added', 'SELECT b FROM t');
    expect(await rejoin()).toEqual(['added', 'kept']);
  });

  it('starts again if a definition that a script reads has changed', async () => {
    const { rejoin } = await leftQueue({ joined: 'SELECT t.b FROM t, u', moved: 'SELECT x FROM u, t' });
    const changed = after(START, defined('TableAltered', 'u', 'x', 'y'));
    expect([await rejoin(changed), await rejoin(changed)]).toEqual(['left', ['joined']]);
  });

  it('stays in the queue in the end, if its own table keeps changing', async () => {
    const { rejoin } = await leftQueue({ one: 'SELECT b FROM t' });
    const outcomes = [];
    for (const name of ['p', 'q', 'r', 's'])
      outcomes.push(await rejoin(after(START, defined('TableAltered', 't', 'a', 'b', name))));
    expect(outcomes).toEqual(['left', 'left', 'left', ['one']]);
  });
});
