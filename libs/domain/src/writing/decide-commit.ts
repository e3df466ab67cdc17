import type { Sight } from '../access/rights.js';
import { SecretGuard, type SecretUser } from '../access/secret-guard.js';
import { invalid } from '../errors.js';
import type { BrokenJob } from '../impact/broken-job.js';
import { checkMayLift, liftedBy } from '../impact/compatibility.js';
import { judgeEvents, type Verdicts } from '../impact/judge-events.js';
import { type NetEffect, netEffectOf } from '../impact/net-effect.js';
import { HARMLESS, type Review, reviewCommit } from '../impact/review-commit.js';
import type { Eventually } from '../reading/catalog-reader.js';
import { finish, type Work } from '../work.js';
import type { CommitRequest } from './commits.js';
import { decidingInTurn } from './decide.js';
import type { Decision, DecisionTools } from './decide/decision.js';
import { checkMayRecord, decideObserved } from './decide/observed.js';
import type { CatalogModificationEvent } from './events.js';
import { drafted } from './evolve.js';
import { checkExpectations } from './expectations.js';
import type { CatalogState } from './state.js';

/** The part of a request that is decided on. */
export type Proposal = Pick<
  CommitRequest,
  'commands' | 'steps' | 'expected' | 'statement' | 'overrideGuards' | 'observed'
>;

export interface CommitTools extends DecisionTools {
  /** Whose commit it is. Without one it is the server's or the program's own, which may see and do everything. */
  readonly user?: SecretUser;
}

export interface DecidedStep extends Decision {
  readonly statement?: string;
}

export interface DecidedCommit extends Decision, Omit<Review, 'harm'> {
  readonly steps: readonly DecidedStep[];
  readonly notices: readonly string[];
  /** Also those that the user may not see. */
  readonly brokenJobs: readonly BrokenJob[];
  /** What each event is to say of what it breaks. */
  readonly verdicts: Verdicts;
}

/** It has to read, and so is not among the tools. `elsewhere` is as in those. */
export type FindBrokenJobs = (effect: NetEffect, elsewhere?: readonly CatalogState[]) => Promise<readonly BrokenJob[]>;

/** A commit whose commands are decided, and whose net effect is still to be judged. */
interface Draft {
  readonly request: Proposal;
  readonly state: CatalogState;
  readonly tools: CommitTools;
  readonly guard: SecretGuard | undefined;
  readonly decided: readonly DecidedStep[];
  readonly events: readonly CatalogModificationEvent[];
  readonly effect: NetEffect | undefined;
}

/**
 * Every rule of a commit, for every type of catalog: its expectations, each command's own rules, what its user may do
 * with secrets, and what it breaks. The last is judged on its net effect, since a step may mend what an earlier one broke.
 */
export function decideCommit(request: Proposal, state: CatalogState, tools: CommitTools): DecidedCommit {
  return finish(conclude(finish(draftCommit(request, state, tools)), []));
}

/** The same, for a catalog that a server's jobs can use. With `run`, a server lets other requests in meanwhile. */
export async function decideCommitAmongJobs(
  request: Proposal,
  state: CatalogState,
  tools: CommitTools,
  findBrokenJobs: FindBrokenJobs,
  run: <Result>(work: Work<Result>) => Eventually<Result> = finish,
): Promise<DecidedCommit> {
  const draft = await run(draftCommit(request, state, tools));
  return run(conclude(draft, draft.effect ? await findBrokenJobs(draft.effect, tools.elsewhere) : []));
}

function* draftCommit(request: Proposal, state: CatalogState, given: CommitTools): Work<Draft> {
  const { user, secrets } = given;
  const { observed = false } = request;
  // A record holds no secret, and no guard can refuse what has happened already.
  const guard = user && !observed ? new SecretGuard(user, secrets.policy, secrets.vault) : undefined;
  const tools = { ...given, secrets: guard?.secrets ?? secrets, sees: user ? sightOf(user, state.name) : given.sees };
  checkExpectations(request.expected ?? [], state);
  if (observed) checkMayRecord(state, user?.rights);

  const decided: DecidedStep[] = [];
  let draft = state;
  for (const { commands, statement } of splitIntoSteps(request)) {
    draft = yield* drafted(draft, decided.at(-1)?.events ?? []);
    decided.push({
      ...(yield* decidingInTurn(commands, draft, tools, observed ? decideObserved : undefined)),
      statement,
    });
  }
  const events = decided.flatMap((step) => step.events);
  if (user && !observed) checkMayLift(state, events, user.rights);
  const effect = yield* netEffectOf(state, asFlinkSees(events, state));
  return { request, state, tools, guard, decided, events, effect };
}

function* conclude(draft: Draft, brokenJobs: readonly BrokenJob[]): Work<DecidedCommit> {
  const { request, state, tools, guard, decided, events, effect } = draft;
  const { observed = false } = request;
  const terms = { lifted: liftedBy(request.commands), overrideGuards: request.overrideGuards ?? false, observed };
  const review = effect ? yield* reviewCommit(effect, brokenJobs, terms, tools, tools.user?.rights) : HARMLESS;
  const { notices: broken, overrodeGuard, breaks, harm } = review;
  if (guard) yield* guard.check(events, state);

  const last = decided.findLast((step) => step.events.length > 0);
  const steps = decided.map((step) => (step === last ? { ...step, notices: [...step.notices, ...broken] } : step));
  const notices = steps.flatMap((step) => step.notices);
  const verdicts = yield* judgeEvents(events, harm, tools.analyser);
  return { steps, events, notices, overrodeGuard, breaks, brokenJobs, verdicts };
}

/** To Flink's jobs a catalog that leaves the catalog store is dropped, though its contents stay in the log. */
function asFlinkSees(
  events: readonly CatalogModificationEvent[],
  before: CatalogState,
): readonly CatalogModificationEvent[] {
  const last = events.findLast(({ type }) => type.startsWith('Catalog'));
  const leaves =
    last?.type === 'CatalogAltered' && last.descriptor.removedFromStore && !before.catalog?.definition.removedFromStore;
  return leaves ? [...events, { type: 'CatalogDropped', catalogId: last.catalogId }] : events;
}

export function sightOf({ rights }: Pick<SecretUser, 'rights'>, own: string): Sight {
  return (database, catalog = own) => rights.sees({ catalog, database });
}

/** Each step as a request of its own. The first of them carries the expectations. */
export function splitIntoSteps<Request extends Proposal>(request: Request): Request[] {
  const { commands, expected, steps = [{ size: commands.length }] } = request;
  if (steps.reduce((sum, { size }) => sum + size, 0) !== commands.length) {
    throw invalid(`The sizes of the steps must add up to the number of commands, which is ${commands.length}.`);
  }
  let next = 0;
  return steps.map((step, index) => ({
    ...request,
    commands: commands.slice(next, (next += step.size)),
    statement: step.statement ?? request.statement,
    steps: [step],
    expected: index === 0 ? expected : undefined,
  }));
}
