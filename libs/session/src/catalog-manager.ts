import {
  type CatalogHost,
  type Descriptors,
  hostCatalog,
  inMemoryCatalog,
  managedCatalog,
  managedStore,
  withSkippedDdl,
} from '#catalogs';
import {
  type Ask,
  catalogAlreadyExist,
  type CatalogDescriptor,
  type CatalogImplementation,
  catalogNotExist,
  catalogTypeOf,
  checkObjectName,
  CommandCatalog,
  type Commands,
  compareCodePoints,
  DEFAULT_CATALOG,
  defaultDatabaseOf,
  hasCode,
  IN_MEMORY_CATALOG_TYPE,
  isFlinkOnly,
  keepsHistory,
  keepsNoHistory,
  LOG_CATALOG_TYPE,
  type LoggedCatalogs,
  type ManagedCatalog,
  type ManagedStore,
  type StoredCatalog,
  unsupported,
} from '#domain';
import { Configuration } from './configuration.js';
import type { NoticeOutbox } from './notice-outbox.js';
import type { SessionMemory } from './session-memory.js';

/** Where a catalog's name leads. `catalog` declares what it can do, by having a `journal` or a `savepoint`. */
export interface Backend {
  readonly catalog: ManagedCatalog;
  readonly commit: Commands['commit'];
}

interface InMemoryContents {
  /** Of the descriptor, so that a catalog that is dropped and created again starts empty. */
  readonly id: string;
  readonly catalog: ManagedCatalog;
  readonly defaultDatabase: string;
}

/** Finds a session's catalogs by name. Other sessions may create and drop them at any time. */
export class CatalogManager {
  readonly store: ManagedStore;
  /** Only without a log. With one, its ports lead to the store and to catalogs of other types too. */
  private readonly descriptors?: Descriptors;
  private inMemory = new Map<string, InMemoryContents>();
  /** Names whose descriptor is read at each use, because it was last seen to be of the type that lives in the session. */
  private readonly seenInMemory = new Set<string>();
  /** Those without a descriptor: Flink's built-in catalog, and instances that a program has given. */
  private registered = new Map<string, ManagedCatalog>();
  /** Catalogs that only Flink can change, with the DDL that the running script has skipped in them. */
  readonly skipping = new Map<string, ManagedCatalog>();

  constructor(
    private readonly host: CatalogHost,
    private readonly logged: LoggedCatalogs | undefined,
    private readonly outbox: NoticeOutbox,
    private readonly configuration: Configuration,
    builtIn?: { readonly catalog: string; readonly database: string },
    private readonly memory?: SessionMemory,
  ) {
    if (logged) {
      this.store = logged.store;
    } else {
      this.descriptors = host.storeForSession() ?? host.newMemoryStore();
      this.store = managedStore(this.descriptors, host);
    }
    if (builtIn) this.registered.set(builtIn.catalog, this.createContents(builtIn.catalog, builtIn.database));
  }

  /** Opens the instance, and gives it a name in this session. One that keeps a history of its own is used as it is. */
  async registerCatalog(name: string, instance: CatalogImplementation): Promise<void> {
    checkObjectName('catalog', name);
    if (this.isRegistered(name) || (await this.descriptor(name))) throw catalogAlreadyExist(name);
    const onEvent = this.outbox.collector(name, false);
    const catalog = keepsHistory(instance) ? instance : hostCatalog(name, instance, { ...this.host.rules, onEvent });
    await catalog.open?.();
    this.registered.set(name, catalog);
  }

  async unregisterCatalog(name: string): Promise<void> {
    const catalog = this.registered.get(name);
    if (!catalog) throw catalogNotExist(name);
    this.registered.delete(name);
    await catalog.close?.();
  }

  /** Closes the catalogs that are this session's own. */
  async close(): Promise<void> {
    this.host.releaseAllOf(this.descriptors);
    await Promise.all([...this.registered.keys()].map((name) => this.unregisterCatalog(name)));
  }

  get storeKeeper(): CatalogHost['storeKeeper'] {
    return this.host.storeKeeper;
  }

  isRegistered(name: string): boolean {
    return this.registered.has(name);
  }

