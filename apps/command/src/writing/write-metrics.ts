import type { Counter, Histogram } from 'prom-client';
import { AnnalogError, type CatalogCommand, type WriteResult } from '#domain';
import type { AppendOutcome } from '#events';
import type { Metrics } from '#server';

export class WriteMetrics {
  readonly shedCatalogs: Counter;
  private readonly commands: Counter<'type' | 'outcome'>;
  private readonly appends: Histogram<'outcome'>;
  private readonly events: Counter;

  constructor(metrics: Metrics, waiting: () => number) {
    this.commands = metrics.counter('commands_total', 'Commands, by what became of their commit', ['type', 'outcome']);
    this.appends = metrics.durations('append_duration_seconds', 'Appends to the event log', ['outcome']);
    this.events = metrics.counter('appended_events_total', 'Events that this node has appended');
    this.shedCatalogs = metrics.counter('shed_catalogs_total', 'Idle catalogs dropped from a crowded heap');
    metrics.gauge('write_queue_length', 'Writes that wait for their append', waiting);
  }

  async commit(commands: readonly CatalogCommand[], committing: Promise<WriteResult>): Promise<WriteResult> {
    let outcome = 'internal';
    try {
      const result = await committing;
      outcome = result.commit ? 'committed' : 'unchanged';
      return result;
    } catch (error) {
      if (error instanceof AnnalogError) outcome = error.code;
      throw error;
    } finally {
      for (const { type } of commands) this.commands.inc({ type, outcome });
    }
  }

  async append(events: number, append: () => Promise<AppendOutcome>): Promise<AppendOutcome> {
    const stop = this.appends.startTimer();
    let outcome: AppendOutcome | undefined;
    try {
      outcome = await append();
      if (outcome === 'appended') this.events.inc(events);
      return outcome;
    } finally {
      stop({ outcome: outcome ?? 'failed' });
    }
  }
}
