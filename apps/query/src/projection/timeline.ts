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
import { commitUpTo, ReadModel } from '../read-model/read-model.js';
import { TableAheadReader, tableDefinedBy } from '../read-model/table-ahead.js';
import { CommitTimes } from './commit-times.js';
import { type Position, Projector } from './projector.js';
import { Remasker } from './remasker.js';

/** An eventual read is answered even while the log is not, so it waits only this long to learn of redactions. */
const EVENTUAL_WAIT_MS = 250;

/** Turns "now", a time or a revision into the commit that a read is of, once the read model has it. */
@Injectable()
export class Timeline implements OnApplicationBootstrap, OnApplicationShutdown {
  private readonly projector: Projector;
  private readonly remasker: Remasker;
  private readonly times = new CommitTimes();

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
    if (revision !== undefined) return this.byRevision(catalog, revision, options);
    if (options.asOf !== undefined) return this.byTime(catalog, options.asOf, options);
    return this.ofPresent(catalog, options, query);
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

  /** A read of one object does not wait for a long projection, if the events about that object are known. */
  private async ofPresent(catalog: string, { consistency }: ReadOptions, query?: CatalogQuery): Promise<IndexedReader> {
    let changedAt: number | undefined;
    const position = await this.positionFor(catalog, consistency, (behind, head) => {
      if (!query || !this.projector.isFarFrom(head, behind)) return false;
      changedAt = this.answers.changes.lastChange(catalog, query, behind.revision, head);
      return changedAt !== undefined;
    });
    if (changedAt === undefined || changedAt === position.revision) return this.readerAt(position);

    const { log } = this.stores;
    const table = query?.type === 'GetTable' && tableDefinedBy(await log.eventAt(catalog, changedAt), query.path);
    if (!table) return this.readerAt(await this.projector.catchUp(catalog));
    return new TableAheadReader(table, position, this.sqlHolding([position]), log);
  }

  private async byTime(catalog: string, asOf: number, { consistency }: ReadOptions): Promise<IndexedReader> {
    const { log } = this.stores;
    const mended = log.datesOf(catalog);
    // Timestamps never go back, so once a later commit is projected, no new one can matter.
    const isLater = (position: Position): boolean => mended.dateOf(position) > asOf;
    const position = await this.positionFor(catalog, consistency, isLater);
    await checkDates(log, catalog, {
      timestamp: mended.dateOf(position),
      hasClock: position.lastInDoubt > mended.upTo,
    });
    if (!isLater(position)) return this.readerAt(position);
    return this.readerAt(position, await this.times.revisionAsOf(this.sqlHolding([position]), position, asOf, mended));
  }

  private async byRevision(catalog: string, revision: number, options: ReadOptions): Promise<IndexedReader> {
    const holds = (position: Position): boolean => position.revision >= revision;
    let position = await this.positionFor(catalog, options.consistency, holds);
    if (!holds(position) && options.consistency === 'eventual') position = await this.projector.catchUp(catalog);
    if (position.revision === NO_REVISION) throw catalogNotExist(catalog);
    if (!holds(position)) {
      throw invalid(`Catalog ${quoteName(catalog)} has no revision ${revision} yet. Its last is ${position.revision}.`);
    }
    if (revision === position.revision) return this.readerAt(position);
    return this.readerAt(position, await commitUpTo(this.sqlHolding([position]), catalog, revision));
  }

  private readerAt(position: Position, revision = position.revision): IndexedReader {
    const relied = [position];
    return new IndexedReader(position.catalog, revision, this.sqlHolding(relied), this.stores.log, relied);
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