  /** Whether no CREATE made it: a registered catalog, or the `default_catalog` that the log has had from the start. */
  async isInitial(name: string, asOf?: number): Promise<boolean> {
    if (this.isRegistered(name)) return true;
    const descriptor = name === DEFAULT_CATALOG ? await this.descriptor(name, asOf) : undefined;
    return descriptor !== undefined && catalogTypeOf(descriptor) === LOG_CATALOG_TYPE;
  }

  savepoint(): () => void {
    const registered = new Map(this.registered);
    const inMemory = new Map(this.inMemory);
    const parts = [this.store, ...registered.values(), ...Array.from(inMemory.values(), ({ catalog }) => catalog)];
    const undos = parts.map((part) => part.savepoint?.());
    return () => {
      [this.registered, this.inMemory] = [registered, inMemory];
      for (const undo of undos) undo?.();
    };
  }

  /** For a catalog that has just been dropped. Not every store can tell it from a new one of the same name. */
  forgetContents(name: string): void {
    this.skipping.delete(name);
    if (this.inMemory.delete(name)) this.memory?.forget(`catalog ${name}`);
  }

  /** For the type `annalog`, which needs the log, or a factory that reaches a server's. */
  canOpen(descriptor: CatalogDescriptor): boolean {
    return this.logged !== undefined || this.host.types.hasFactory(descriptor);
  }

  /** The log, if it may hold this name. */
  logOf(name: string): LoggedCatalogs | undefined {
    return this.isRegistered(name) ? undefined : this.logged;
  }

  /** The log that may hold a catalog's contents: the session's own, or that of the server it was attached from. */
  async logOfContents(name: string): Promise<LoggedCatalogs | undefined> {
    const log = this.logOf(name);
    if (!log) return (await this.open(name)).log;
    return (await this.isInMemory(name)) ? undefined : log;
  }

  async list(asOf?: number): Promise<string[]> {
    const names = await this.storeAt(asOf).listCatalogs();
    return [...new Set([...this.registered.keys(), ...names])].sort(compareCodePoints);
  }

  async descriptor(name: string, asOf?: number): Promise<StoredCatalog | undefined> {
    return this.isRegistered(name) ? undefined : this.storeAt(asOf).getCatalog(name);
  }

  /** Whether its contents are this session's alone. */
  async isInMemory(name: string, asOf?: number): Promise<boolean> {
    const descriptor = await this.descriptor(name, asOf);
    return descriptor ? catalogTypeOf(descriptor) === IN_MEMORY_CATALOG_TYPE : this.isRegistered(name);
  }

  /** Whether Annalog knows a catalog only from what Flink has reported, and so may not know all that it holds. */
  async isReported(name: string): Promise<boolean> {
    const descriptor = this.logOf(name) && (await this.descriptor(name));
    return descriptor !== undefined && isFlinkOnly(descriptor) && !this.host.types.hasFactory(descriptor);
  }

  /** From here on, writes to the catalog are only kept in `skipping`. */
  async skipDdlIn(name: string): Promise<void> {
    const log = this.logOf(name);
    if (!log) return;
    const ask: Ask = (query) => log.ports.queries.ask(name, query);
    const defaultDatabase = defaultDatabaseOf((await this.descriptor(name)) ?? { options: {} });
    this.skipping.set(name, withSkippedDdl(name, defaultDatabase, ask, this.host.rules));
  }

  /** For a catalog that this session has just created, of which only a draft may know yet. */
  noteCreated(name: string, descriptor: CatalogDescriptor): void {
    if (catalogTypeOf(descriptor) === IN_MEMORY_CATALOG_TYPE) this.seenInMemory.add(name);
  }

  /** The back end of a catalog as it is now. The log's ports lead to every type but the one that lives in the session. */
  async resolve(name: string, purpose: 'read' | 'write'): Promise<Backend> {
    const skipping = this.skipping.get(name);
    if (skipping) return { catalog: skipping, commit: ({ commands }) => skipping.commit(commands) };
    const log = this.logOf(name);
    if (log && !this.seenInMemory.has(name) && !(await log.isInMemory?.(name, purpose))) {
      return { catalog: log.open(name), commit: log.ports.commands.commit.bind(log.ports.commands) };
    }
    const catalog = await this.open(name);
    const commit: Backend['commit'] = ({ catalog: _, commands, ...origin }) =>
      (catalog.journal?.by(origin) ?? catalog).commit(commands);
    return { catalog, commit };
  }

