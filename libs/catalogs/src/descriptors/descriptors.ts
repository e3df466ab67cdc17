import { randomUUID } from 'node:crypto';
import {
  type AnnalogError,
  type CatalogCommand,
  type CatalogDescriptor,
  type CatalogEntry,
  type CatalogState,
  type CatalogStore,
  catalogTypeOf,
  decideCommit,
  type DecisionTools,
  emptyCatalog,
  evolve,
  hasCode,
  ifFound,
  isTracked,
  referencesIn,
  sameDefinition,
  SecretKeeper,
  TRACK_OPTION,
  unsupported,
} from '#domain';
import type { CatalogTypes } from '../factories/catalog-types.js';
import type { ForeignCode } from '../factories/foreign-code.js';
import { entryOf, ForeignDefinitions, idOf, namesIn } from '../hosted/foreign-definitions.js';
import type { HostingRules } from '../hosted/hosted-catalog.js';
import { kafkaCatalogFactory } from '../kafka/kafka-factory.js';
import type { Turns } from '../locking/turns.js';
import { RESEALING_VAULT, revealed } from '../memory-vault.js';
import type { Author } from '../secrets/named-secrets.js';

/** What commands would do to a descriptor. */
export interface DescriptorChange {
  readonly before?: CatalogDescriptor;
  readonly after?: CatalogDescriptor;
  readonly changes: boolean;
}

/** Of one outside the log, where nothing tells it from an earlier one of its name. */
export function idOfCatalog(name: string): string {
  return idOf([name]);
}

/** A record follows its descriptor in one stream, so a descriptor that is kept elsewhere can have none. */
export function cannotTrack(): AnnalogError {
  return unsupported(
    `The option '${TRACK_OPTION}' needs a catalog whose descriptor is in a server's log. ` +
      "Use CREATE CATALOG on a server whose 'table.catalog-store.kind' is 'log'.",
  );
}

function checkUntracked({ after }: DescriptorChange): void {
  if (after && isTracked(after)) throw cannotTrack();
}

/** Our rules for descriptors, wherever they are kept. */
export class DescriptorRules {
  private readonly tools: DecisionTools;
  private readonly definitions: ForeignDefinitions;

  constructor(
    private readonly types: CatalogTypes,
    { analyser, policy }: HostingRules,
  ) {
    this.tools = { analyser, secrets: new SecretKeeper(policy, RESEALING_VAULT), newId: randomUUID };
    this.definitions = new ForeignDefinitions(analyser, policy);
  }

  entryOf(name: string, descriptor: unknown): CatalogEntry {
    return { ...entryOf([], this.definitions.described(descriptor)), id: idOfCatalog(name) };
  }

  /** As in Flink, a name that is taken is refused, or excused, before the type is looked at. */
  checkTypes(commands: readonly CatalogCommand[], isTaken: boolean): void {
    for (const command of isTaken && commands.length === 1 ? [] : commands) {
      if (command.type === 'CreateCatalog') this.types.checkKnown({ options: command.descriptor.options ?? {} });
    }
  }

  decide(
    name: string,
    current: CatalogEntry | undefined,
    commands: readonly CatalogCommand[],
    author?: Author,
  ): DescriptorChange {
    const start: CatalogState = { ...emptyCatalog(name), catalog: current };
    const { events } = decideCommit({ commands }, start, { ...this.tools, user: author?.user });
    const state = events.reduce((earlier, event) => evolve(earlier, event, Infinity), start);
    const before = current?.definition;
    const after = state.catalog?.definition.removedFromStore ? undefined : state.catalog?.definition;
    return {
      before: before && (revealed(before) as CatalogDescriptor),
      after: after && (revealed(after) as CatalogDescriptor),
      changes: !sameDefinition({ ...before }, { ...after }),
    };
  }

