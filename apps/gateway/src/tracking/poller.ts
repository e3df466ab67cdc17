import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { type BeforeApplicationShutdown, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import {
  allPages,
  type CatalogEntry,
  catalogTypeOf,
  LOG_CATALOG_TYPE,
  type LogQueries,
  messageOf,
  type SyncStatus,
  trackingIntervalOf,
} from '#domain';
import { Pacer } from '#pacing';
import { LeasePort, Logger, Metrics, type Reading, serverCaller, Settings, SyncStatusPort } from '#server';
import { Hosting } from '../hosting.js';

const LEASE = 'tracking';
const TICK_MS = 1000;
/** While no catalog is tracked. */
const IDLE_TICK_MS = 5000;
const RETRY_MS = 60_000;

interface Tracked {
  readonly name: string;
  readonly entry: CatalogEntry;
  readonly intervalMs: number;
}

/** Syncs each tracked catalog when it is due. Of all gateways, only the one that holds the lease does. */
@Injectable()
export class Poller implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly claimant = randomUUID();
  private readonly stopping = new AbortController();
  private readonly syncs = new Map<string, Promise<unknown>>();
  private readonly log: LogQueries;
  /** The ids of catalogs of the log's own type, which need no second look since a type never changes. */
  private untrackable = new Set<string>();
  private hasClaimed = false;
  private reading?: Promise<(SyncStatus & Tracked)[]>;

  constructor(
    private readonly hosting: Hosting,
    private readonly leases: LeasePort,
    private readonly statuses: SyncStatusPort,
    private readonly logger: Logger,
    settings: Settings,
    metrics: Metrics,
  ) {
    this.log = hosting.logAs(serverCaller(settings)).queries;
    const gauge = (name: string, help: string, valueOf: (status: SyncStatus) => number): void => {
      const read = async (): Promise<Reading[]> =>
        (await this.readStatuses()).map((status) => ({ labels: { catalog: status.name }, value: valueOf(status) }));
      metrics.gauge(`tracking_${name}`, `Each tracked catalog. ${help}`, read, ['catalog']);
    };
    gauge('up', '0 while its last sync has failed', ({ state }) => Number(state !== 'failing'));
    gauge('unrecorded_objects', 'Objects that could not be read or stored', (status) => status.unrecordedCount);
    gauge('last_success_timestamp_seconds', 'When its last good sync began, or 0', ({ syncedAt }) =>
      syncedAt === undefined ? 0 : Date.parse(syncedAt) / 1000,
    );
  }

  onApplicationBootstrap(): void {
    void this.poll();
  }

  /** It waits for no lookup, since a store that is down would hold that up. */
  async beforeApplicationShutdown(): Promise<void> {
    this.stopping.abort();
    this.hosting.tracker.stop();
    await Promise.all(this.syncs.values());
    // A claim that cannot be withdrawn runs out by itself.
    if (this.hasClaimed) await this.leases.release(LEASE, this.claimant).catch(() => undefined);
  }

  private async poll(): Promise<void> {
    const { signal } = this.stopping;
    let pauseMs = TICK_MS;
    while (await setTimeout(pauseMs, true, { signal }).catch(() => false)) {
      try {
        const tracked = await this.findTracked();
        pauseMs = tracked.length > 0 ? TICK_MS : IDLE_TICK_MS;
        if (tracked.length > 0 && !signal.aborted) await this.startDue(tracked);
      } catch (error) {
        // The health checks report a store or a role that is down.
        this.logger.debug('The tracked catalogs could not be looked up', { error: messageOf(error) });
      }
    }
  }

  private async startDue(tracked: readonly Tracked[]): Promise<void> {
    this.hasClaimed = true;
    if (!(await this.leases.claim(LEASE, this.claimant))) return;
    for (const catalog of tracked) {
      const { name } = catalog;
      if (this.syncs.has(name) || !isDue(catalog, await this.statuses.read(catalog.entry.id))) continue;
      const sync = this.hosting.tracker.sync(name).catch((error: unknown) => {
        if (!this.stopping.signal.aborted)
          this.logger.failure('A catalog could not be synced', error, { catalog: name });
      });
      this.syncs.set(
        name,
        sync.finally(() => this.syncs.delete(name)),
      );
    }
  }

  private async findTracked(): Promise<Tracked[]> {
    const options = { consistency: 'eventual' } as const;
    const tracked: Tracked[] = [];
    const untrackable = new Set<string>();
    const pacer = new Pacer();
    for (const { name, id } of await allPages((page) => this.log.listCatalogs(page, options))) {
      await pacer.share();
      const entry = this.untrackable.has(id) ? undefined : (await this.log.find(name, options)).entry;
      if (!entry || catalogTypeOf(entry.definition) === LOG_CATALOG_TYPE) untrackable.add(id);
      const intervalMs = entry && trackingIntervalOf(entry.definition);
      if (intervalMs && this.hosting.host.types.hasFactory(entry.definition)) tracked.push({ name, entry, intervalMs });
    }
    this.untrackable = untrackable;
    return tracked;
  }

  /** The gauges of one scrape share one reading. It is from the log's store, so every gateway reports the same. */
  private readStatuses(): Promise<(SyncStatus & Tracked)[]> {
    const withStatus = async (catalog: Tracked): Promise<SyncStatus & Tracked> => ({
      ...catalog,
      ...(await this.statuses.read(catalog.entry.id)),
    });
    return (this.reading ??= this.findTracked()
      .then((tracked) => Promise.all(tracked.map(withStatus)))
      .finally(() => (this.reading = undefined)));
  }
}

/** An altered descriptor may have mended a login. An attempt far in the future was dated by a wrong clock. */
function isDue({ entry, intervalMs }: Tracked, { state, attemptedAt, descriptorRevision }: SyncStatus): boolean {
  if (attemptedAt === undefined || descriptorRevision !== entry.revision) return true;
  const waitMs = state === 'failing' ? Math.min(intervalMs, RETRY_MS) : intervalMs;
  return Math.abs(Date.now() - Date.parse(attemptedAt)) >= waitMs;
}
