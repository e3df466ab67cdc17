import { setTimeout as delay } from 'node:timers/promises';
import { Injectable, type OnApplicationBootstrap, type OnApplicationShutdown } from '@nestjs/common';
import {
  catalogNotExist,
  type CatalogQuery,
  checkCatalogName,
  invalid,
  NO_REVISION,
  type PageRequest,
  quoteName,
  type ReadOptions,
  readPageToken,
} from '#domain';
import { checkDates, Stores } from '#events';
import { Logger, Metrics, Readiness, type Reading, Settings } from '#server';
import { Answers } from '../answers/answers.js';
import type { Sql } from '../read-model/database.js';
import { guardedSql, type HeldCommit } from '../read-model/guarded-sql.js';
import { IndexedReader } from '../read-model/indexed-reader.js';
import { commitUpTo, ReadModel, revisionAsOf } from '../read-model/read-model.js';
import { type Position, Projector } from './projector.js';
import { Remasker } from './remasker.js';

/** An eventual read is answered even while the log is not, so it waits only this long to learn of redactions. */
const EVENTUAL_WAIT_MS = 250;

/** A read of one table does not wait for this many events to be projected, if none of them is about that table. */
const LONG_LAG = 100;

/** Turns "now", a time or a revision into the commit that a read is of, once the read model has it. */
@Injectable()
export class Timeline implements OnApplicationBootstrap, OnApplicationShutdown {
  private readonly projector: Projector;
  private readonly remasker: Remasker;

  constructor(
    private readonly stores: Stores,
    private readonly model: ReadModel,
    settings: Settings,
    logger: Logger,
    readiness: Readiness,
    private readonly answers: Answers,
    metrics: Metrics,
  ) {
    this.projector = new Projector(stores.log, model, settings.readTimeoutMs, logger, (catalog, events) =>
      answers.changes.note(catalog, events),
    );
    this.remasker = new Remasker(stores.log, model.database, settings.readTimeoutMs, logger);
    readiness.dependOn('event log', () => stores.log.check());
    readiness.dependOn('read model', () => this.projector.check());
    metrics.gauge('projection_lag_events', 'Events that the read model lacks', () => this.lags(), ['catalog']);
  }

  onApplicationBootstrap(): void {
    this.projector.start();
    this.remasker.start();
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([this.projector.stop(), this.remasker.stop()]);
    await this.model.close();
  }

  /** A later page is read at the revision of the first. With `query`, the reader may be good for that query alone. */
  async reader(
    catalog: string,
    options: ReadOptions,
    { pageToken }: PageRequest = {},
    query?: CatalogQuery,
  ): Promise<IndexedReader> {
    checkCatalogName(catalog);
    if (options.asOf !== undefined && options.revision !== undefined) throw invalid('Give asOf or revision, not both.');
    await this.followMasking(options);
    const revision = (pageToken === undefined ? undefined : readPageToken(pageToken).revision) ?? options.revision;
    const [position, resolved] = await (revision === undefined
      ? this.byTime(catalog, options, query)
      : this.byRevision(catalog, revision, options));
    const relied = [position];
    return new IndexedReader(catalog, resolved, this.sqlHolding(relied), this.stores.log, relied);
  }

  /** For a query of its own, which fails rather than answer from a read model that lacks what these readers are of. */
  sqlOf(readers: readonly IndexedReader[]): Sql {
    return this.sqlHolding(readers.flatMap(({ reliesOn }) => reliesOn));
  }

  /** After a read of the latest rows, which names no revision and so may have met commits that the log lacks. */
  async confirm(readers: readonly IndexedReader[]): Promise<void> {
    if (this.model.database.isShared) await Promise.all(readers.map(({ name }) => this.projector.confirm(name)));
  }

  /** For a read that scans the stored texts, and so cannot take an outdated row from the log instead. */
  remasked(): Promise<void> {
    return this.remasker.catchUp();
  }

  private followMasking({ consistency }: ReadOptions): Promise<unknown> {
    const following = this.stores.log.maskings.recent();
    if (consistency !== 'eventual') return following;
    return Promise.race([following.catch(() => undefined), delay(EVENTUAL_WAIT_MS, undefined, { ref: false })]);
  }

  private async lags(): Promise<Reading[]> {
    const { log } = this.stores;
    const lagOf = async (catalog: string): Promise<Reading> => {
      const head = await log.head(catalog);
      const { revision } = await this.projector.position(catalog);
      return { labels: { catalog }, value: Math.max(0, head - revision) };
    };
    return Promise.all((await log.names()).map(lagOf));
  }

  private async byTime(
    catalog: string,
    { asOf, consistency }: ReadOptions,
    query?: CatalogQuery,
  ): Promise<[Position, number]> {
    const { log } = this.stores;
    const mended = log.datesOf(catalog);
    // Timestamps never go back, so once a later commit is projected, no new one can matter.
    const isLater = (position: Position): boolean => mended.dateOf(position) > (asOf ?? Infinity);
    const isUntouched = ({ revision }: Position, head: number): boolean =>
      query !== undefined &&
      head - revision >= LONG_LAG &&
      this.answers.changes.unchangedSince(catalog, query, head) <= revision;
    const position = await this.positionFor(catalog, consistency, asOf === undefined ? isUntouched : isLater);
    if (asOf === undefined) return [position, position.revision];
    await checkDates(log, catalog, {
      timestamp: mended.dateOf(position),
      hasClock: position.lastInDoubt > mended.upTo,
    });
    if (!isLater(position)) return [position, position.revision];
    return [position, await revisionAsOf(this.sqlHolding([position]), catalog, asOf, mended)];
  }

  private async byRevision(catalog: string, revision: number, options: ReadOptions): Promise<[Position, number]> {
    const holds = (position: Position): boolean => position.revision >= revision;
    let position = await this.positionFor(catalog, options.consistency, holds);
    if (!holds(position) && options.consistency === 'eventual') position = await this.projector.catchUp(catalog);
    if (position.revision === NO_REVISION) throw catalogNotExist(catalog);
    if (!holds(position)) {
      throw invalid(`Catalog ${quoteName(catalog)} has no revision ${revision} yet. Its last is ${position.revision}.`);
    }
    if (revision === position.revision) return [position, revision];
    return [position, await commitUpTo(this.sqlHolding([position]), catalog, revision)];
  }

  /** A read of the past asks the log too, which may no longer hold that past. */
  private positionFor(
    catalog: string,
    consistency: ReadOptions['consistency'],
    suffices: (position: Position, head: number) => boolean,
  ): Promise<Position> {
    return consistency === 'eventual' ? this.projector.position(catalog) : this.projector.catchUpTo(catalog, suffices);
  }

  private sqlHolding(positions: readonly HeldCommit[]): Sql {
    if (!this.model.database.isShared) return this.model.sql;
    const held = positions.filter(({ revision }) => revision !== NO_REVISION);
    return guardedSql(this.model.sql, held, () => held.forEach(({ catalog }) => this.projector.forget(catalog)));
  }
}
