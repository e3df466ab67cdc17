import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { answer, endsCommit, FoldedCatalog, messageOf, type RecordedEvent, stringifySealed } from '#domain';
import { sqlAnalyser } from '#sql';
import { appends, queriesFor } from '../../../../test/contracts/random-commands.js';
import { at, CREATE_CATALOG, createTable } from '../../../../test/support/given.js';
import { newNode, newStore } from '../../../../test/support/node.js';
import { RecentChanges } from './recent-changes.js';

function commitsOf(events: readonly RecordedEvent[]) {
  return events.filter(endsCommit).map((last) => events.filter((e) => e.metadata.commitRevision === last.revision));
}

describe('recent changes', () => {
  it.each([
    ['all fit', undefined],
    ['some are forgotten', 25],
  ])(
    'give two revisions one key only if the answer is the same at both, when %s',
    { timeout: 120_000 },
    async (_, room) => {
      let reused = 0;
      const property = fc.asyncProperty(appends, fc.integer({ min: 3, max: 30 }), async (script, missEvery) => {
        const node = await newNode(newStore());
        await node.send(CREATE_CATALOG);
        for (const commits of script) await Promise.allSettled(commits.map((commands) => node.send(commands)));

        const changes = new RecentChanges(room);
        const cache = new Map<string, string>();
        let truth = FoldedCatalog.empty('lake');
        for (const [index, commit] of commitsOf(await node.events()).entries()) {
          if (index % missEvery !== 0) changes.note('lake', commit);
          truth = truth.after(commit.map(({ event }) => event));
          for (const query of queriesFor(truth)) {
            const since = changes.unchangedSince('lake', query, truth.revision);
            const key = JSON.stringify([since, query]);
            const found = await answer(query, truth, sqlAnalyser).then(stringifySealed, messageOf);
            if (cache.has(key)) {
              reused++;
              expect(found, key).toBe(cache.get(key));
            }
            cache.set(key, found);
          }
        }
      });
      await fc.assert(property, { seed: 20261225, numRuns: 10, endOnFailure: true });
      expect(reused).toBeGreaterThan(100);
    },
  );

  it('still know the latest events when they have had to forget', async () => {
    const node = await newNode(newStore());
    await node.send([CREATE_CATALOG, ...Array.from({ length: 100 }, (_, index) => createTable(`sales.t${index}`))]);
    const events = await node.events();
    const head = events.at(-1)!.revision;
    const changes = new RecentChanges(500);
    changes.note('lake', events);
    const lastChange = (table: string, after: number) =>
      changes.lastChange('lake', { type: 'GetTable', path: at(table) }, after, head);

    expect([lastChange('sales.t99', head - 20), lastChange('sales.t0', head - 20)]).toEqual([head, head - 20]);
    expect(lastChange('sales.t0', head - 100)).toBeUndefined();
  });
});
