import { setImmediate as nextTurn } from 'node:timers/promises';

const TURN_MS = 5;

let turnStart = 0;

/** For each step of long work. Folds and embedded stores never wait, so such work would otherwise stall every request. */
export async function shareEventLoop(): Promise<void> {
  if (performance.now() - turnStart < TURN_MS) return;
  await nextTurn();
  turnStart = performance.now();
}
