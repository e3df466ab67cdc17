import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { type CatalogCommand, SecretKeeper, SecretPolicy } from '#domain';
import { CatalogLog, type EventLog, type ReadEvent, Snapshots } from '#events';
import { Logger, Metrics, type ReadModelPort } from '#server';
import { sqlAnalyser } from '#sql';
import { CatalogWriter } from '../../apps/command/src/writing/catalog-writer.js';
import { CommitClock } from '../../apps/command/src/writing/commit-clock.js';
import type { Submission } from '../../apps/command/src/writing/group.js';
import { LedgerKeeper } from '../../apps/command/src/writing/ledger-keeper.js';
import { WriteMetrics } from '../../apps/command/src/writing/write-metrics.js';
import { SqliteEventLog } from '../../libs/events/src/sqlite/sqlite-event-log.js';
import { finallyDo, scratchFolder } from './folders.js';
import { keyring } from './given.js';

/** For a log whose stream of jobs is empty. */
export const noJobs = { read: () => Promise.resolve([]) };

export const silent = new Logger('silent');

export function newStore(): EventLog {
  const store = new SqliteEventLog(join(scratchFolder(), 'log.db'));
  finallyDo(() => store.close());
  return store;
}

/** The write path of one node for catalog `lake`, with no HTTP. Several can share a store. */
export async function newNode(
  store: EventLog,
  {
    now = Date.now,
    folder = scratchFolder(),
    snapshotInterval = 1e9,
    queueLength = 1e9,
    catalogNames = 1e9,
    readModel = undefined as ReadModelPort | undefined,
  } = {},
) {
  const log = await CatalogLog.open(store);
  const snapshots = new Snapshots(folder, log);
  const ledgers = new LedgerKeeper(snapshots, snapshotInterval, silent);
  const writer = new CatalogWriter('lake', {
    log,
    ledgers,
    queueLength,
    catalogNames,
    readModel,
    referring: { of: () => Promise.resolve([]) },
    findBrokenJobs: () => Promise.resolve([]),
    metrics: new WriteMetrics(new Metrics(), () => 0),
    keyring,
    maxAppendBytes: log.maxAppendBytes,
    clock: new CommitClock(log, now),
    analyser: sqlAnalyser,
    secrets: new SecretKeeper(new SecretPolicy(), keyring),
    newId: randomUUID,
  });
  return {
    log,
    snapshots,
    ledgers,
    writer,
    send: (commands: CatalogCommand | CatalogCommand[], origin: Partial<Submission> = {}) =>
      writer.submit({ catalog: 'lake', principal: 'ci', commands: [commands].flat(), ...origin }),
    events: async () => {
      const all: ReadEvent[] = [];
      for (let batch; (batch = await log.read('lake', all.length - 1)).length > 0;) all.push(...batch);
      return all;
    },
  };
}
