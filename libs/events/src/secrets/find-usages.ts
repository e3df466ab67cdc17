import { setImmediate as nextTurn } from 'node:timers/promises';
import { type SecretUsage, usagesIn } from '#domain';
import { inTurns } from '#pacing';
import { advance } from '../ledger/ledger.js';
import type { Stores } from '../stores.js';

/** Where today's definitions refer to a named secret. It folds each catalog from its last snapshot. */
export async function findUsages(
  { log, snapshots }: Pick<Stores, 'log' | 'snapshots'>,
  { name, catalog: home }: { readonly name: string; readonly catalog?: string },
): Promise<SecretUsage[]> {
  const usages: SecretUsage[] = [];
  for (const catalog of home === undefined ? await log.names() : [home]) {
    let ledger = await snapshots.load(catalog);
    for (let events; (events = await log.readCommits(catalog, ledger.head.revision)).length > 0;) {
      ledger = await inTurns(advance(ledger, events));
      await nextTurn();
    }
    for (const usage of usagesIn(ledger.state, name)) usages.push(usage);
  }
  return usages;
}
