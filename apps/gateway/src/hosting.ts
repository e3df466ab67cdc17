import { setTimeout } from 'node:timers/promises';
import { Injectable, type OnApplicationBootstrap, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import {
  CatalogHost,
  CatalogRouter,
  type Descriptors,
  type Log,
  type OnResize,
  type RouterSettings,
  Tracker,
} from '#catalogs';
import {
  AnnalogError,
  type CatalogDescriptor,
  type CatalogFactory,
  type CatalogStoreFactory,
  catalogTypeOf,
  type FindBrokenJobs,
  hasCode,
  identifierOf,
  ifFound,
  invalid,
  type Leases,
  LOG_CATALOG_TYPE,
  quoteName,
  type StoredText,
} from '#domain';
import { beforeAndAfter, brokenJobs } from '#lineage';
import {
  type Caller,
  callerOf,
  CommandPort,
  NoticePort,
  Plugins,
  QueryPort,
  serverCaller,
  Settings,
  SyncStatusPort,
} from '#server';
import { hintedTables, sqlAnalyser } from '#sql';
import { reviewSource } from './review-source.js';

/** How long the start waits for roles that are starting too. */
const ROLES_WAIT_MS = 30_000;

/** Loads the factories and opens the catalog store. A failure stops the start. */
export async function startHost(
  { plugins, hosting, secretPolicy, sessionConfiguration }: Settings,
  leases: Leases,
): Promise<CatalogHost> {
  const loaded = await Plugins.load(plugins);
  const factories = loaded.withMethod<CatalogFactory>('createCatalog');
  if (factories.map(identifierOf).includes(LOG_CATALOG_TYPE)) {
    throw invalid(`No plug-in can have the catalog type '${LOG_CATALOG_TYPE}': that is the log's.`);
  }
  return CatalogHost.start({
    ...hosting,
    leases,
    analyser: sqlAnalyser,
    policy: secretPolicy,
    configuration: sessionConfiguration,
    factories,
    storeFactories: loaded.withMethod<CatalogStoreFactory>('createCatalogStore'),
  });
}

/** Gives each request and each SQL session its router, over the catalogs of other types and the log's. */
@Injectable()
export class Hosting implements OnModuleInit, OnApplicationBootstrap, OnApplicationShutdown {
  readonly tracker: Tracker;
  private readonly configured: ReadonlyMap<string, CatalogDescriptor>;
  private readonly storeOutsideSessions?: Descriptors;
  private readonly knownInLog = new Set<string>();
  private readonly system: RouterSettings['system'];
  private readonly findSecret: RouterSettings['findSecret'];
  private readonly findBrokenJobs: FindBrokenJobs;
  private readonly reviewSource: RouterSettings['reviewSource'];

  constructor(
    readonly host: CatalogHost,
    private readonly commands: CommandPort,
    private readonly queries: QueryPort,
    private readonly notices: NoticePort,
    private readonly settings: Settings,
    private readonly adapter: HttpAdapterHost,
    statuses: SyncStatusPort,
  ) {
    this.configured = new Map([...settings.hosting.catalogs].filter(([, descriptor]) => !isForLog(descriptor)));
    this.storeOutsideSessions = host.storeOutsideSessions();
    const system = serverCaller(settings);
    this.system = queries.as(system);
    this.findBrokenJobs = (effect) => brokenJobs(beforeAndAfter(effect, this.as(system)), queries.jobFinder(system));
    this.reviewSource = (change) =>
      reviewSource(change, { log: queries.as(system), catalogs: this.as(system), jobs: queries.jobFinder(system) });
    this.findSecret = (name) => ifFound(queries.revealSecret(system, name));
    const { knownInLog, configured, findSecret, storeOutsideSessions: store } = this;
    const directory = { knownInLog, configured, system: this.system, findSecret, store };
    this.tracker = new Tracker(host, this.logAs(system), directory, statuses);
  }

  logAs(caller: Caller): Log {
    return { commands: this.commands.as(caller), queries: this.queries.as(caller) };
  }

  /** With the server's rights, for a record whose history is to say who caused it. */
  logFor({ principal, onBehalfOf = principal }: Caller): Log {
    return this.logAs({ ...serverCaller(this.settings), onBehalfOf });
  }

  /** For a request that has no session. */
  as(caller: Caller): CatalogRouter {
    return this.routerOf(caller, this.storeOutsideSessions, false);
  }

  forSession(caller: Caller, onResize: OnResize): CatalogRouter {
    return this.routerOf(caller, this.host.storeForSession(onResize), true);
  }

  /** Some reads are the query role's alone, such as the commits and the feed. It knows no catalog outside the log. */
  onModuleInit(): void {
    if (this.configured.size === 0 && !this.storeOutsideSessions) return;
    this.adapter.httpAdapter.getInstance<FastifyInstance>().addHook('preHandler', async (request) => {
      const catalog = catalogReadFromLog(request);
      if (catalog !== undefined) await this.as(callerOf(request)).checkKeepsHistory(catalog);
    });
  }

  async onApplicationBootstrap(): Promise<void> {
    for (const [name, descriptor] of this.settings.hosting.catalogs) {
      try {
        await this.host.descriptorRules.checkNew(name, descriptor);
        await whenAvailable(() => this.claim(name, descriptor));
      } catch (error) {
        if (!(error instanceof AnnalogError)) throw error;
        throw new AnnalogError(error.code, `${quoteName(name)} in the setting 'catalogs': ${error.message}`);
      }
    }
  }

  onApplicationShutdown(): Promise<void> {
    return this.host.close();
  }

  /** Every request makes one. Spreading shared settings into it would cost more than a cached lookup does. */
  private routerOf(caller: Caller, store: Descriptors | undefined, wholeLists: boolean): CatalogRouter {
    const { knownInLog, configured, system, findSecret, findBrokenJobs } = this;
    const notices = this.notices.as(caller);
    const settings: RouterSettings = {
      knownInLog,
      configured,
      system,
      findSecret,
      findBrokenJobs,
      reviewSource: this.reviewSource,
      hintedTables,
      store,
      wholeLists,
      caller,
      notices,
      recordWrite: (place, events, why) => this.tracker.recordWrite(place, events, this.logFor(caller), why),
    };
    return new CatalogRouter(this.host, this.logAs(caller), settings);
  }

  /** A catalog of the log's type is created there once. Any other must not be hidden by one that the log has. */
  private async claim(name: string, descriptor: CatalogDescriptor): Promise<void> {
    const system = serverCaller(this.settings);
    const logged = (await this.queries.as(system).find(name, {})).entry?.definition;
    if (logged && !(isForLog(logged) && isForLog(descriptor))) {
      throw invalid('The log has another catalog of this name. Choose another name, or drop that one first.');
    }
    if (logged || !isForLog(descriptor)) return;
    const command = { type: 'CreateCatalog', descriptor, ignoreIfExists: true } as const;
    await this.commands.as(system).commit({ catalog: name, commands: [command] });
  }
}

function catalogReadFromLog({ method, url, params, query, routeOptions }: FastifyRequest): string | undefined {
  if (routeOptions.config.isRouted || (method !== 'GET' && method !== 'HEAD')) return undefined;
  const { catalog } = (url.startsWith('/v1/search?') ? query : params) as { catalog?: unknown };
  return typeof catalog === 'string' ? catalog : undefined;
}

function isForLog(descriptor: CatalogDescriptor<StoredText>): boolean {
  return catalogTypeOf(descriptor) === LOG_CATALOG_TYPE;
}

async function whenAvailable(action: () => Promise<void>): Promise<void> {
  const deadline = performance.now() + ROLES_WAIT_MS;
  for (;;) {
    try {
      await action();
      return;
    } catch (error) {
      if (!hasCode(error, 'unavailable') || performance.now() > deadline) throw error;
      await setTimeout(250);
    }
  }
}
