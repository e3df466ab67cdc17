// Whether a long history slows anything down, and how fast it can be projected again.
import { progress } from '../progress.js';
import { count } from '../report.js';
import { START_FIGURES, timeStarts } from '../restarts.js';
import { alternate, compare, runRound } from '../rounds.js';
import { BATCH_SIZE } from '../table.js';
import { altering, coldPlan, inACircle, MANY_CLIENTS, timedPlan, unreadIndexes } from '../trials.js';
import { AT_MOST_HALF_MORE, compareSizes, makePair } from './growth.js';

const TABLES = 10_000;
const FEW_VERSIONS = 10;

/** Its multiples fall evenly between 0 and 1, and never on the same place. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

export async function past(lab, report) {
  const aged = await agedCatalog(lab, FEW_VERSIONS);
  const { subject } = aged;
  await subject.restart();
  const unread = unreadIndexes(subject.tableCount);
  const trials = {
    present: {
      subject,
      label: 'the present',
      clients: 1,
      operate: (client) => client.lookup(unread(), subject.version),
    },
    past: { ...readingThePast(aged, unread), label: 'as of a time' },
  };
  const results = await compare(trials, coldPlan(lab.options, subject.tableCount / 2));
  report.timings('a read that misses every cache, one client', results);
  report.target('a read that misses every cache, p50', 'ms', 'p50', results.past, results.present, { atMost: 3 });

  const peers = { ours: aged, ...(lab.has('nessie') && { nessie: await age(lab, await lab.nessie(), FEW_VERSIONS) }) };
  const reading = (peer) => ({ ...readingThePast(peer, inACircle(subject.tableCount)), clients: MANY_CLIENTS });
  const manyTrials = Object.entries(peers).map(([key, peer]) => [key, reading(peer)]);
  // As long a warm-up as the other groups' subjects have had.
  for (const [, trial] of manyTrials) await runRound(trial, { count: 2 * subject.tableCount });
  const rates = await compare(Object.fromEntries(manyTrials), timedPlan(lab.options));
  const measure = `reads of the past, ${MANY_CLIENTS} clients`;
  report.timings(measure, rates);
  report.target(measure, 'a second', 'perSecond', rates.ours, rates.nessie, { atLeast: 6 });
}

export async function history(lab, report) {
  const pair = await agedPair(lab);
  const tables = pair.small.subject.tableCount;

  // These restarts also empty the caches for the reads.
  const starts = await timeStarts(pair, lab.options);
  for (const [figure, until] of Object.entries(START_FIGURES)) {
    report.figures(`start, ${until}`, 's', figure, starts);
    report.target(`start, ${until}`, 's', figure, starts.large, starts.small, AT_MOST_HALF_MORE);
  }

  const read = (aged) => readingThePast(aged, unreadIndexes(tables));
  await compareSizes(report, 'an as-of read that misses every cache', pair, coldPlan(lab.options, tables / 2), read);
  // By count, so that the short history stays short.
  const alter = ({ subject }) => altering(subject, 1, tables);
  await compareSizes(report, 'an alter', pair, coldPlan(lab.options, tables / 2), alter);
}

/** Each log is rebuilt once: the long one takes most of a run's time as it is. */
export async function rebuild(lab, report) {
  const pair = await agedPair(lab);
  const rebuilds = await alternate(pair, 1, async (aged) => {
    const { subject, label } = aged;
    const events = await subject.eventCount();
    progress(`Rebuilding from ${label}`);
    await subject.stop();
    const { seconds, peakMiB } = await subject.rebuild();
    await subject.start();
    await runRound(readingThePast(aged, unreadIndexes(subject.tableCount)), { count: subject.tableCount / 10 });
    return { perSecond: events / seconds, peakMiB };
  });

  const { subject } = pair.small;
  await pair.large.subject.stop();
  await subject.settle();
  const trial = { ...altering(subject, MANY_CLIENTS, subject.tableCount), label: `alters by ${MANY_CLIENTS} clients` };
  const { writes } = await compare({ writes: trial }, timedPlan(lab.options));

  report.figures('rebuild, events', 'a second', 'perSecond', { ...rebuilds, writes });
  report.figures('rebuild, peak memory', 'MiB', 'peakMiB', rebuilds);
  report.target('rebuild, events', 'a second', 'perSecond', rebuilds.large, writes, { atLeast: 5 });
  report.target('rebuild, peak memory', 'MiB', 'peakMiB', rebuilds.large, rebuilds.small, AT_MOST_HALF_MORE);
}

function agedPair(lab) {
  return makePair(FEW_VERSIONS, (versions) => agedCatalog(lab, versions));
}

function agedCatalog(lab, versions) {
  return lab.shared(`${versions} versions`, async () => age(lab, await lab.annalog(), versions));
}

/** Every table gets that many versions. `times[version][batch]` is when a batch of tables got one. */
async function age(lab, subject, versions) {
  const tables = lab.scaled(TABLES);
  const label = `${count(tables * versions)} events`;
  progress(`${subject.name}: writing ${label}`);
  const times = [await subject.fill(tables)];
  while (times.length < versions) times.push(await subject.alterAll());
  await subject.settle();
  return { subject, label, times };
}

/** Each read is of another table, at another time between its creation and the last alter of the fill. */
function readingThePast({ subject, times }, unread) {
  let reads = 0;
  const operate = (client) => {
    const index = unread();
    const batch = Math.floor(index / BATCH_SIZE);
    const [first, last] = [times[0][batch], times.at(-1)[batch]];
    const asOf = first + Math.floor(((++reads * GOLDEN_RATIO) % 1) * (last - first));
    const version = times.findLastIndex((batches) => batches[batch] <= asOf);
    return client.lookup(index, version, asOf);
  };
  return { subject, clients: 1, operate };
}
