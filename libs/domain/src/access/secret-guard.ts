import { sameDefinition } from '../diff/same.js';
import { AnnalogError, invalid } from '../errors.js';
import type { ObjectPath } from '../model/object-path.js';
import { referencesIn, replaceReferences } from '../secrets/references.js';
import { SecretKeeper } from '../secrets/secret-keeper.js';
import { type SecretPlaces, secretsNamedIn, storedTextsOf } from '../secrets/secret-places.js';
import type { SecretPolicy } from '../secrets/secret-policy.js';
import { Secret, type StoredText, type Vault, visibleText } from '../secrets/secret.js';
import { abbreviate, quoteName } from '../text.js';
import type { Work } from '../work.js';
import type { CatalogModificationEvent } from '../writing/events.js';
import { drafted } from '../writing/evolve.js';
import { changeOf, definitionIn } from '../writing/object-change.js';
import { type CatalogState, findTable } from '../writing/state.js';
import { addressIn, definitionBefore, holdsSecrets, queryOf } from './exposure.js';
import { databaseOfEvent } from './needs.js';
import { contains, describeScope, type Rights, type Scope } from './rights.js';

export interface SecretUser {
  readonly rights: Rights;
  /** Of a named secret, if there is one by that name today. */
  readonly scopeOfSecret: (name: string) => Scope | undefined;
  /** It throws if there is none. Its result is only compared, and never stored or shown. */
  readonly valueOfSecret?: (name: string) => string;
  /** The names of the tables whose options a query overrides. An empty name is a table that cannot be told. */
  readonly hintedTables: (query: string) => readonly (readonly string[])[];
}

export class UnknownSecret extends AnnalogError {
  constructor(name: string) {
    super(
      'invalid',
      `There is no secret ${quoteName(abbreviate(name, 128))}. Set it first, with "annalog secret set".`,
    );
  }
}

/** The secret that a reference in `scope` resolves to. One in the past, or in a file, may have none. */
export function usableIn<Found extends Scope>(scope: Scope, name: string, secret: Found | undefined): Found {
  if (secret && contains(secret, scope)) return secret;
  throw invalid(
    `This refers to the secret ${quoteName(name)}, but ${describeScope(scope)} has none by that name today.`,
  );
}

/** A test of a secret's value fails if the value is not to be had. */
function ifItOpens(test: () => boolean): boolean {
  try {
    return test();
  } catch (error) {
    if (error instanceof AnnalogError) return false;
    throw error;
  }
}

/**
 * Keeps one request from sending a secret to an address of its own, unless its caller could reveal that secret
 * anyway. It judges events, so it holds for every command that can make them, a restore included.
 */
export class SecretGuard {
  /** The request must be decided with this, which notes the secrets whose values the caller itself gave. */
  readonly secrets: SecretKeeper;
  private readonly given = new WeakSet<Secret>();

  constructor(
    private readonly user: SecretUser,
    private readonly policy: SecretPolicy,
    private readonly vault: Vault,
  ) {
    this.secrets = new SecretKeeper(policy, vault, {
      given: (secret) => this.given.add(secret),
      mayReveal: ({ catalog, database }) => user.rights.allows({ right: 'secrets', catalog, database }),
      resolvesTo: (stored, text) => this.resolvesTo(stored, text),
    });
  }

  /** `state` is the one before the events. */
  *check(events: readonly CatalogModificationEvent[], state: CatalogState): Work<void> {
    let draft = state;
    let folded = 0;
    for (const [index, event] of events.entries()) {
      yield;
      const definition = definitionIn(event);
      const isRisky = definition ? holdsSecrets(definition) || queryOf(definition) : event.type === 'TableRenamed';
      if (!isRisky) continue;
      draft = yield* drafted(draft, events.slice(folded, index));
      folded = index;
      if (event.type === 'TableRenamed') this.checkRename(event, draft);
      else if (definition) this.checkDefinition(definition, event, draft);
    }
  }

