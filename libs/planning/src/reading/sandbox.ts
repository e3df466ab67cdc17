import { randomUUID } from 'node:crypto';
import { MEMORY_VAULT } from '#catalogs';
import {
  answer,
  type AnswerTo,
  type CatalogCommand,
  type CatalogQuery,
  type CatalogState,
  decideInTurn,
  FoldedCatalog,
  getQuery,
  hasCode,
  kindOfQuery,
  type LogPorts,
  MASK,
  opensSecrets,
  type Queries,
  type ReadOptions,
  SecretKeeper,
  type SecretPolicy,
  type StoredText,
  stringifyRevealed,
  type WrittenName,
} from '#domain';
import { sqlAnalyser, unfilledIn } from '#sql';
import { type CatalogObject, creationOf, keyOf } from './objects.js';

/** What LIKE copies of a secret that is only known masked. A temporary table would refuse the mask itself. */
const UNKNOWN_SECRET = '${unknown}';

/** In a file, a secret that is masked or is a placeholder without a value stays masked text, which means "keep". */
export class FileSecrets extends SecretKeeper {
  constructor(policy: SecretPolicy) {
    super(policy, MEMORY_VAULT);
  }

  override protect(_place: string, text: string, masked: string | undefined): StoredText {
    if (masked === undefined || text.includes(MASK)) return text;
    return unfilledIn(text).length > unfilledIn(masked).length ? masked : MEMORY_VAULT.seal(text, masked);
  }
}

/** One catalog in memory, for a session to run files in. Other catalogs are read from the server, masked. */
export class Sandbox {
  readonly ports: LogPorts;
  /** The keys of the objects that have been asked for. */
  readonly sought = new Set<string>();
  /** The other catalogs that have been asked, and that the server lacks or cannot open. */
  readonly unseen = new Set<string>();
  private folded: FoldedCatalog;

  constructor(
    state: CatalogState,
    private readonly server: Queries,
    private readonly policy: SecretPolicy,
    /** What a command of the files means, where the comments beside its statement have a say. */
    private readonly interpret: (command: CatalogCommand) => CatalogCommand = (command) => command,
  ) {
    this.folded = FoldedCatalog.of(state);
    this.ports = {
      commands: {
        commit: ({ commands, dryRun }) =>
          new Promise((resolve) => {
            if (!dryRun) this.apply(commands);
            resolve({});
          }),
      },
      queries: { ...server, ask: (catalog, query, options) => this.ask(catalog, query, options) },
    };
  }

  get state(): CatalogState {
    return this.folded.state;
  }

  apply(commands: readonly CatalogCommand[]): void {
    const tools = { analyser: sqlAnalyser, secrets: new FileSecrets(this.policy), newId: randomUUID };
    this.folded = this.folded.after(decideInTurn(commands.map(this.interpret), this.state, tools).events);
  }

  /** As it is, unchecked. */
  put(object: CatalogObject): void {
    this.folded = this.folded.after([creationOf(object)]);
  }

  /** Asks together for what statements would ask of other catalogs in turn. They meet any refusal again. */
  async readAhead(names: readonly WrittenName[]): Promise<void> {
    const reads = names.flatMap(({ kind, name: [catalog = '', database = '', name] }) =>
      name === undefined || catalog === this.state.name
        ? []
        : this.server.ask(catalog, getQuery(kind, { database, name })),
    );
    await Promise.allSettled(reads);
  }

  private async ask<Q extends CatalogQuery>(
    catalog: string,
    query: Q,
    options: ReadOptions = {},
  ): Promise<AnswerTo<Q['type']>> {
    const kind = kindOfQuery(query);
    const isOwn = catalog === this.state.name;
    if (isOwn && kind && 'path' in query) this.sought.add(keyOf({ kind, ...query.path }));
    const answered = await (isOwn ? answer(query, this.folded, sqlAnalyser) : this.askServer(catalog, query));
    const json = stringifyRevealed(answered, MEMORY_VAULT);
    return JSON.parse(opensSecrets(options) ? json.replaceAll(MASK, () => UNKNOWN_SECRET) : json) as AnswerTo<
      Q['type']
    >;
  }

  private async askServer<Q extends CatalogQuery>(catalog: string, query: Q): Promise<AnswerTo<Q['type']>> {
    try {
      return await this.server.ask(catalog, query);
    } catch (error) {
      const isAbsent = hasCode(error, 'not_found') && error.exception === 'CatalogNotExistException';
      if (isAbsent || hasCode(error, 'unsupported')) this.unseen.add(catalog);
      throw error;
    }
  }
}
