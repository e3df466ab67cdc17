import { setImmediate as nextTurn } from 'node:timers/promises';
import { type AnnalogError, type Decision, LIMITS, tooLarge } from '#domain';

/** Several times what the largest ordinary commit takes. */
const MAX_PROCESSOR_SECONDS = 3;

/** Each event is stored with its time, its principal and its command's id. */
const LEAST_METADATA = 100;

/**
 * Returns whether this much processor time has been used. Unlike the clock's time, that does not grow while a busy
 * machine keeps the process waiting. The clock is asked first, since it is far cheaper to ask.
 */
export function newAllowance(ms: number): () => boolean {
  const [start, usage] = [performance.now(), process.cpuUsage()];
  return () => performance.now() - start > ms && process.cpuUsage(usage).user / 1000 > ms;
}

export function commitTooLarge(what: string, limit: number): AnnalogError {
  return tooLarge(`${what} can hold ${limit / 2 ** 20} MiB at most, and this change needs more.`);
}

/**
 * A catalog's other writers wait while a commit is decided, and a few bytes can ask for much work, such as ten thousand
 * changes to a wide table. So one of many commands is stopped as soon as it proves too large or too costly.
 */
export class CommitMeter {
  private characters = 0;
  private spentMs = 0;
  private turnStart = process.cpuUsage();

  readonly count = ({ events }: Decision): void => {
    this.characters += JSON.stringify(events).length + events.length * LEAST_METADATA;
    if (this.characters > LIMITS.commitBytes) throw commitTooLarge('A commit', LIMITS.commitBytes);
    if (this.spentMs > MAX_PROCESSOR_SECONDS * 1000) {
      throw tooLarge(
        `A commit may take ${MAX_PROCESSOR_SECONDS} s to check, and this one needs more. Send it in parts.`,
      );
    }
  };

  /** What other requests do meanwhile is not counted. */
  readonly pause = async (): Promise<void> => {
    this.spentMs += process.cpuUsage(this.turnStart).user / 1000;
    await nextTurn();
    this.turnStart = process.cpuUsage();
  };
}
