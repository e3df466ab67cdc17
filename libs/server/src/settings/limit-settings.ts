import type { SettingSources } from './setting-sources.js';

/** What one node takes on at a time. docs/limits.md describes them. */
export interface LimitSettings {
  /** For each principal. */
  readonly requestsPerSecond: number;
  readonly sessions: number;
  /** For each session. */
  readonly temporaryObjects: number;
  readonly liveFeeds: number;
  /** For each catalog. */
  readonly writeQueue: number;
  /** Those of dropped catalogs too. It bounds all that a node keeps for each catalog. */
  readonly catalogNames: number;
}

export function readLimitSettings(sources: SettingSources): LimitSettings {
  const limit = (name: string): number | undefined => sources.integer(`annalog.limits.${name}`, 1, 1e9);
  return {
    requestsPerSecond: limit('requests-per-second') ?? 20_000,
    sessions: limit('sessions') ?? 10_000,
    temporaryObjects: limit('temporary-objects') ?? 10_000,
    liveFeeds: limit('live-feeds') ?? 1000,
    writeQueue: limit('write-queue') ?? 2000,
    catalogNames: limit('catalog-names') ?? 100_000,
  };
}
