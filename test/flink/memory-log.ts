import { randomUUID } from 'node:crypto';
import { CatalogHost, CatalogRouter, type RouterSettings } from '#catalogs';
import {
  AnnalogError,
  answer,
  type CatalogModificationEvent,
  type Commit,
  type CommitRequest,
  DEFAULT_CATALOG,
  DEFAULT_DATABASE,
  decideCommit,
  FoldedCatalog,
  type HistoryEntry,
  type HistorySubject,
  type LogPorts,
  nameInLog,
  opensSecrets,
  type Queries,
  type ReadOptions,
  Secret,
  SecretKeeper,
  SecretPolicy,
  stringifyRevealed,
  toAnswer,
  type Vault,
  type WriteResult,
} from '#domain';
import { sqlAnalyser } from '#sql';

interface Version {
  request: CommitRequest;
  commit: Commit;
  events: readonly CatalogModificationEvent[];
  folded: FoldedCatalog;
}

export const vault: Vault = {
  seal: (text, masked) => new Secret(masked, 'test', text),
  open: ({ ciphertext }) => ciphertext,
  holds: ({ ciphertext }, text) => ciphertext === text,
};

const tools = { analyser: sqlAnalyser, newId: randomUUID, secrets: new SecretKeeper(new SecretPolicy(), vault) };

const needsReadModel = () => Promise.reject(new AnnalogError('unsupported', 'This needs a read model.'));

/** The least that stands behind `Commands` and `Queries`, with a clock that the test sets. */
export class MemoryLog {
  now = Date.parse('2026-01-01T00:00:00Z');
  mayReveal = true;
  /** The type of each query asked, in order. */
  readonly asked: string[] = [];
  /** Each name that a router has looked up, in order. */
  readonly found: string[] = [];
  readonly versions: Version[] = [];
  readonly ports: LogPorts = {
    commands: { commit: (request) => new Promise((resolve) => resolve(this.commit(request))) },
    queries: this.queries(),
  };
  readonly catalogs = this.behind(new CatalogHost({ analyser: sqlAnalyser, policy: new SecretPolicy() }));

  constructor({ withDefaultCatalog = true } = {}) {
    const descriptor = { options: { type: 'annalog', 'default-database': DEFAULT_DATABASE } };
    if (withDefaultCatalog)
      this.commit({ catalog: DEFAULT_CATALOG, commands: [{ type: 'CreateCatalog', descriptor }] });
  }

  /** As a gateway's session sees it. */
  behind(host: CatalogHost, settings: Partial<RouterSettings> = {}) {
    const { commands, queries } = this.ports;
    const find = (catalog: string, { asOf }: ReadOptions = {}) => {
      this.found.push(catalog);
      return Promise.resolve(nameInLog(this.at(catalog, asOf).catalog(), this.of(catalog).length > 0));
    };
    const log = {
      commands: { commit: (request: CommitRequest) => commands.commit(request), find },
      queries: {
        ...queries,
        find,
        answer: async (...question: Parameters<Queries['ask']>) => toAnswer(await queries.ask(...question)),
        listDescriptors: needsReadModel,
        streamDiff: needsReadModel,
      },
    };
    const all = { knownInLog: new Set<string>(), system: queries, store: host.storeForSession(), ...settings };
    return new CatalogRouter(host, log, all).forSession();
  }

  private commit(request: CommitRequest): WriteResult {
    const { catalog, commands, idempotency } = request;
    const identity = JSON.stringify(idempotency);
    const earlier = idempotency && this.of(catalog).find((old) => JSON.stringify(old.request.idempotency) === identity);
    if (earlier) return { commit: earlier.commit };

    const before = this.at(catalog);
    const { events, notices } = decideCommit({ commands }, before.state, tools);
    if (events.length === 0) return {};
    const folded = before.after(events);
    const commit = { catalog, revision: folded.revision, timestamp: new Date(++this.now).toISOString() };
    this.versions.push({ request, commit, events, folded });
    return { commit, notices };
  }

  private queries(): Queries {
    return {
      ask: async (catalog, query, options) => {
        this.asked.push(query.type);
        const answered = await answer(query, this.at(catalog, options?.asOf), sqlAnalyser);
        if (!opensSecrets(options ?? {})) return JSON.parse(JSON.stringify(answered));
        if (!this.mayReveal) throw new AnnalogError('forbidden', 'This caller may not see secrets.');
        return JSON.parse(stringifyRevealed(answered, vault));
      },
      listCatalogs: (_, options) => {
        const names = [...new Set(this.versions.map(({ commit }) => commit.catalog))].sort();
        const items = names.map((name) => ({ name, id: this.at(name, options?.asOf).catalog()?.id ?? '' }));
        return Promise.resolve({ items: items.filter(({ id }) => id !== '') });
      },
      diff: needsReadModel,
      impact: () => Promise.resolve({ items: [] }),
      history: (catalog, { subject }, { asOf = Infinity } = {}) => {
        const items = this.history(catalog, subject).filter(({ timestamp }) => Date.parse(timestamp) <= asOf);
        return Promise.resolve({ items });
      },
    };
  }

  /** It follows no renames. */
  private history(catalog: string, subject: HistorySubject) {
    return this.of(catalog).flatMap(({ request: { statement, message }, commit, events }) =>
      events
        .filter((event) => event.type.toLowerCase().startsWith(subject.kind))
        .filter((event) => !('path' in subject) || ('path' in event && event.path.name === subject.path.name))
        .map((event) => ({ ...event, ...commit, principal: 'tester', statement, message }) as unknown as HistoryEntry),
    );
  }

  private of(catalog: string) {
    return this.versions.filter(({ commit }) => commit.catalog === catalog);
  }

  private at(catalog: string, asOf = Infinity) {
    const version = this.of(catalog).findLast(({ commit }) => Date.parse(commit.timestamp) <= asOf);
    return version?.folded ?? FoldedCatalog.empty(catalog);
  }
}
