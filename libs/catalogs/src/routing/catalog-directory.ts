import {
  type CatalogCommand,
  type CatalogDescriptor,
  type CatalogEntry,
  type CatalogQuery,
  catalogTypeOf,
  compareCodePoints,
  holdsContents,
  ifFound,
  isRecorded,
  isTracked,
  type Listed,
  LOG_CATALOG_TYPE,
  type LogCommands,
  type LogQueries,
  nameCursor,
  type NameInLog,
  type Page,
  type PageRequest,
  pageSizeOf,
  type Queries,
  type ReadOptions,
  resolveReferences,
  type Rights,
  toPage,
  writePageToken,
} from '#domain';
import { type Descriptors, idOfCatalog } from '../descriptors/descriptors.js';
import { cannotOpen } from '../factories/catalog-types.js';
import type { CatalogHost } from '../host/catalog-host.js';
import type { UseCatalog } from '../hosted/managed-catalog.js';
import { revealed } from '../memory-vault.js';
import { type FindSecret, unmaskedValues, valuesFor } from '../secrets/named-secrets.js';
import type { ReviewSource } from './source-change.js';

type Consistency = ReadOptions['consistency'];

/** The command and query roles, for one caller. */
export interface Log {
  readonly commands: LogCommands;
  readonly queries: LogQueries;
}

export interface DirectorySettings {
  /** The names that were last seen as catalogs of the log's own type. All the callers of a process share it. */
  readonly knownInLog: Set<string>;
  /** Reads descriptors on nobody's behalf, since a caller may use a catalog without seeing its password. */
  readonly system: Pick<Queries, 'ask' | 'impact'>;
  /** Without this, a reference to a named secret is only text. */
  readonly findSecret?: FindSecret;
  /** Holds the descriptors of other types than `annalog`. Without one, the log does. */
  readonly store?: Descriptors;
  /** Without this, what a change of a catalog's source breaks is not looked for. */
  readonly reviewSource?: ReviewSource;
  /** Those of the settings' `catalogs` list. */
  readonly configured?: ReadonlyMap<string, CatalogDescriptor>;
}

/** Where a catalog's descriptor is. */
export interface Place {
  readonly name: string;
  readonly keeper: 'log' | 'settings' | 'store';
  /** The secrets of one in the log are only their masks. */
  readonly entry: CatalogEntry;
  /** Whether the host answers for its contents, and not the log. */
  readonly isHosted: boolean;
  /** Whether the log has any event under its name. */
  readonly hasPast: boolean;
}

/** Finds a descriptor in the log, the settings or the store. A name in several belongs to the first. */
export class CatalogDirectory {
  constructor(
    private readonly host: CatalogHost,
    private readonly log: Log,
    readonly settings: DirectorySettings,
  ) {}

  /** Whether this name was the log's own at its last lookup. A catalog's type never changes, so only a drop ends that. */
  remembers(name: string): boolean {
    return this.settings.knownInLog.has(name);
  }

  forget(name: string): void {
    this.settings.knownInLog.delete(name);
  }

  async find(name: string, consistency?: Consistency): Promise<Place | undefined> {
    return this.placeOf(name, await this.log.queries.find(name, { consistency }));
  }

  /** Asks the command role, so that a write needs no read model. */
  async findForWrite(name: string, commands?: readonly CatalogCommand[]): Promise<Place | undefined> {
    return this.placeOf(name, await this.log.commands.find(name), commands);
  }

  /** Whether only Flink can say what a catalog holds, so that the log's record is all there is to read. */
  isReported(descriptor: CatalogEntry['definition']): boolean {
    return isRecorded(descriptor) && !this.host.types.hasFactory(descriptor);
  }

  /** Whether the log can answer this query about a catalog whose descriptor it has. */
  logAnswers(descriptor: CatalogEntry['definition'], { type }: CatalogQuery): boolean {
    if (holdsContents(descriptor) || asksForDescriptor({ type })) return true;
    // A record has no partitions, and an empty list of them would be wrong.
    return (isTracked(descriptor) || this.isReported(descriptor)) && !type.includes('Partition');
  }

