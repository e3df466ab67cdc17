import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import {
  AnnalogError,
  answer,
  type AnswerTo,
  type CatalogCommand,
  type CatalogImplementation,
  type CatalogModificationEvent,
  type CatalogQuery,
  type CatalogState,
  changeOf,
  type Changing,
  type Creating,
  decideCommitAmongJobs,
  type DecisionTools,
  type ExpressionAnalyser,
  type FindBrokenJobs,
  findTable,
  hasCode,
  isOnObject,
  keepsNoHistory,
  loadElsewhere,
  loadFor,
  loadUsers,
  loadUsersOf,
  type Options,
  type Origin,
  ownValue,
  PartialState,
  type PointInTime,
  type Queries,
  type QueryType,
  quoteName,
  readPageToken,
  same,
  SecretKeeper,
  type SecretUser,
  type StoredBreaks,
  type StoredText,
  unsupported,
  type Verdicts,
  writePageToken,
  type WriteResult,
} from '#domain';
import { ForeignCode, type ForeignCodeRules } from '../factories/foreign-code.js';
import { wantsHiveTable } from '../hive/forms/hive-table.js';
import { type CheckTurn, LOCATION, type Turns } from '../locking/turns.js';
import { RESEALING_VAULT, revealed } from '../memory-vault.js';
import { carryOut, methodOf, type PlainEvent } from './carry-out.js';
import { ForeignDefinitions, namesIn } from './foreign-definitions.js';
import { GuardedCatalog } from './guarded-catalog.js';
import { HostedReader } from './hosted-reader.js';
import { LenientReader } from './lenient-reader.js';

const MAX_ATTEMPTS = 20;

const UNREADABLE_VIEWS = 'This catalog has views that Annalog cannot read, so whether this breaks them is unknown.';

export interface HostingRules extends ForeignCodeRules {
  readonly analyser: ExpressionAnalyser;
  /** They outlast an instance, which is made anew when its options change, perhaps during a write. */
  readonly turns: Turns;
}

/** Told of each change once it has happened. */
export type OnEvent = (event: CatalogModificationEvent, breaking?: boolean, breaks?: StoredBreaks) => void;

export interface HostedWrite extends Pick<Origin, 'overrideGuards'> {
  readonly onEvent?: OnEvent;
  readonly user?: SecretUser;
  /** Where the views of other catalogs are. It must show them all, whatever the user may read. */
  readonly log?: Pick<Queries, 'ask' | 'impact'>;
  readonly findBrokenJobs?: FindBrokenJobs;
}

/** The adapter from our commands and queries to anybody's `Catalog`. The rules stay in `decide` and `answer`. */
export class HostedCatalog {
  private readonly source: GuardedCatalog;
  private readonly definitions: ForeignDefinitions;
  private readonly tools: DecisionTools;
  private opening?: Promise<void>;

  constructor(
    readonly name: string,
    readonly implementation: CatalogImplementation,
    private readonly rules: HostingRules,
    options: Options = {},
  ) {
    const { analyser, policy } = rules;
    const foreign = new ForeignCode(`Catalog ${quoteName(name)}`, rules, options);
    this.source = new GuardedCatalog(name, implementation, foreign, ownValue(options, 'default-database'));
    this.definitions = new ForeignDefinitions(analyser, policy);
    this.tools = { analyser, secrets: new SecretKeeper(policy, RESEALING_VAULT), newId: randomUUID };
  }

  /** Each request calls this. It opens once, and tries again only if that failed. */
  open(): Promise<void> {
    return (this.opening ??= this.source.foreign
      .call('open', () => this.implementation.open?.())
      .catch((error: unknown) => {
        this.opening = undefined;
        throw error;
      }));
  }

  close(): Promise<void> {
    this.opening = undefined;
    return this.source.foreign.close(this.implementation);
  }

