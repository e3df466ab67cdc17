import { pause } from '#client';
import { refreshPresent } from './reads.js';

const PAUSE_MS = 500;

/** How long a change may take to reach the page, before the page says that it is out of date. */
const PATIENCE_MS = 3000;

/** How long one slow read may hold up the next refresh. */
const LONGEST_WAIT_MS = 5000;

export interface Due {
  /** Whether a name may have come or gone. */
  readonly names: boolean;
  /** Whether the catalog on the page is known to have changed. */
  readonly hasChanged: boolean;
}

/** A burst of changes makes one refresh at a time, with a pause between them. */
export function refresher(onBehind: (isBehind: boolean) => void): (due: Due) => void {
  let due: Due | undefined;
  let isRunning = false;

  async function run(): Promise<void> {
    isRunning = true;
    let timer: ReturnType<typeof setTimeout> | undefined;
    while (due) {
      const what = due;
      due = undefined;
      if (what.hasChanged) timer ??= setTimeout(() => onBehind(true), PATIENCE_MS);
      const done = refreshPresent(what).then(() => true);
      const isDone = (): Promise<unknown> => Promise.race([done, pause(LONGEST_WAIT_MS)]);
      let hasEnded = await isDone();
      while (!hasEnded && !isDue()) hasEnded = await isDone();
      if (!hasEnded) continue;
      clearTimeout(timer);
      timer = undefined;
      onBehind(false);
      await pause(PAUSE_MS);
    }
    isRunning = false;
  }

  const isDue = (): boolean => due !== undefined;

  return ({ names, hasChanged }) => {
    due = { names: names || due?.names === true, hasChanged: hasChanged || due?.hasChanged === true };
    if (!isRunning) void run();
  };
}