  /** Resolves a name, and runs `action` on its catalog. */
  async use<T>(name: string, action: (catalog: ManagedCatalog) => Promise<T>): Promise<T> {
    const { catalog } = await this.resolve(name, 'read');
    return action(catalog).catch(async (refusal: unknown) => {
      if (await this.hasMovedIntoMemory(name, refusal)) return this.use(name, action);
      throw refusal;
    });
  }

  /**
   * Whether the ports refused because `resolve` was out of date: they remember the log's catalogs, and another node
   * may have dropped this one and made it anew in memory. If so, nothing was done, and the next `resolve` is right.
   */
  async hasMovedIntoMemory(name: string, refusal: unknown): Promise<boolean> {
    if (!hasCode(refusal, 'unsupported') || !this.logOf(name) || this.seenInMemory.has(name)) return false;
    if (await this.isInMemory(name)) this.seenInMemory.add(name);
    return this.seenInMemory.has(name);
  }

  /** Runs `action` on the catalog that had this name at `asOf`. */
  async readPast<T>(name: string, asOf: number, action: (catalog: ManagedCatalog) => Promise<T>): Promise<T> {
    const log = this.logOf(name);
    const catalog = log?.open(name) ?? (await this.open(name));
    try {
      return await action(catalog.journal?.at({ asOf }) ?? pastTablesOf(name, catalog, asOf));
    } catch (error) {
      throw log && hasCode(error, 'unsupported') && (await this.isInMemory(name)) ? keepsNoHistory(name) : error;
    }
  }

  private storeAt(asOf?: number): ManagedStore {
    const store = asOf === undefined ? this.store : this.store.journal?.at({ asOf });
    if (!store) throw unsupported('This catalog store is not the log, so it keeps no history.');
    return store;
  }

  private async open(name: string): Promise<ManagedCatalog> {
    const registered = this.registered.get(name);
    if (registered) return registered;

    const descriptor = await this.store.getCatalog(name);
    if (descriptor?.id !== this.inMemory.get(name)?.id) this.forgetContents(name);
    this.seenInMemory.delete(name);
    if (!descriptor) throw catalogNotExist(name);
    if (catalogTypeOf(descriptor) === IN_MEMORY_CATALOG_TYPE) return this.contentsOf(name, descriptor);
    if (this.logged) return this.logged.open(name);

    const use = this.host.lend(name, descriptor.id, descriptor, this.descriptors?.scope);
    const made = await use(({ implementation }) => Promise.resolve(implementation));
    return keepsHistory(made) ? made : managedCatalog(use, this.outbox.collector(name, false));
  }

  private async contentsOf(name: string, descriptor: StoredCatalog): Promise<ManagedCatalog> {
    const defaultDatabase = defaultDatabaseOf(descriptor);
    const known = this.inMemory.get(name);
    const catalog = known?.catalog ?? this.createContents(name, defaultDatabase);
    if (known && known.defaultDatabase !== defaultDatabase) {
      const change = { type: 'setOption', key: 'default-database', value: defaultDatabase } as const;
      await catalog.commit([{ type: 'AlterCatalog', alteration: [change] }]);
    }
    this.seenInMemory.add(name);
    this.inMemory.set(name, { id: descriptor.id, catalog, defaultDatabase });
    return catalog;
  }

  private createContents(name: string, defaultDatabase: string): ManagedCatalog {
    const onEvent = this.outbox.collector(name, false);
    const onResize = this.memory?.resizer(`catalog ${name}`);
    return inMemoryCatalog({
      ...this.host.rules,
      name,
      defaultDatabase,
      onEvent,
      onResize,
      overrideGuards: () => this.configuration.overrideGuards,
    });
  }
}

/** All of the past that Flink's interface offers. */
function pastTablesOf(name: string, catalog: ManagedCatalog, asOf: number): ManagedCatalog {
  const refuse = (): Promise<never> => Promise.reject(keepsNoHistory(name));
  const past = new CommandCatalog({ send: refuse, ask: refuse });
  past.getTable = (path) => catalog.getTable(path, asOf);
  return past;
}