  /** The secrets in the answer are sealed. */
  async ask(
    query: CatalogQuery,
    { asOf, revision }: PointInTime = {},
    showsDatabase?: (name: string) => boolean,
  ): Promise<AnswerTo<QueryType, StoredText>> {
    const reachesPast = query.type === 'GetTable' && this.source.offersPast;
    if (revision !== undefined || (asOf !== undefined && !reachesPast)) throw this.hasNoSuchPast();
    await this.open();
    if (query.type === 'GetDefaultDatabase') return { name: await this.defaultDatabase() };

    const spec = query.type === 'ListPartitions' ? query.spec : undefined;
    const reader = new HostedReader(this.source, this.definitions, asOf, spec);
    const found = await answer(query, reader, this.rules.analyser, showsDatabase);
    if ('id' in found) return { ...found, snapshot: asOf };
    if (!('items' in found) || found.nextPageToken === undefined) return found;
    // There is no revision to pin the next page to.
    return { ...found, nextPageToken: writePageToken({ after: readPageToken(found.nextPageToken).after }) };
  }

  /**
   * Writes to one database take turns, since a rename, a partition or a drop also concerns other objects than its own.
   * One that loses a race to a writer outside Annalog is decided again, if the catalog can tell.
   */
  async commit(commands: readonly CatalogCommand[], write: HostedWrite = {}): Promise<WriteResult> {
    const [names = [], ...others] = commands.map(namesOf);
    if (!others.every((other) => same(other, names))) throw hasNoTransactions(this.name);
    for (const command of commands) await this.source.checkProvides(methodOf(command));
    await this.open();

    const { [LOCATION]: location = this.name } = this.implementation as { [LOCATION]?: string };
    const place = ['database', location, ...names.slice(0, 1)];
    return this.rules.turns.take(this.source.foreign.subject, place, async (checkTurn) => {
      for (let attempt = 1; ; attempt++) {
        const result = await this.attempt(commands, write, checkTurn, attempt < MAX_ATTEMPTS);
        if (result !== 'again') return result;
        await setTimeout(Math.random() * 20 * attempt);
      }
    });
  }

  private async attempt(
    commands: readonly CatalogCommand[],
    write: HostedWrite,
    checkTurn: CheckTurn,
    mayRepeat: boolean,
  ): Promise<WriteResult | 'again'> {
    const { onEvent } = write;
    const reader = new LenientReader(this.source, this.definitions);
    const partial = new PartialState(reader);
    // All are decided before any is made, so that a refusal by our rules changes nothing.
    const { events, notices, verdicts } = await this.decide(commands, partial, reader, write);
    for (const event of events.slice(0, -1)) checkCanPutBack(event, partial.state, reader);
    // For when another writer comes between.
    const ignore = commands.every(
      (command: Creating & Changing & { type: string }) => command.ignoreIfExists ?? command.ignoreIfNotExists,
    );

    for (const [done, event] of events.entries()) {
      try {
        checkTurn();
        notices.push(...(await this.make(event, ignore, reader)));
        onEvent?.(event, verdicts.get(event)?.breaking, verdicts.get(event)?.breaks);
      } catch (error) {
        if (done === 0 && mayRepeat && hasCode(error, 'conflict')) return 'again';
        if (done === 0 || !(error instanceof AnnalogError)) throw error;
        const outcome = await this.afterPartOf(events, done, partial.state, onEvent);
        throw new AnnalogError(error.code, `${error.message} ${outcome}`, error);
      }
    }
    // A catalog that is itself built on our rules repeats them.
    return notices.length > 0 ? { notices: [...new Set(notices)] } : {};
  }