  private checkDefinition(definition: SecretPlaces, event: CatalogModificationEvent, state: CatalogState): void {
    const scope = { catalog: state.name, database: databaseOfEvent(event) };
    const change = changeOf(event);
    const previous = change && definitionBefore(change, state);
    if (previous && sameDefinition(addressIn(previous), addressIn(definition))) return;
    this.checkReferences(definition, previous, scope);
    if (this.sealedIn(definition).some((secret) => !this.given.has(secret))) {
      this.user.rights.require({ right: 'secrets', ...scope }, 'To keep a secret while what is beside it changes');
    }
    if (queryOf(definition) !== queryOf(previous ?? {})) this.checkHints(definition, scope, state);
  }

  private isGuarded(definition: SecretPlaces): boolean {
    return this.sealedIn(definition).length > 0 || secretsNamedIn(definition).size > 0;
  }

  /** Less the options that an earlier policy sealed, and that today's would store as they are. */
  private sealedIn(definition: SecretPlaces): Secret[] {
    return Array.from(storedTextsOf(definition).values()).flatMap(({ text, option }) => {
      if (!(text instanceof Secret)) return [];
      if (option === undefined) return text;
      return ifItOpens(() => this.policy.isMaskedNeedlessly(option, text.masked, this.vault.open(text))) ? [] : text;
    });
  }

  private resolvesTo(stored: StoredText, text: string): boolean {
    const { valueOfSecret } = this.user;
    const isReferring = referencesIn(visibleText(stored)).length > 0;
    if (!valueOfSecret || !isReferring) return false;
    return ifItOpens(
      () => replaceReferences(stored instanceof Secret ? this.vault.open(stored) : stored, valueOfSecret) === text,
    );
  }

  /** A name that the object already refers to can be revealed through it, so only a new one needs its own scope. */
  private checkReferences(definition: SecretPlaces, previous: SecretPlaces | undefined, scope: Scope): void {
    const { rights, scopeOfSecret } = this.user;
    const kept = secretsNamedIn(previous ?? {});
    for (const name of secretsNamedIn(definition)) {
      const purpose = `To use the secret ${quoteName(name)}`;
      rights.require({ right: 'secrets', ...scope }, purpose);
      if (kept.has(name)) continue;
      const home = scopeOfSecret(name);
      if (!home) throw new UnknownSecret(name);
      rights.require({ right: 'secrets', catalog: home.catalog, database: home.database }, purpose);
      if (!contains(home, scope)) throw invalid(`The secret ${quoteName(name)} is only for ${describeScope(home)}.`);
    }
  }

  /** A hint can put another address beside a table's secret. Only a table that is seen to hold none is exempt. */
  private checkHints(definition: SecretPlaces, own: Scope, state: CatalogState): void {
    const { rights } = this.user;
    if (rights.allows({ right: 'secrets' })) return;
    for (const { catalog, path } of this.hintedBy(definition, own)) {
      const scope = { catalog, database: path?.database };
      const table = path && catalog === state.name && rights.sees(scope) ? findTable(state, path) : undefined;
      if (table?.definition.kind === 'TABLE' && !this.isGuarded(table.definition)) continue;
      rights.require({ right: 'secrets', ...scope }, 'To put a hint on a table that may hold a secret');
    }
  }

  /** Or a hint could be put on an exempt table, and a table with a secret be given its name afterwards. */
  private checkRename({ from, to }: CatalogModificationEvent<'TableRenamed'>, state: CatalogState): void {
    const need = { right: 'secrets', catalog: state.name, database: to.database } as const;
    if (this.user.rights.allows(need) || !this.isGuarded(findTable(state, from)?.definition ?? {})) return;
    const isHinted = state.databases.some(({ tables }, database) =>
      tables.some(({ definition }) =>
        this.hintedBy(definition, { catalog: state.name, database }).some(
          ({ catalog, path }) => catalog === state.name && path?.database === to.database && path.name === to.name,
        ),
      ),
    );
    if (isHinted) this.user.rights.require(need, 'To move a secret to a name that a hint is on');
  }

  private hintedBy(definition: SecretPlaces, own: Scope): { catalog?: string; path?: ObjectPath }[] {
    const query = queryOf(definition) ?? '';
    // Masking can hide a hint's end, and with it the next hint.
    return this.user.hintedTables(query instanceof Secret ? this.vault.open(query) : query).map((parts) => {
      const [name, database = own.database ?? '', catalog = own.catalog] = parts.toReversed();
      return name === undefined ? {} : { catalog, path: { database, name } };
    });
  }
}
