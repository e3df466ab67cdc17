import { ANY, jsonEvent } from '@eventstore/db-client';
import { unavailable } from '#domain';
import type { EsdbStreams } from './esdb-streams.js';
import { CLOCK_STREAM } from './stream-names.js';

/** EventStoreDB tells its time only by stamping events. A probe's stamp is carried forward on the monotonic clock. */
export class ServerClock {
  private measured?: { readonly offset: number; readonly at: number };
  private measuring?: Promise<number>;

  constructor(
    private readonly streams: EsdbStreams,
    private readonly trustMs: number,
  ) {}

  async now(): Promise<number> {
    const offset = await this.offset();
    return Math.round(performance.now() + offset);
  }

  private async offset(): Promise<number> {
    if (this.measured && performance.now() - this.measured.at < this.trustMs) return this.measured.offset;
    return (this.measuring ??= this.measure().finally(() => (this.measuring = undefined)));
  }

  private async measure(): Promise<number> {
    if (!this.measured) await this.streams.keepOnlyLast(CLOCK_STREAM);
    const sent = performance.now();
    await this.streams.append(CLOCK_STREAM, ANY, [jsonEvent({ type: 'ClockProbed', data: {} })]);
    // This may be another node's later probe. Either way it was stamped between `sent` and `at`.
    const probe = await this.streams.last(CLOCK_STREAM);
    const at = performance.now();
    if (!probe) throw unavailable(`EventStoreDB does not show the event just written to stream ${CLOCK_STREAM}.`);
    this.measured = { offset: probe.created.getTime() - (sent + at) / 2, at };
    return this.measured.offset;
  }
}