  private async decide(
    commands: readonly CatalogCommand[],
    partial: PartialState,
    { unreadable }: LenientReader,
    { user, log, overrideGuards, findBrokenJobs }: HostedWrite,
  ): Promise<{ events: readonly CatalogModificationEvent[]; notices: string[]; verdicts: Verdicts }> {
    const { analyser } = this.rules;
    for (const command of commands) {
      await loadFor(command, partial, analyser);
      const needsDefinition = 'path' in command && (command.type === 'AlterTable' || !isOnObject(command));
      const failure = needsDefinition && unreadable.get(findTable(partial.state, command.path)?.id ?? '');
      if (failure) throw failure.error;
    }
    const used = await loadUsers(commands, partial, analyser);
    const elsewhere = log && (await loadElsewhere(this.name, used, log, analyser));
    const tools = { ...this.tools, user, elsewhere };
    const proposal = { commands, overrideGuards };
    const amongViews: FindBrokenJobs = async (effect) => {
      if (!findBrokenJobs) return [];
      // An option breaks no view, but one that points a table elsewhere does reach the jobs that read its views.
      const altered = commands.flatMap((command) => (command.type === 'AlterTable' ? command.path : []));
      if (used.length === 0)
        await loadUsersOf(
          altered.map((path) => ({ kind: 'table', ...path })),
          partial,
          analyser,
        );
      return findBrokenJobs({ ...effect, before: { ...effect.before, mentions: partial.state.mentions } });
    };
    const { events, notices, verdicts } = await decideCommitAmongJobs(proposal, partial.state, tools, amongViews);
    const own = new Set(events.map((event) => changeOf(event)?.id));
    const unknown = used.length > 0 && [...unreadable].some(([id, { isView }]) => isView && !own.has(id));
    return { events, verdicts, notices: unknown ? [...notices, UNREADABLE_VIEWS] : [...notices] };
  }

  private async make(event: CatalogModificationEvent, ignore: boolean, reader?: HostedReader): Promise<string[]> {
    const written = await carryOut(this.source, revealed(event) as PlainEvent, ignore, (id) =>
      reader?.returned.get(id),
    );
    const { notices } = Object(written) as { notices?: unknown };
    return Array.isArray(notices) ? notices.map(String) : [];
  }

  /** A REPLACE whose new table is refused must not lose the old definition. Says what is left. */
  private async afterPartOf(
    events: readonly CatalogModificationEvent[],
    done: number,
    state: CatalogState,
    onEvent?: OnEvent,
  ): Promise<string> {
    const last = events[done - 1];
    const table = last?.type === 'TableDropped' ? findTable(state, last.path) : undefined;
    if (last && 'path' in last && table) {
      const event = { type: 'TableCreated', tableId: table.id, path: last.path, table: table.definition } as const;
      if (await this.make(event, false).catch(() => undefined)) {
        onEvent?.(event);
        return 'The old table had been dropped by then, and was created again from its definition.';
      }
    }
    return `This catalog has no transactions, and ${done} of the ${events.length} changes had been made by then.`;
  }

  private async defaultDatabase(): Promise<string> {
    const found = await this.source.getDefaultDatabase();
    return this.source.foreign.understand('getDefaultDatabase', () => namesIn([found]).join());
  }

  private hasNoSuchPast(): AnnalogError {
    if (!this.source.offersPast) return keepsNoHistory(this.name);
    return unsupported(`Catalog ${quoteName(this.name)} offers only the past of one table at a time, as of a time.`);
  }
}

/** The database that a command is about, and the object in it. */
function namesOf(command: CatalogCommand): string[] {
  if ('path' in command) return [command.path.database, command.path.name];
  return 'name' in command && command.name !== undefined ? [command.name] : [];
}

/** If what follows a drop fails, only the table's definition can be put back. So that has to be all there is to it. */
function checkCanPutBack(event: CatalogModificationEvent, before: CatalogState, { unreadable }: LenientReader): void {
  const table = event.type === 'TableDropped' ? findTable(before, event.path) : undefined;
  const isReadable = !unreadable.has(table?.id ?? '');
  if (!table || (isReadable && (table.definition.kind === 'VIEW' || !wantsHiveTable(table.definition)))) return;
  const loss = isReadable ? "A Hive table's partitions and files would go with it" : 'The old one cannot be read';
  throw unsupported(
    `This table cannot be replaced in one step. ${loss}, and could not be put back if the new one were refused. ` +
      'Drop it first.',
  );
}

/** Each page lists the whole catalog again, so a caller that wants every page is given just one. */
export function inOnePage(query: CatalogQuery): CatalogQuery {
  return query.type.startsWith('List') ? ({ pageSize: Number.MAX_SAFE_INTEGER - 1, ...query } as CatalogQuery) : query;
}

export function hasNoTransactions(catalog: string): AnnalogError {
  return unsupported(
    `Catalog ${quoteName(catalog)} has no transactions, so it takes no batch, atomic script or dry run. ` +
      'Send one change at a time.',
  );
}
