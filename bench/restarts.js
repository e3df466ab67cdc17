import { performance } from 'node:perf_hooks';
import { alternate } from './rounds.js';

const MOST_ROUNDS = 3;

/**
 * Seconds from launching the process to the answer of a first lookup, and on to that of a first alter. Both are
 * timed, because a server may put off part of its start until a write needs it.
 */
export function timeStarts(contenders, { rounds }) {
  return alternate(contenders, Math.min(rounds, MOST_ROUNDS), async ({ subject }) => {
    await subject.stop();
    const launched = performance.now();
    const elapsed = () => (performance.now() - launched) / 1000;
    await subject.start();
    const [client] = subject.coldClients(1);
    await client.lookup(0);
    const toLookup = elapsed();
    await client.alter(0, ++subject.version);
    const toWrite = elapsed();
    await client.confirm(0, subject.version);
    return { toLookup, toWrite };
  });
}

export const START_FIGURES = { toLookup: 'to the first lookup', toWrite: 'to the first write' };