  /** All that CREATE CATALOG would check. A named secret may not be set yet, so a factory cannot judge an address in one. */
  async checkNew(name: string, descriptor: CatalogDescriptor): Promise<void> {
    const commands = [{ type: 'CreateCatalog', descriptor }] as const;
    this.checkTypes(commands, false);
    const change = this.decide(name, undefined, commands);
    checkUntracked(change);
    const isUnknown = ([key, value]: [string, string]): boolean =>
      referencesIn(value).length > 0 && !this.tools.secrets.policy.isSensitiveKey(key);
    if (!Object.entries(descriptor.options).some(isUnknown)) await this.check(name, change, commands);
  }

  /**
   * What Flink puts in its store, it has opened already, and by rules that may be wider than our factory's.
   * Only a Kafka catalog is ours to open for Flink too.
   */
  async check(
    name: string,
    { after, changes }: DescriptorChange,
    commands: readonly CatalogCommand[],
    author?: Author,
  ): Promise<void> {
    if (!after || !changes) return;
    const isOurs =
      catalogTypeOf(after) === kafkaCatalogFactory.factoryIdentifier ||
      commands.some(({ type }) => type === 'CreateCatalog' || type === 'AlterCatalog');
    if (isOurs) await this.types.tryOut(name, (await author?.resolve(after)) ?? after);
  }
}

/** Anybody's `CatalogStore`, with our rules. */
export class Descriptors {
  constructor(
    readonly store: CatalogStore,
    private readonly foreign: ForeignCode,
    private readonly rules: DescriptorRules,
    private readonly turns: Turns,
    /** Tells its catalogs from those of the same names in other stores. Empty for a store that sessions share. */
    readonly scope = '',
  ) {}

  async names(): Promise<string[]> {
    const found = await this.foreign.call('listCatalogs', () => this.store.listCatalogs());
    return this.foreign.understand('listCatalogs', () => namesIn(found));
  }

  /** A descriptor that cannot be read is refused, unless `commands` only remove it. */
  async entry(name: string, commands: readonly CatalogCommand[] = []): Promise<CatalogEntry | undefined> {
    try {
      const found: unknown = await ifFound(this.foreign.call('getCatalog', () => this.store.getCatalog(name)));
      if (found === undefined || found === null) return undefined;
      return this.foreign.understand('getCatalog', () => this.rules.entryOf(name, found));
    } catch (error) {
      if (!hasCode(error, 'invalid')) throw error;
      // It may be the name that the store cannot take.
      if (!(await this.names()).includes(name)) return undefined;
      if (!commands.some(({ type }) => type === 'DropCatalog' || type === 'RemoveDescriptor')) throw error;
      return this.rules.entryOf(name, {});
    }
  }

  /** Says whether anything changed. */
  send(name: string, commands: readonly CatalogCommand[], author?: Author): Promise<boolean> {
    return this.turns.take(this.foreign.subject, ['descriptor', name], async (checkTurn) => {
      const current = await this.entry(name, commands);
      this.rules.checkTypes(commands, current !== undefined);
      const change = this.rules.decide(name, current, commands, author);
      checkUntracked(change);
      await this.rules.check(name, change, commands, author);
      checkTurn();
      if (change.changes) await this.write(name, change);
      return change.changes;
    });
  }

  close(): Promise<void> {
    return this.foreign.close(this.store);
  }

  private async write(name: string, { before, after }: DescriptorChange): Promise<void> {
    const { store } = this;
    const foreign = this.foreign.knowing(after?.options);
    if (before && after && store.replaceCatalog) {
      await foreign.call('replaceCatalog', () => store.replaceCatalog?.(name, after));
      return;
    }
    if (before) await foreign.call('removeCatalog', () => store.removeCatalog(name, true));
    if (!after) return;
    try {
      await foreign.call('storeCatalog', () => store.storeCatalog(name, after));
    } catch (error) {
      // An ALTER that fails must not lose the catalog.
      if (before) await foreign.knowing(before.options).call('storeCatalog', () => store.storeCatalog(name, before));
      throw error;
    }
  }
}