  /** Whether the log can answer this query about the catalog that had this name at that time. */
  async wasInLog(name: string, time: ReadOptions, query: CatalogQuery): Promise<boolean> {
    // The log refuses a revision of a name that it never had, as every other back end will.
    const then = (await ifFound(this.log.queries.find(name, time)))?.entry;
    if (!then || !this.logAnswers(then.definition, query)) return false;
    // This spares the next read its lookup, and does not wait for the log.
    this.note(name, await this.log.queries.find(name, { consistency: 'eventual' }));
    return true;
  }

  /** Merges the catalogs of the settings and the store into a page of the log's. */
  async addStored(logged: Page<Listed>, page: PageRequest, rights: Rights): Promise<Page<Listed>> {
    const { configured, store } = this.settings;
    const after = nameCursor(page);
    const isNew = (name: string): boolean =>
      compareCodePoints(name, after) > 0 && !logged.items.some((item) => item.name === name);
    const stored = [...new Set([...(configured?.keys() ?? []), ...((await store?.names()) ?? [])])]
      .filter((name) => isNew(name) && rights.sees({ catalog: name }))
      .map((name) => ({ name, id: idOfCatalog(name) }));
    const items = [...logged.items, ...stored].sort((a, b) => compareCodePoints(a.name, b.name));
    const merged = toPage(items, pageSizeOf(page), ({ name }) => ({ after: name }));
    const last = logged.nextPageToken === undefined ? undefined : merged.items.at(-1);
    return last ? { ...merged, nextPageToken: writePageToken({ after: last.name }) } : merged;
  }

  /** With its secrets in the clear, and its references as they are. */
  async reveal({ name, keeper, entry }: Place, consistency?: Consistency): Promise<CatalogDescriptor> {
    if (keeper !== 'log') return revealed(entry.definition) as CatalogDescriptor;
    return this.settings.system.ask(name, { type: 'GetCatalog' }, { secrets: 'copy', consistency });
  }

  async resolveSecrets(name: string, descriptor: CatalogDescriptor): Promise<CatalogDescriptor> {
    const { findSecret } = this.settings;
    return findSecret ? resolveReferences(descriptor, await valuesFor(name, descriptor, findSecret)) : descriptor;
  }

  async lend(place: Place, consistency?: Consistency): Promise<UseCatalog> {
    const { name, keeper, entry } = place;
    if (!this.host.types.hasFactory(entry.definition)) throw cannotOpen(name, entry.definition);
    const scope = keeper === 'store' ? this.settings.store?.scope : undefined;
    return this.lendAs(place, await this.reveal(place, consistency), scope);
  }

  /** The catalog with this descriptor, which need not be the stored one. */
  async lendAs({ name, entry }: Place, descriptor: CatalogDescriptor, scope?: string): Promise<UseCatalog> {
    const { findSecret } = this.settings;
    if (!findSecret) return this.host.lend(name, entry.id, descriptor, scope);
    const valueOf = await valuesFor(name, descriptor, findSecret);
    const hidden = unmaskedValues(descriptor, valueOf, this.host.rules.policy);
    return this.host.lend(name, entry.id, resolveReferences(descriptor, valueOf), scope, hidden);
  }

  /** Closes a catalog that is gone, perhaps by another node's doing. */
  release(name: string): void {
    this.host.release(name);
    this.host.release(name, this.settings.store?.scope);
  }

  private async placeOf(
    name: string,
    found: NameInLog,
    commands?: readonly CatalogCommand[],
  ): Promise<Place | undefined> {
    const { hasPast } = found;
    const isHosted = !this.note(name, found);
    if (found.entry) return { name, keeper: 'log', entry: found.entry, isHosted, hasPast };
    const configured = this.settings.configured?.get(name);
    const entry = configured
      ? this.host.descriptorRules.entryOf(name, configured)
      : await this.settings.store?.entry(name, commands);
    if (!entry) this.release(name);
    return entry && { name, keeper: configured ? 'settings' : 'store', entry, isHosted, hasPast };
  }

  /** Remembers and returns whether the name is of a catalog of the log's own type. */
  private note(name: string, { entry }: NameInLog): boolean {
    const isOwn = entry !== undefined && catalogTypeOf(entry.definition) === LOG_CATALOG_TYPE;
    if (isOwn) this.settings.knownInLog.add(name);
    else this.forget(name);
    return isOwn;
  }
}

export function asksForDescriptor({ type }: Pick<CatalogQuery, 'type'>): boolean {
  return type === 'GetCatalog' || type === 'GetDescriptor';
}
