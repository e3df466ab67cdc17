import {
  AnnalogError,
  type Answer,
  type CatalogCommand,
  type CatalogDescriptor,
  catalogTypeOf,
  type CatalogModificationEvent,
  type CatalogQuery,
  type CommitRequest,
  type CommitResult,
  type FindBrokenJobs,
  HIVE_CATALOG_TYPE,
  isPast,
  isTracked,
  keepsNoHistory,
  MASK,
  mayBreakUsers,
  needOfQuery,
  noticeOf,
  type Notices,
  opensSecrets,
  type Origin,
  quoteName,
  type ReadOptions,
  type Rights,
  secretsIn,
  secretsNamedIn,
  type SecretUser,
  tellListeners,
  textsOf,
  toAnswer,
  unsupported,
  visibleText,
} from '#domain';
import { inOnePage, type OnEvent } from '../hosted/hosted-catalog.js';
import { revealed } from '../memory-vault.js';
import { checkCopyable } from '../secrets/named-secrets.js';
import type { Backend } from './backend.js';
import { asksForDescriptor, type CatalogDirectory, type Place } from './catalog-directory.js';

export interface HostedBackendSettings {
  /** Told of DDL in catalogs of other types. */
  readonly notices?: Notices;
  /** Records DDL in a tracked catalog. Listeners then hear of it from the log, and get no notice. */
  readonly recordWrite?: (
    place: Place,
    events: readonly CatalogModificationEvent[],
    why: Pick<Origin, 'statement' | 'message'>,
  ) => Promise<unknown>;
  /** For a session, which reads every page of a list anyway. */
  readonly wholeLists?: boolean;
  /** Without it, a write is not checked for where it would send a secret. */
  readonly hintedTables?: SecretUser['hintedTables'];
  /** It must look at all jobs, whatever the caller may see. */
  readonly findBrokenJobs?: FindBrokenJobs;
}

/** A catalog that a factory makes, for a caller whose right to the request has been checked. */
export class HostedBackend implements Backend {
  readonly hasTransactions = false;

  constructor(
    private readonly place: Place,
    private readonly directory: CatalogDirectory,
    private readonly rights: Rights,
    private readonly settings: HostedBackendSettings,
  ) {}

  async commit({ commands, statement, message, overrideGuards }: CommitRequest): Promise<CommitResult> {
    const { hintedTables, findBrokenJobs } = this.settings;
    const use = await this.directory.lend(this.place);
    const user = hintedTables && { rights: this.rights, hintedTables, scopeOfSecret: refuseReference };
    const done: Parameters<OnEvent>[] = [];
    const onEvent: OnEvent = (...made) => done.push(made);
    const { system } = this.directory.settings;
    const log: typeof system = {
      ...system,
      impact: (name, request) => system.impact(name, { ...request, isHosted: true }),
    };
    const spelt =
      catalogTypeOf(this.place.entry.definition) === HIVE_CATALOG_TYPE ? commands.map(inLowerCase) : commands;
    const outcome = use((hosted) => hosted.commit(spelt, { onEvent, user, log, overrideGuards, findBrokenJobs }));
    // Listeners hear of what was done before a failure, too.
    await Promise.allSettled([outcome]);
    const remarks = await this.announce(done, { statement, message });
    const notices = [...((await outcome).notices ?? []), ...remarks];
    return notices.length > 0 ? { notices } : {};
  }

  async answer(catalog: string, query: CatalogQuery, options: ReadOptions): Promise<Answer> {
    const found = asksForDescriptor(query) ? this.descriptor(options) : await this.contents(query, options);
    if (!opensSecrets(options)) return toAnswer(found);
    return toAnswer(await this.reveal(found, needOfQuery(catalog, query).database, options));
  }

  /** The changes have been made either way, so a failure only comes back as a remark. */
  private async announce(
    done: readonly Parameters<OnEvent>[],
    why: Pick<Origin, 'statement' | 'message'>,
  ): Promise<string[]> {
    const { place, settings } = this;
    if (!settings.recordWrite || place.keeper !== 'log' || !isTracked(place.entry.definition)) {
      const scope = { catalog: place.name, temporary: false };
      const notices = done.flatMap(([event, ...verdict]) => noticeOf(event, scope, ...verdict));
      return tellListeners(settings.notices, notices, why.statement);
    }
    try {
      await settings.recordWrite(
        place,
        done.map(([event]) => event),
        why,
      );
      return [];
    } catch (error) {
      if (!(error instanceof AnnalogError)) throw error;
      return [`This is left for the next sync to record. ${error.message}`];
    }
  }

  private descriptor(options: ReadOptions): object {
    const { name, entry } = this.place;
    if (isPast(options)) throw keepsNoHistory(name);
    return { name, ...entry.definition, id: entry.id, revision: entry.revision };
  }

  private async contents(query: CatalogQuery, options: ReadOptions): Promise<object> {
    const use = await this.directory.lend(this.place, options.consistency);
    const asked = this.settings.wholeLists ? inOnePage(query) : query;
    const sees = (database: string): boolean => this.rights.sees({ catalog: this.place.name, database });
    return use((hosted) => hosted.ask(asked, options, sees));
  }

  /** Only a descriptor's references are resolved. Others than Annalog can write to what a hosted catalog holds. */
  private async reveal(found: object, database: string | undefined, { secrets }: ReadOptions): Promise<object> {
    if (secrets === 'copy' && database !== undefined) checkCopyable(found);
    const resolves = secrets === 'reveal' && database === undefined && secretsNamedIn(found).size > 0;
    if (resolves || secretsIn(found).length > 0) this.requireToReveal(database);
    const plain = revealed(found) as object;
    return resolves ? await this.directory.resolveSecrets(this.place.name, plain as CatalogDescriptor) : plain;
  }

  /** A catalog may pass the secrets of its descriptor on to its objects, as a JDBC catalog does its password. */
  private requireToReveal(database: string | undefined): void {
    const { name: catalog, entry } = this.place;
    const isMasked = textsOf(entry.definition).some(([, text]) => visibleText(text).includes(MASK));
    const hasSecrets = isMasked || secretsNamedIn(entry.definition).size > 0;
    this.rights.requireToReveal({ catalog, database: hasSecrets ? undefined : database });
  }
}

/** Views and jobs are found by the name that the catalog lists. */
function inLowerCase(command: CatalogCommand): CatalogCommand {
  if (command.type === 'DropDatabase') return { ...command, name: command.name.toLowerCase() };
  if (!('path' in command) || !mayBreakUsers(command)) return command;
  const { database, name } = command.path;
  return { ...command, path: { database: database.toLowerCase(), name: name.toLowerCase() } };
}

function refuseReference(name: string): never {
  throw unsupported(
    `Flink reads this catalog without Annalog, so nothing in it can refer to the secret ${quoteName(name)}. ` +
      'Its descriptor can.',
  );
}
