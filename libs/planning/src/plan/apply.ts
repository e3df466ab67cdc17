import { AnnalogError, type Commands, hasCode, invalid, type WriteResult } from '#domain';
import { breakagesIn, dropsIn, type Plan } from './plan.js';
import { batchOf } from './steps.js';

const MOST_REASONS = 5;

export interface ApplyOptions {
  readonly message?: string;
  readonly allowDrop?: boolean;
  readonly allowBreaking?: boolean;
}

/** One commit, or none. It is refused with `conflict` if something that the plan read has changed. */
export async function applyPlan(log: Commands, plan: Plan, options: ApplyOptions): Promise<WriteResult> {
  const { report, steps, expected, forgotten = [] } = plan;
  if (report.uncompared !== undefined) throw new AnnalogError('forbidden', `${report.uncompared} Nothing was changed.`);
  if (steps.length === 0) return {};
  if (report.missingSecrets.length > 0) {
    throw invalid(
      `There is no stored secret to keep for ${report.missingSecrets.join(', or for ')}. Nothing was changed. ` +
        'Write a placeholder such as ${PASSWORD} there, and give its value with --var or --var-file.',
    );
  }
  if (forgotten.length > 0) {
    throw invalid(
      `${forgotten.slice(0, MOST_REASONS).join(' ')} Nothing was changed. Give the value with --var or --var-file. ` +
        "To store a placeholder itself, give --var 'NAME=${NAME}'.",
    );
  }
  if (report.refusal !== undefined) throw invalid(`${report.refusal} Nothing was changed.`);
  const wanting = [
    ...lacking('--allow-drop', options.allowDrop, dropsIn(report)),
    ...lacking('--allow-breaking', options.allowBreaking, breakagesIn(report)),
  ];
  if (wanting.length > 0) throw invalid(`Nothing was changed. ${wanting.join(' ')}`);

  const request = { catalog: report.catalog, ...batchOf(steps), expected, message: options.message };
  try {
    const { commit, notices } = await log.commit(request);
    return { commit, notices };
  } catch (error) {
    const hasChanged = hasCode(error, 'conflict') || hasCode(error, 'already_exists') || hasCode(error, 'not_empty');
    throw hasChanged ? stale(error.message.replace(' Read it again.', '')) : error;
  }
}

export function stale(why: string): AnnalogError {
  return new AnnalogError('conflict', `The plan is stale (conflict). ${why} Nothing was changed, so plan again.`);
}

function lacking(flag: string, isGiven: boolean | undefined, reasons: readonly string[]): string[] {
  if (isGiven || reasons.length === 0) return [];
  const more = reasons.length > MOST_REASONS ? [`There are ${reasons.length - MOST_REASONS} more.`] : [];
  return [`This needs ${flag}:`, ...reasons.slice(0, MOST_REASONS), ...more];
}
