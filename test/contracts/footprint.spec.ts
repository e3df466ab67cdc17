import fc from 'fast-check';
import { expect, it } from 'vitest';
import { type Footprint, footprintOfEach } from '#catalogs';
import { attempt, type CatalogState, contentsOf, SecretPolicy } from '#domain';
import { sqlAnalyser } from '#sql';
import { InMemoryChannel } from '../../libs/catalogs/src/in-memory-channel.js';
import { CREATE_CATALOG } from '../support/given.js';
import { appends } from './random-commands.js';

function measureAll(state: CatalogState): Footprint {
  const objects = [...state.databases.keys()]
    .flatMap((database) => [...contentsOf(state, database)])
    .flatMap((object) => [object, ...('partitions' in object ? object.partitions.values() : [])]);
  const { bytes } = footprintOfEach([...state.databases.values(), ...objects].map(({ definition }) => definition));
  return { objects: objects.length, bytes };
}

it('keeps the footprint of an in-memory catalog equal to that of all its contents, also across a rollback', () => {
  let most = 0;
  const property = fc.property(appends, (script) => {
    let told: Footprint | undefined;
    const onResize = (footprint: Footprint) => (told = footprint);
    const channel = new InMemoryChannel('lake', { analyser: sqlAnalyser, policy: new SecretPolicy(), onResize });
    channel.apply([CREATE_CATALOG]);
    for (const [index, commands] of script.flat().entries()) {
      const rollBack = channel.savepoint();
      if (attempt(() => channel.apply(commands)) instanceof Error) continue;
      expect(told).toEqual(measureAll(channel.folded.state));
      most = Math.max(most, told!.objects);
      if (index % 7 === 0) rollBack();
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
  expect(most).toBeGreaterThan(3);
});
