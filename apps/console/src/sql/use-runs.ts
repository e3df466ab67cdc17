import { hasCode, messageOf, type SecretPolicy } from '#domain';
import { concealDraft, maskMessage } from '#sql';
import { isVerdict, newIdempotencyKey } from '../api/http.js';
import { askWhoAgain, refreshPresent } from '../api/reads.js';
import { runScript, type Target } from '../api/sql.js';
import type { Excerpt } from './excerpt.js';
import { answered, appliedIn, requestOf, type Run, type Settings } from './run.js';
import { concealedRun, withoutStoredSecrets } from './secrets.js';
import { parse, statementsIn } from './statements.js';
import { type Update, useConcealedState } from './use-concealed-state.js';
import type { Draft } from './use-draft.js';

/** How long the server remembers an idempotency key. */
const KEY_LIFE_MS = 24 * 60 * 60 * 1000;

/** A larger run is not stored with its results, which would crowd the editor's text out of the tab's storage. */
const STORED_LENGTH = 500_000;

const TOO_OLD = 'That run is over a day old, so the server no longer knows how far it got. Look, and then forget it.';
const NO_SECRETS = 'Nothing was sent. To finish that run, type its secrets again as they were.';

export interface Runs {
  readonly last?: Run;
  /** Only while `last` waits for its answer. */
  readonly waiting?: AbortController;
  /** The one that failed part of the way through, for as long as nothing has written since. */
  readonly stopped?: Run;
  /** Those that were sent and have had no verdict. */
  readonly unfinished: readonly Run[];
}

export interface Runner extends Runs {
  /** Until a run has its verdict, each run of the same SQL in the same target is that run again. */
  readonly start: (excerpt: Excerpt, target: Target, settings: Settings) => void;
  /** Runs the statements of the excerpt that come after those which `stopped` has done. */
  readonly resume: (stopped: Run, excerpt: Excerpt, settings: Settings) => void;
  readonly finish: (unfinished: Run) => void;
  readonly forget: (unfinished: Run) => void;
}

const NO_RUNS: Runs = { unfinished: [] };

export function useRuns(policy: SecretPolicy, updateDraft: Update<Draft>): Runner {
  const [runs, update] = useConcealedState('sql.runs', { initial: NO_RUNS, conceal: (all) => concealed(all, policy) });

  function newRun(excerpt: Excerpt, target: Target, settings: Settings, earlier: Run['earlier'] = []): Run {
    const message = settings.message && maskMessage(settings.message, excerpt.sql, policy);
    const key = newIdempotencyKey();
    return { ...excerpt, key, startedAt: Date.now(), target, settings: { ...settings, message }, earlier };
  }

  function start(excerpt: Excerpt, target: Target, settings: Settings): void {
    const isSame = ({ sql, lacksSecrets, target: { catalog, database } }: Run): boolean =>
      sql === (lacksSecrets ? concealDraft(excerpt.sql, policy) : excerpt.sql) &&
      catalog === target.catalog &&
      database === target.database;
    const same = settings.dryRun ? undefined : runs.unfinished.find(isSame);
    if (!same) void send(newRun(excerpt, target, settings));
    else finish({ ...same, ...excerpt, lacksSecrets: same.lacksSecrets && same.sql === excerpt.sql }, same);
  }

  function finish(run: Run, first = run): void {
    const detail = Date.now() - run.startedAt >= KEY_LIFE_MS ? TOO_OLD : run.lacksSecrets ? NO_SECRETS : undefined;
    if (detail) update((all) => ({ ...all, last: { ...run, failure: { detail, isRefusal: false } } }));
    else void send({ ...run, isResent: true }, first);
  }

  /** `first` is the attempt that this one finishes. */
  async function send(run: Run, first?: Run): Promise<void> {
    const waiting = new AbortController();
    const onSend = (): void => update((all) => (first || run.settings.dryRun ? all : withSent(all, run)));
    update((all) => ({ ...all, last: run, waiting }));
    const ended = await runScript(requestOf(run), { idempotencyKey: run.key, signal: waiting.signal }, onSend).then(
      (outcome) => answered(run, outcome),
      (error: unknown): Run => {
        if (hasCode(error, 'unauthorized')) askWhoAgain();
        // A refusal of a whole resend says nothing of the first attempt.
        return { ...run, failure: { detail: describe(error, waiting.signal), isRefusal: !first && isVerdict(error) } };
      },
    );
    // Nor does that of one with secrets that were typed again, since they may differ.
    const last = first?.lacksSecrets && ended.results?.length === 0 ? withOtherSecrets(ended) : ended;
    if (!run.settings.dryRun && last.failure?.isRefusal !== false) settle(last);
    else update((all) => ({ ...all, last, waiting: undefined }));
    if (!run.settings.dryRun) await refreshPresent();
  }

  function settle(run: Run): void {
    const scrub = withoutStoredSecrets(run, policy);
    const last = { ...run, sql: scrub(run.sql) };
    const isRecorded = !run.failure && appliedIn(run).some(({ commit }) => commit);
    updateDraft(({ text, message, atomic }) => ({
      text: text.startsWith(run.head) ? run.head + scrub(text.slice(run.head.length)) : scrub(text),
      message: isRecorded ? '' : maskMessage(message, run.sql, policy),
      atomic,
    }));
    update(({ stopped, unfinished }) => ({
      last,
      stopped: run.failure && appliedIn(run).length > 0 ? last : stopped,
      unfinished: without(unfinished, run),
    }));
  }

  return {
    ...runs,
    start,
    resume: (stopped, excerpt, { atomic, message = stopped.settings.message }) =>
      void send(newRun(excerpt, stopped.target, { atomic, message }, appliedIn(stopped))),
    finish: (run) => finish(run),
    forget: (run) =>
      update(({ last, ...all }) => ({
        ...all,
        last: last?.key === run.key ? undefined : last,
        unfinished: without(all.unfinished, run),
      })),
  };
}

function withSent(runs: Runs, run: Run): Runs {
  const mayWrite = run.earlier.length > 0 || statementsIn(run.sql).some((it) => parse(it)?.kind === 'write');
  return mayWrite ? { ...runs, stopped: undefined, unfinished: [...runs.unfinished, run] } : runs;
}

function withOtherSecrets({ failure, ...run }: Run): Run {
  const detail = `The secrets may differ from those of the first attempt. ${failure?.detail ?? ''}`;
  return { ...run, failure: failure && { detail, isRefusal: false } };
}

function without(runs: readonly Run[], { key }: Run): Run[] {
  return runs.filter((run) => run.key !== key);
}

function concealed({ last, stopped, unfinished }: Runs, policy: SecretPolicy): Runs {
  const ifSmall = (run?: Run): Run | undefined =>
    run && JSON.stringify(run).length <= STORED_LENGTH ? concealedRun(run, policy) : undefined;
  return {
    last: ifSmall(last),
    stopped: ifSmall(stopped),
    unfinished: unfinished.flatMap((run) => concealedRun(run, policy) ?? []),
  };
}

function describe(error: unknown, { aborted }: AbortSignal): string {
  if (aborted) return 'You stopped waiting.';
  return hasCode(error, 'unauthorized')
    ? 'Your sign-in had ended, so the server did not take this run.'
    : messageOf(error);
}
