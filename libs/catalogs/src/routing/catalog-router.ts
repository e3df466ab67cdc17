import {
  AnnalogError,
  type Answer,
  type AnswerTo,
  type ApiQueries,
  type CatalogDiff,
  type CatalogQuery,
  catalogTypeOf,
  type Commands,
  type CommitRequest,
  type CommitResult,
  concernsDescriptor,
  type DiffRequest,
  hasCode,
  type HistoryEntry,
  type HistoryRequest,
  type Impact,
  type ImpactRequest,
  IN_MEMORY_CATALOG_TYPE,
  isPast,
  isRecorded,
  isUndoing,
  type JsonStream,
  keepsNoHistory,
  type Lineage,
  type LineageRequest,
  type Listed,
  type LoggedCatalogs,
  needOfQuery,
  needsOfCommit,
  needToRead,
  onlyRecords,
  type Page,
  type PageRequest,
  type ReadOptions,
  readPageToken,
  Rights,
} from '#domain';
import type { CatalogHost } from '../host/catalog-host.js';
import { hasNoTransactions } from '../hosted/hosted-catalog.js';
import { loggedCatalogs } from '../logged-catalogs.js';
import type { Backend } from './backend.js';
import {
  asksForDescriptor,
  CatalogDirectory,
  type DirectorySettings,
  type Log,
  type Place,
} from './catalog-directory.js';
import { writeDescriptor } from './descriptor-writes.js';
import { HostedBackend, type HostedBackendSettings } from './hosted-backend.js';

export interface RouterSettings extends DirectorySettings, HostedBackendSettings {
  /** Read at each request. Without one, everything is allowed. */
  readonly caller?: { readonly rights: Rights };
}

/**
 * One caller's way to every catalog: it resolves a name to a back end, and asks that.
 * The caller's rights are checked before a name is looked up, so no refusal tells whether a catalog exists.
 */
export class CatalogRouter implements Commands, ApiQueries {
  private readonly directory: CatalogDirectory;
  private readonly logBackend: Backend;

  constructor(
    private readonly host: CatalogHost,
    private readonly log: Log,
    private readonly settings: RouterSettings,
  ) {
    this.directory = new CatalogDirectory(host, log, settings);
    this.logBackend = {
      hasTransactions: true,
      commit: (request) => log.commands.commit(request),
      answer: (catalog, query, options) => log.queries.answer(catalog, query, options),
    };
  }

  async commit(request: CommitRequest): Promise<CommitResult> {
    const { catalog, commands } = request;
    // Without commands it only recalls an earlier commit, which only the log can have.
    if (commands.length === 0 || request.observed) return this.logBackend.commit(request);
    if (commands.some(concernsDescriptor)) {
      this.checkRights(request);
      return writeDescriptor(request, this.log.commands, this.directory, this.host, this.rights);
    }
    const find = (): Promise<Place | undefined> => {
      this.checkRights(request);
      return this.directory.findForWrite(catalog);
    };
    return this.route(catalog, find, async (backend, place) => {
      if (backend.hasTransactions) return backend.commit(request);
      if (place && isRecorded(place.entry.definition) && commands.some(isUndoing))
        throw onlyRecords(place.entry.definition);
      if (isTransactional(request)) throw hasNoTransactions(catalog);
      return (place?.hasPast ? await this.recall(request) : undefined) ?? backend.commit(request);
    });
  }

  answer(catalog: string, query: CatalogQuery, options: ReadOptions): Promise<Answer> {
    const find = async (): Promise<Place | undefined> => {
      this.rights.require(needOfQuery(catalog, query));
      const time = timeOf(query, options);
      if (isPast(time) && (await this.directory.wasInLog(catalog, time, query))) return undefined;
      const place = await this.directory.find(catalog, options.consistency);
      if (place?.keeper !== 'log' || !this.directory.logAnswers(place.entry.definition, query)) return place;
      // A tracked catalog stays the truth for its present. Only its record has revisions.
      const isLive = this.host.types.hasFactory(place.entry.definition) && query.type !== 'GetRevision';
      return isLive && place.isHosted && !asksForDescriptor(query) ? place : undefined;
    };
    return this.route(catalog, find, (backend) => backend.answer(catalog, query, options));
  }

  async ask<Q extends CatalogQuery>(
    catalog: string,
    query: Q,
    options: ReadOptions = {},
  ): Promise<AnswerTo<Q['type']>> {
    return JSON.parse((await this.answer(catalog, query, options)).json) as AnswerTo<Q['type']>;
  }

  async listCatalogs(page: PageRequest, options: ReadOptions = {}): Promise<Page<Listed>> {
    const logged = await this.log.queries.listCatalogs(page, options);
    return isPast(options) ? logged : this.directory.addStored(logged, page, this.rights);
  }

  async listDescriptors(page: PageRequest, options: ReadOptions): Promise<Page<Listed>> {
    const logged = await this.log.queries.listDescriptors(page, options);
    return isPast(options) ? logged : this.directory.addStored(logged, page, this.rights);
  }

  /** The past of a name is the log's, whatever catalog has the name today. */
  history(catalog: string, request: HistoryRequest, options: ReadOptions = {}): Promise<Page<HistoryEntry>> {
    return this.log.queries.history(catalog, request, options).catch(async (error: unknown) => {
      const place = hasCode(error, 'not_found') ? await this.directory.find(catalog, options.consistency) : undefined;
      throw place?.isHosted && !isRecorded(place.entry.definition) ? keepsNoHistory(catalog) : error;
    });
  }

