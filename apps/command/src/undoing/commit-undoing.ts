import {
  AnnalogError,
  Collision,
  columnRenamesIn,
  type CommitResult,
  type DiffItem,
  diffStates,
  evolve,
  invalid,
  type Undoing,
  type UndoResult,
} from '#domain';
import type { WriterTools } from '../writing/catalog-writer.js';
import { sightOf, type Submission } from '../writing/group.js';
import { type Decided, digestOf, type Plan, Undertaking } from './undertaking.js';

const MOST_LINES = 100;
/** Clocks differ by less than this, and time zones by more. */
const CLOCK_SLACK_MS = 10 * 60_000;
const NOTHING = 'Nothing has to change.';

/** Carries out a restore or a revert: in one commit if that can hold it, and otherwise in several. */
export async function commitUndoing(
  submission: Submission,
  command: Undoing,
  enqueue: (submission: Submission) => Promise<CommitResult>,
  tools: WriterTools,
): Promise<UndoResult> {
  const { catalog, commands, steps, separately, dryRun } = submission;
  if (commands.length > 1) throw invalid('A restore or a revert must be the only command of its commit.');
  checkIsPast(command);
  const maySplit = !steps || (separately ?? false);
  const changesOf = ({ state, events }: Decided): readonly DiffItem[] => {
    const after = events.reduce((draft, event) => evolve(draft, event, Infinity), state);
    return diffStates(state, after, tools.analyser, columnRenamesIn(events), tools.keyring, sightOf(submission));
  };
  const undertaking = new Undertaking(tools.log, catalog, command, maySplit, changesOf);
  await undertaking.readUpTo(await tools.log.head(catalog));

  async function commitPart(part: Submission): Promise<CommitResult> {
    undertaking.plan = undefined;
    try {
      return await enqueue({ ...part, undertaking });
    } catch (error) {
      throw error instanceof Collision ? await undertaking.explain(error) : error;
    }
  }

  const first = await commitPart(submission);
  const { plan } = undertaking;
  // An earlier request with this key has done it.
  if (!plan) return first;
  const result = { ...first, changes: changesOf(plan), events: countEvents(plan) };
  if (dryRun) return asDryRun(result, plan);
  if (plan.events.length === 0) return { ...result, notices: [NOTHING] };
  if (isWhole(plan)) return result;

  const toUndo = `To undo it, restore to revision ${plan.revision}.`;
  let { commit } = first;
  let parts = 1;
  undertaking.preview = undefined;
  try {
    for (; !isWhole(undertaking.plan); parts++) {
      commit = (await commitPart({ ...submission, expected: undefined })).commit ?? commit;
    }
  } catch (error) {
    if (!(error instanceof AnnalogError)) throw error;
    const done = `Only part of it was done, up to revision ${String(commit?.revision)}. Run it again to finish.`;
    throw new AnnalogError(error.code, `${error.message} ${done} ${toUndo}`, error);
  }
  const notices = [...(first.notices ?? []), `This was too large for one commit, and took ${parts}. ${toUndo}`];
  return { ...result, commit, notices };
}

/** A local time that was read as UTC can lie ahead, and the restore would seem to work while it did nothing. */
function checkIsPast(command: Undoing): void {
  if (command.type !== 'Restore' || command.asOf === undefined || command.asOf <= Date.now() + CLOCK_SLACK_MS) return;
  throw invalid(`That time is in the future, since it is now ${new Date().toISOString()}. Check its time zone.`);
}

function isWhole(plan: Plan | undefined): boolean {
  return plan?.taken === plan?.events.length;
}

function countEvents({ events }: Plan): UndoResult['events'] {
  const counts: Record<string, number> = {};
  for (const { type } of events) counts[type] = (counts[type] ?? 0) + 1;
  return counts;
}

function asDryRun(result: UndoResult, plan: Plan): UndoResult {
  const warnings =
    plan.events.length === 0
      ? [NOTHING]
      : isWhole(plan)
        ? []
        : ['This is too large for one commit, so it would take several.'];
  // A SQL result has no place for the changes but its notices. What it breaks is in those already.
  const changes = result.changes?.filter(({ change }) => change !== 'broken') ?? [];
  const lines = changes.slice(0, MOST_LINES).map(({ change, kind, path }) => `Would be ${change}: ${kind} ${path}`);
  if (changes.length > lines.length) lines.push(`There would be ${changes.length - lines.length} more changes.`);
  return {
    ...result,
    notices: [...(result.notices ?? []), ...warnings],
    steps: result.steps?.map((step) => ({ ...step, notices: [...lines, ...(step.notices ?? []), ...warnings] })),
    preview: digestOf(plan.events, result.changes ?? []),
  };
}
