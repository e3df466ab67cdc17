import { randomUUID } from 'node:crypto';
import {
  answer,
  type AnswerTo,
  type Catalog,
  type CatalogCommand,
  type CatalogQuery,
  CommandCatalog,
  decide,
  type ExpressionAnalyser,
  FoldedCatalog,
  LOG_CATALOG_TYPE,
  Secret,
  SecretKeeper,
  type SecretPolicy,
  stringifyRevealed,
  type Vault,
  type WriteResult,
} from '#domain';

/** Nothing here outlives the process, so there is nothing to encrypt against. */
const MEMORY_VAULT: Vault = {
  seal: (text, masked) => new Secret(masked, 'memory', text),
  open: (secret) => secret.ciphertext,
  holds: (secret, text) => secret.ciphertext === text,
};

export interface InMemoryCatalogSettings {
  readonly name: string;
  readonly defaultDatabase: string;
  readonly analyser: ExpressionAnalyser;
  readonly policy: SecretPolicy;
}

/** `generic_in_memory`: the same `decide` and `evolve` with no log. Its reads show secrets, as Flink's do. */
export function inMemoryCatalog({ name, defaultDatabase, analyser, policy }: InMemoryCatalogSettings): Catalog {
  const tools = { analyser, secrets: new SecretKeeper(policy, MEMORY_VAULT), newId: randomUUID };
  let folded = FoldedCatalog.empty(name);

  function apply(command: CatalogCommand): WriteResult {
    const { events, notices } = decide(command, folded.state, tools);
    folded = folded.after(events);
    return notices.length > 0 ? { notices } : {};
  }

  const options = { type: LOG_CATALOG_TYPE, 'default-database': defaultDatabase };
  apply({ type: 'CreateCatalog', descriptor: { options } });
  return new CommandCatalog({
    send: (command) => new Promise((resolve) => resolve(apply(command))),
    ask: async <Q extends CatalogQuery>(query: Q) =>
      JSON.parse(stringifyRevealed(await answer(query, folded, analyser), MEMORY_VAULT)) as AnswerTo<Q['type']>,
  });
}
