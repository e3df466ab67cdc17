import {
  AnnalogError,
  DEFAULT_DATABASE,
  hasCode,
  LIMITS,
  quoteName,
  type StatementResult,
  tooLarge,
  unavailable,
  type WriteResult,
} from '#domain';
import {
  maskMessage,
  parseScript,
  positionAt,
  reprintStatement,
  type ScriptStatement,
  type SessionStatement,
  type Statement,
  type WriteStatement,
} from '#sql';
import type { Draft } from './drafting/draft.js';
import { EarlierAttempts } from './earlier-attempts.js';
import { Lookup } from './names/lookup.js';
import { soughtBy, suggest } from './names/suggestions.js';
import { runRead } from './reading/run-read.js';
import { ok, sizeOf, skipped, withNotices } from './results.js';
import { idempotencyOf, keeperOf, Progress, writesIn } from './retries.js';
import { runSessionStatement } from './run-session-statement.js';
import { ScriptError } from './script-error.js';
import type { ScriptOptions } from './script-options.js';
import type { Session } from './session.js';
import { shareEventLoop } from './share-event-loop.js';
import { resolveTime } from './time/resolve-time.js';
import { leadingUse } from './writing/leading-use.js';
import { runWrite } from './writing/run-write.js';
import { runOrSkip } from './writing/skip-write.js';
import { Writer } from './writing/writer.js';

/** One run of one script. */
export class ScriptRun {
  readonly idempotency?: { readonly key: string; readonly request: string };
  /** How many of the statements have run in this session, in this attempt or in those just before it. */
  doneInSession = 0;
  /** Shared with the script's attempts in other sessions. */
  progress = new Progress();
  private readonly results: StatementResult[] = [];
  /** Those that the present run of CREATE VIEW statements has checked, so that a chain of views is checked once. */
  private readonly workingViews = new Set<string>();
  private resultBytes = 0;
  private earlier?: EarlierAttempts;
  private readonly message?: string;
  /** Where a refusal points unless it knows better. */
  private offset = 0;

  constructor(
    private readonly session: Session,
    private readonly script: string,
    private readonly options: ScriptOptions,
    private readonly draft?: Draft,
  ) {
    this.idempotency = idempotencyOf(script, options);
    this.message = options.message && maskMessage(options.message, script, session.policy);
  }

  /** `statements` are those of the script, for a caller that has parsed it already. */
  async run(statements: Iterable<ScriptStatement> = parseScript(this.script)): Promise<StatementResult[]> {
    const { session, script, options, idempotency, progress } = this;
    let running: Statement | undefined;
    try {
      progress.sawFirstAttempt ||= !options.resent;
      this.earlier = idempotency && new EarlierAttempts(session, idempotency, writesIn(script, options, session));
      await this.earlier?.recall(0);
      if (options.use) await this.start(options.use);
      for (const parsed of statements) {
        running = parsed.statement;
        this.offset = parsed.start;
        if (this.resultBytes > LIMITS.resultBytes) {
          throw tooLarge(
            `The results so far exceed ${LIMITS.resultBytes / 2 ** 20} MiB. Send the rest of the script apart.`,
          );
        }
        this.session.memory?.holdResults(this.resultBytes);
        const result = await this.attempt(() => this.runStatement(parsed)).catch((error: unknown) =>
          this.excuse(parsed.statement, error),
        );
        this.results.push(result);
        this.resultBytes += sizeOf(result);
        this.doneInSession = Math.max(this.doneInSession, this.results.length);
        progress.done = Math.max(progress.done, this.results.length);
        await shareEventLoop();
      }
      return this.results;
    } catch (error) {
      if (!(error instanceof AnnalogError)) throw error;
      const position = error.position ?? positionAt(this.script, columnOffset(running, error) ?? this.offset);
      throw new ScriptError(error, position, this.script, this.results);
    } finally {
      this.session.memory?.holdResults(0);
      this.session.catalogs.skipping.clear();
    }
  }

  private async start({ catalog, database }: NonNullable<ScriptOptions['use']>): Promise<void> {
    const change: SessionStatement =
      database === undefined ? { kind: 'useCatalog', catalog } : { kind: 'useDatabase', catalog, database };
    await this.attempt(() => this.changeSession(change, this.statementsRun > 0));
  }

  /** How many of the statements earlier attempts are known to have run. A commit proves those before it. */
  private get statementsRun(): number {
    return Math.max(this.progress.done, (this.earlier?.lastCommitted ?? -1) + 1);
  }

  /** Whether an earlier attempt has run the statement whose turn it is. */
  private get hasRun(): boolean {
    return this.results.length < this.statementsRun;
  }

