import {
  AnnalogError,
  type CatalogState,
  Collision,
  type CommitResult,
  invalid,
  itemOfJob,
  Rights,
  sightOf,
  type Undoing,
  type UndoPlan,
  type UndoResult,
} from '#domain';
import type { Ledger } from '#events';
import { inTurns } from '#pacing';
import type { Submission } from '../writing/group.js';
import { previewOf } from './preview-token.js';
import { type Progress, UndoProcess, type UndoTools } from './undo-process.js';

const MOST_LINES = 100;
/** Clocks differ by less than this, and time zones by more. */
const CLOCK_SLACK_MS = 10 * 60_000;
const NOTHING = 'Nothing has to change.';

/** The catalog's writer, as an undo uses it. */
export interface UndoWriter {
  /** The catalog and those around it as they are now, without a wait in the queue. */
  readonly look: (submission: Submission) => Promise<[ledger: Ledger, elsewhere: readonly CatalogState[]]>;
  readonly enqueue: (submission: Submission) => Promise<CommitResult>;
  /** The same, once the read model has caught up. */
  readonly enqueueLarge: (submission: Submission) => Promise<CommitResult>;
}

/** Carries out a restore or a revert: in one commit if that can hold it, and otherwise in several. */
export async function commitUndoing(
  submission: Submission,
  command: Undoing,
  writer: UndoWriter,
  tools: UndoTools,
): Promise<UndoResult> {
  const { catalog, commands, steps, separately, dryRun, user } = submission;
  if (commands.length > 1) throw invalid('A restore or a revert must be the only command of its commit.');
  checkIsPast(command);
  const terms = {
    maySplit: !steps || (separately ?? false),
    mayCompareSecrets: user?.rights.allows({ right: 'secrets', catalog, database: command.database }) ?? true,
    user,
  };
  const undoProcess = new UndoProcess(catalog, command, terms, { ...tools, sees: user && sightOf(user, catalog) });
  await undoProcess.readPast();
  // The steps of a script's dry run are each decided apart, on what the steps before them would leave.
  if (!separately) {
    const present = await writer.look({ ...submission, undoProcess });
    await undoProcess.decide(submission, ...present).catch((error: unknown) => {
      // A refusal counts only in the queue, where a retry is recalled first and the log confirms the head.
      if (!(error instanceof AnnalogError)) throw error;
    });
  }

  async function commitPart(part: Submission, enqueue: UndoWriter['enqueue']): Promise<CommitResult> {
    undoProcess.progress = undefined;
    try {
      return await enqueue({ ...part, undoProcess });
    } catch (error) {
      throw error instanceof Collision ? await undoProcess.explain(error) : error;
    }
  }

  const first = await commitPart(submission, writer.enqueue);
  const { progress } = undoProcess;
  // An earlier request with this key has done it.
  if (!progress) return first;
  const { plan, isLast } = progress;
  const jobs = plan.brokenJobs.flatMap((job) => itemOfJob(job, user?.rights ?? Rights.ALL) ?? []);
  const result = { ...first, changes: [...(await inTurns(plan.changes())), ...jobs], events: countEvents(plan) };
  if (dryRun) return { ...asDryRun(result, progress), preview: await previewOf(plan, tools.keyring) };
  if (plan.events.length === 0) return { ...result, notices: [NOTHING] };
  if (isLast) return result;

  const toUndo = `To undo it, restore to revision ${plan.catalog.revision}.`;
  let { commit } = first;
  let parts = 1;
  try {
    for (; commit && undoProcess.progress?.isLast === false; parts++) {
      undoProcess.committed(commit.revision);
      commit = (await commitPart({ ...submission, expected: undefined }, writer.enqueueLarge)).commit ?? commit;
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

function countEvents({ events }: UndoPlan): UndoResult['events'] {
  const counts: Record<string, number> = {};
  for (const { type } of events) counts[type] = (counts[type] ?? 0) + 1;
  return counts;
}

function asDryRun(result: UndoResult, { plan, isLast }: Progress): UndoResult {
  const warnings =
    plan.events.length === 0
      ? [NOTHING]
      : isLast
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
  };
}