  async diff(catalog: string, request: DiffRequest): Promise<CatalogDiff> {
    await this.checkKeepsHistory(catalog);
    return this.log.queries.diff(catalog, request);
  }

  async streamDiff(catalog: string, request: DiffRequest): Promise<JsonStream> {
    await this.checkKeepsHistory(catalog);
    return this.log.queries.streamDiff(catalog, request);
  }

  /** The log has the index of what uses a name, also of a name in a hosted catalog. */
  impact(catalog: string, request: ImpactRequest, options: ReadOptions = {}): Promise<Impact> {
    return this.askIndex(catalog, request.subject.path.database, options, (isHosted) =>
      this.log.queries.impact(catalog, { ...request, isHosted }, options),
    );
  }

  lineage(catalog: string, request: LineageRequest, options: ReadOptions = {}): Promise<Lineage> {
    return this.askIndex(catalog, request.path.database, options, (isHosted) =>
      this.log.queries.lineage(catalog, { ...request, isHosted }, options),
    );
  }

  /** For a route that only the log serves, which would say of a catalog that it never had that it does not exist. */
  async checkKeepsHistory(catalog: string): Promise<void> {
    if (this.directory.remembers(catalog) || !this.rights.sees({ catalog })) return;
    const place = await this.directory.find(catalog, 'eventual');
    if (place && !place.hasPast) throw keepsNoHistory(catalog);
  }

  /** The same catalogs, as a SQL session uses them. */
  forSession(): LoggedCatalogs {
    const isInMemory: LoggedCatalogs['isInMemory'] = async (catalog, purpose) => {
      if (this.directory.remembers(catalog) || !this.rights.sees({ catalog })) return false;
      const place = await (purpose === 'write' ? this.directory.findForWrite(catalog) : this.directory.find(catalog));
      return place !== undefined && catalogTypeOf(place.entry.definition) === IN_MEMORY_CATALOG_TYPE;
    };
    const catalogs = loggedCatalogs(
      { commit: this.commit.bind(this) },
      {
        ask: this.ask.bind(this),
        listCatalogs: this.listCatalogs.bind(this),
        history: this.history.bind(this),
        diff: this.diff.bind(this),
        impact: this.impact.bind(this),
        lineage: this.lineage.bind(this),
      },
    );
    return { ...catalogs, isInMemory };
  }

  /** Closes the catalogs that only this session could reach. */
  close(): void {
    this.host.releaseAllOf(this.settings.store);
  }

  private get rights(): Rights {
    return this.settings.caller?.rights ?? Rights.ALL;
  }

  /**
   * A name that the directory remembers as the log's costs no lookup. Another node may since have dropped that catalog
   * and made one of another type. The log then refuses, having done nothing, and the name is looked up after all.
   */
  private async route<T>(
    catalog: string,
    find: () => Promise<Place | undefined>,
    action: (backend: Backend, place?: Place) => Promise<T>,
    isStale = refusesCatalog,
  ): Promise<T> {
    if (!this.directory.remembers(catalog)) {
      const place = await find();
      return action(this.backendOf(place), place);
    }
    try {
      return await action(this.logBackend);
    } catch (refusal) {
      const place = isStale(refusal) ? await find() : undefined;
      if (!place?.isHosted) throw refusal;
      return action(this.backendOf(place), place);
    }
  }

  private askIndex<T>(
    catalog: string,
    database: string,
    { consistency }: ReadOptions,
    ask: (isHosted?: boolean) => Promise<T>,
  ): Promise<T> {
    const find = (): Promise<Place | undefined> => {
      this.rights.require(needToRead(catalog, database));
      return this.directory.find(catalog, consistency);
    };
    return this.route(
      catalog,
      find,
      (_, place) => ask(place?.isHosted),
      (refusal) => hasCode(refusal, 'not_found'),
    );
  }

  /** A name that nobody has goes to the log, which says so in the words of the request. */
  private backendOf(place: Place | undefined): Backend {
    return place?.isHosted ? new HostedBackend(place, this.directory, this.rights, this.settings) : this.logBackend;
  }

  /** The first attempt of a retry may have gone to a catalog of the log that had this name. */
  private async recall({ catalog, idempotency }: CommitRequest): Promise<CommitResult | undefined> {
    const earlier = idempotency && (await this.logBackend.commit({ catalog, idempotency, commands: [] }));
    return earlier?.commit && earlier;
  }

  private checkRights(request: CommitRequest): void {
    for (const need of needsOfCommit(request)) this.rights.require(need);
  }
}

function refusesCatalog(error: unknown): boolean {
  return (
    hasCode(error, 'unsupported') || (error instanceof AnnalogError && error.exception === 'CatalogNotExistException')
  );
}

/** A later page of one of the log's lists is read at the revision of the first. */
function timeOf(query: CatalogQuery, { asOf, revision, consistency }: ReadOptions): ReadOptions {
  const pinned = 'pageToken' in query && query.pageToken ? readPageToken(query.pageToken).revision : undefined;
  return pinned === undefined ? { asOf, revision, consistency } : { revision: pinned, consistency };
}

function isTransactional({ dryRun, steps, expected }: CommitRequest): boolean {
  return dryRun === true || steps !== undefined || expected !== undefined;
}
