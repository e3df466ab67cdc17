import { describe, expect, it, vi } from 'vitest';
import type { MaskedEvent } from '../masking/masking.js';
import { OwnAppends } from './own-appends.js';

const at = (...revisions: number[]) => revisions.map((revision) => ({ revision }) as MaskedEvent);

describe("a process's own appends", () => {
  it("end where another node's append came between", () => {
    const own = new OwnAppends(() => 'v1');
    for (const commits of [at(0, 1), at(2), at(4)]) own.add('lake', commits, 100, 'v1');
    expect(own.after('lake', -1)).toEqual(at(0, 1, 2));
    expect(own.after('lake', 2)).toBeUndefined();
    expect(own.after('lake', 3)).toEqual(at(4));
    expect(own.after('pond', -1)).toBeUndefined();
  });

  it('are announced even when too large to keep', () => {
    const own = new OwnAppends(() => 'v1');
    const onAppend = vi.fn();
    own.watch(onAppend);
    own.add('lake', at(5, 6), 2 ** 30, 'v1');
    expect(onAppend.mock.calls).toEqual([['lake', 6, at(5, 6)]]);
    expect(own.after('lake', 4)).toBeUndefined();
  });

  it("are not handed on once the log's view has changed", () => {
    const own = new OwnAppends(() => 'v2');
    own.add('lake', at(0), 100, 'v1');
    expect(own.after('lake', -1)).toBeUndefined();
  });

  it('are soon forgotten', async () => {
    const own = new OwnAppends(() => 'v1');
    own.add('lake', at(0), 100, 'v1');
    await vi.waitFor(() => expect(own.after('lake', -1)).toBeUndefined(), { timeout: 10_000 });
  });
});
