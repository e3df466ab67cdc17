import { randomUUID } from 'node:crypto';
import { Injectable, type OnApplicationShutdown, Optional } from '@nestjs/common';
import { checkCatalogName, type NameInLog, SecretKeeper, type WriteResult } from '#domain';
import { Stores } from '#events';
import { Logger, Metrics, Readiness, ReadModelPort, Settings } from '#server';
import { sqlAnalyser } from '#sql';
import { CatalogWriter, type WriterTools } from './catalog-writer.js';
import { CommitClock } from './commit-clock.js';
import type { Submission } from './group.js';
import { brokenJobsFinder, type JobSources } from './find-broken-jobs.js';
import { onHeapPressure } from './heap-pressure.js';
import { LedgerKeeper } from './ledger-keeper.js';
import { ReferringCatalogs } from './referring-catalogs.js';
import { WriteMetrics } from './write-metrics.js';
import { WriterPool } from './writer-pool.js';

/** Hands each write to its catalog's writer. */
@Injectable()
export class Writers implements OnApplicationShutdown {
  private readonly writers = new WriterPool((catalog) => new CatalogWriter(catalog, this.tools));
  private readonly tools: WriterTools;
  private readonly stopShedding: () => void;
  private readonly stopPruning: () => void;

  constructor(
    { log, snapshots, keyring, jobs }: Stores,
    settings: Settings,
    logger: Logger,
    readiness: Readiness,
    metrics: Metrics,
    @Optional() readModel?: ReadModelPort,
  ) {
    const stateAt: JobSources['stateAt'] = (name, head) => this.writers.use(name, (writer) => writer.stateAt(head));
    const referring = new ReferringCatalogs(log, stateAt);
    this.tools = {
      log,
      keyring,
      maxAppendBytes: log.maxAppendBytes,
      clock: new CommitClock(log),
      ledgers: new LedgerKeeper(snapshots, settings.snapshotInterval, logger),
      metrics: new WriteMetrics(metrics, () => this.writers.busyWriters.reduce((sum, { waiting }) => sum + waiting, 0)),
      referring,
      readModel,
      findBrokenJobs: brokenJobsFinder({ log, jobs, stateAt }),
      queueLength: settings.limits.writeQueue,
      catalogNames: settings.limits.catalogNames,
      analyser: sqlAnalyser,
      secrets: new SecretKeeper(settings.secretPolicy, keyring),
      newId: randomUUID,
    };
    readiness.dependOn('event log', () => log.check());
    this.stopShedding = onHeapPressure(() => this.shed());
    this.stopPruning = log.maskings.watch(() => this.tools.ledgers.prune());
    this.tools.ledgers.prune();
  }

  async submit(submission: Submission): Promise<WriteResult> {
    const { catalog, commands } = submission;
    checkCatalogName(catalog);
    return this.writers.use(catalog, (writer) => this.tools.metrics.commit(commands, writer.submit(submission)));
  }

  async find(catalog: string): Promise<NameInLog> {
    checkCatalogName(catalog);
    return this.writers.use(catalog, (writer) => writer.find());
  }

  async onApplicationShutdown(): Promise<void> {
    this.stopShedding();
    this.stopPruning();
    await this.writers.finish();
    await this.tools.ledgers.finish();
  }

  private shed(): void {
    for (const catalog of this.writers.shed()) {
      this.tools.ledgers.forget(catalog);
      this.tools.metrics.shedCatalogs.inc();
    }
  }
}
