import { describe, expect, it } from 'vitest';
import type { DescribedJob } from '#domain';
import { baselineOf } from './baseline.js';

const run = (state: string, day: string, rest = {}) => ({ state, startedAt: day, plannedAt: day, ...rest });

describe("a job's baseline", () => {
  it.each([
    ['the oldest live run, though a script was pushed since', [run('running', '3'), run('unknown', '2')], '4', '2'],
    ['the time to which a run was pinned', [run('running', '3', { pinnedAt: '1' })], undefined, '1'],
    ['the last run, if it followed the push', [run('failed', '3'), run('finished', '2')], '1', '3'],
    ['the push, if it followed the last run', [run('failed', '3')], '4', '4'],
    ['nothing, without a plan or a script', [run('running', '3', { plannedAt: undefined })], undefined, undefined],
  ])('is %s', (_, runs, pushedAt, time) => {
    expect(baselineOf({ runs, pushedAt } as unknown as DescribedJob)?.time).toBe(time);
  });
});
