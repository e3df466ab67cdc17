import { EventEmitter } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { ACCESS_LAG_MS, type AccessState } from '#domain';
import type { AccessLog } from '../access/access-log.js';
import { MendedDates } from '../dates/mended-dates.js';
import { type Masking, type MaskingTools, TodaysMasking } from './masking.js';

/** Follows the masking as redactions and redatings change it. */
export interface Maskings {
  /** The last that this node has seen, without asking the log. */
  readonly current: Masking;
  /** No older than `ACCESS_LAG_MS`, and nearly always at hand. */
  recent(): Promise<Masking>;
  /** No older than the call. */
  latest(): Promise<Masking>;
  /** Tells when `current` has changed. Returns the way to stop. */
  watch(onChange: (masking: Masking) => void): () => void;
}

const NO_MASKING: Masking = {
  version: '',
  stamp: {},
  apply: (recorded) => recorded,
  datesOf: () => MendedDates.NONE,
  printStatement: () => undefined,
};

/** For work on a log's form, which shows nobody its events. */
export const AS_STORED: Maskings = {
  current: NO_MASKING,
  recent: () => Promise.resolve(NO_MASKING),
  latest: () => Promise.resolve(NO_MASKING),
  watch: () => () => undefined,
};

/** Redactions and redatings are in the stream of access, which every node follows anyway. */
export class LoggedMaskings implements Maskings {
  current: TodaysMasking;
  private readonly changes = new EventEmitter<{ change: [masking: Masking] }>();

  constructor(
    private readonly access: AccessLog,
    private readonly tools: MaskingTools,
  ) {
    this.current = new TodaysMasking(tools, [], []);
    access.watch((state) => this.follow(state));
  }

  async recent(): Promise<TodaysMasking> {
    await this.access.recent();
    return this.current;
  }

  async latest(): Promise<TodaysMasking> {
    await this.access.latest();
    return this.current;
  }

  /** Resolves once every node reads through what has been committed so far. */
  async settle(): Promise<void> {
    await this.access.latest();
    // Other nodes act on what they last read for this long.
    if (this.access.isShared) await delay(ACCESS_LAG_MS);
  }

  watch(onChange: (masking: Masking) => void): () => void {
    this.changes.on('change', onChange);
    return () => this.changes.off('change', onChange);
  }

  private follow({ redactions, redatings }: AccessState): void {
    if (redactions === this.current.redactions && redatings === this.current.redatings) return;
    const [before, after] = [this.current, new TodaysMasking(this.tools, redactions, redatings)];
    this.current = after;
    if (after.version !== before.version) this.changes.emit('change', after);
  }
}