  /** A refusal may be the work of another attempt that is running on another node. If so, this one follows it. */
  private async attempt<T>(statement: () => Promise<T>): Promise<T> {
    const { earlier } = this;
    const index = this.results.length;
    if (!earlier) return statement();
    try {
      return await earlier.asFirstMet(index, statement);
    } catch (error) {
      if (this.hasRun || !isRefusal(error) || !(await earlier.recall(index))) throw error;
      return earlier.asFirstMet(index, statement);
    }
  }

  private async runStatement({ statement, start, end }: ScriptStatement): Promise<StatementResult> {
    const { session } = this;
    if (statement.kind !== 'write' || !createsView(statement.write)) this.workingViews.clear();
    switch (statement.kind) {
      case 'job':
        return skipped(statement.opening);
      case 'session':
        return this.changeSession(statement.change, this.hasRun);
      case 'write': {
        const { write } = statement;
        return runOrSkip(write, session, async () => ok(await this.write(write, this.script.slice(start, end))));
      }
      case 'read': {
        this.offset = statement.asOf?.offset ?? start;
        const lookup = new Lookup(
          session,
          statement.asOf && resolveTime(statement.asOf, session.configuration.timeZone),
        );
        this.offset = start;
        return runRead(statement.read, lookup).catch(suggest(soughtBy(statement.read), lookup));
      }
    }
  }

  /** A USE that has run is not passed over when its place has gone since, because later names depend on it. */
  private async changeSession(change: SessionStatement, hasRun: boolean): Promise<StatementResult> {
    const { session } = this;
    try {
      return await runSessionStatement(change, session).catch(suggest(soughtBy(change), new Lookup(session)));
    } catch (error) {
      if (!hasRun || !hasCode(error, 'not_found')) throw error;
      if (change.kind === 'useDatabase') session.current = session.qualify(change);
      if (change.kind === 'useCatalog') session.current = { catalog: change.catalog, database: DEFAULT_DATABASE };
      return ok();
    }
  }

  /** In a retry, a statement that worked the first time can be refused. That must not keep the retry from the rest. */
  private excuse(statement: Statement, error: unknown): StatementResult {
    const hasWorked = (this.hasRun || this.draft?.replayed !== undefined) && statement.kind !== 'session';
    if (!hasWorked || !isRefusal(error)) throw error;
    return ok({ notices: [`This ran in an earlier attempt, and its answer cannot be given again. ${error.message}`] });
  }

  private async write(statement: WriteStatement, text: string): Promise<WriteResult> {
    const { session } = this;
    const index = this.results.length;
    const commit = this.earlier?.commitOf(index);
    if (commit) return { commit };
    if (await this.isDone(statement)) return {};

    const idempotency = this.idempotency && { ...this.idempotency, index };
    const { overrideGuards } = session.configuration;
    const origin = {
      message: this.message,
      overrideGuards,
      idempotency,
      statement: leadingUse(statement, session) + reprintStatement(text, session.policy),
    };
    const writer = new Writer(
      session,
      origin,
      this.script,
      this.draft,
      createsView(statement) ? this.workingViews : undefined,
    );
    const result = await runWrite(statement, writer).catch(suggest(soughtBy(statement), writer.lookup));
    if (!this.draft) return withNotices(result, await session.outbox.hold(origin.statement)());
    this.draft.note(index, this.offset, origin.statement);
    return result;
  }

  /**
   * A write that left no commit to recall must not run again either: a retried `DROP TABLE IF EXISTS t; CREATE TABLE t …`
   * would drop the new table. Only what a session keeps is made again, when the retry has another session.
   */
  private async isDone(statement: WriteStatement): Promise<boolean> {
    if (this.results.length < this.doneInSession) return true;
    if (this.hasRun) return (await keeperOf(statement, this.session)) !== 'session';
    if (this.progress.sawFirstAttempt || (await keeperOf(statement, this.session)) !== 'elsewhere') return false;
    throw unavailable(
      'It is unknown whether the first attempt ran this statement or later ones, since the log does not keep what it ' +
        `writes to catalog ${quoteName(this.session.qualify(statement).catalog)}. ` +
        'Look at the catalog, and send what is left as a new script.',
    );
  }
}

/** A new view breaks no other. A temporary one may, by hiding a table. */
function createsView(statement: WriteStatement): boolean {
  return statement.kind === 'createView' && !statement.temporary;
}

function isRefusal(error: unknown): error is AnnalogError {
  return error instanceof AnnalogError && error.code !== 'unavailable';
}

function columnOffset(statement: Statement | undefined, { columnName }: AnnalogError): number | undefined {
  if (statement?.kind !== 'write' || columnName === undefined) return undefined;
  return 'columnOffsets' in statement.write ? statement.write.columnOffsets.get(columnName) : undefined;
}
