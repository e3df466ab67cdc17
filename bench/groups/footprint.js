// Memory and the time to start, beside the metastore's.
import { peakMiB, residentMiB } from '../processes.js';
import { progress } from '../progress.js';
import { count } from '../report.js';
import { START_FIGURES, timeStarts } from '../restarts.js';
import { forEachIndex, runRound } from '../rounds.js';
import { summarise } from '../statistics.js';
import { creating, lookingUp, MANY_CLIENTS } from '../trials.js';

export const LOADED_TABLES = 20_000;

export async function memory(lab, report) {
  const { ours, hive } = await bothLoaded(lab);
  reportMemory(lab, report, 'after the load', ours.afterLoad, hive?.afterLoad);
}

export async function start(lab, report) {
  const tables = lab.scaled(LOADED_TABLES);
  const loaded = await bothLoaded(lab);
  if (loaded.hive) await dropTablesFrom(loaded.hive.subject, tables);

  const starts = await timeStarts(loaded, lab.options);
  for (const [figure, until] of Object.entries(START_FIGURES)) {
    const measure = `start with ${count(tables)} tables, ${until}`;
    report.figures(measure, 's', figure, starts);
    report.target(measure, 's', figure, starts.ours, starts.hive, { atMost: 0.5 });
  }

  const ours = await memoryAfterLookups(loaded.ours.subject);
  const hive = loaded.hive && (await memoryAfterLookups(loaded.hive.subject));
  reportMemory(lab, report, 'after a restart', ours, hive);
}

/** The speed groups share it. */
export function loadedHive(lab) {
  return lab.shared('loaded hive', async () => load(lab, await lab.hive()));
}

async function bothLoaded(lab) {
  const ours = await lab.shared('loaded annalog', async () => load(lab, await lab.annalog()));
  return { ours, ...(lab.has('hive') && { hive: await loadedHive(lab) }) };
}

/** It is also the long warm-up that both compilers need. */
export async function load(lab, subject) {
  const tables = lab.scaled(LOADED_TABLES);
  progress(`${subject.name}: creating and reading ${count(tables)} tables, one by one`);
  await runRound(creating(subject, MANY_CLIENTS), { count: tables });
  await subject.settle();
  return { subject, afterLoad: await memoryAfterLookups(subject) };
}

async function memoryAfterLookups(subject) {
  await runRound(lookingUp(subject, MANY_CLIENTS, subject.tableCount), { count: subject.tableCount });
  return memoryOf(subject);
}

export function memoryOf({ name, server: { pid } }) {
  return { label: name, resident: summarise([residentMiB(pid)]), peak: summarise([peakMiB(pid)]) };
}

/** Those that the speed groups added. */
async function dropTablesFrom(subject, first) {
  const added = { count: subject.tableCount - first, clients: MANY_CLIENTS };
  await forEachIndex(subject, added, (client, index) => client.drop(first + index));
  subject.tableCount = first;
}

function reportMemory(lab, report, when, ours, hive) {
  const measure = `resident memory with ${count(lab.scaled(LOADED_TABLES))} tables, ${when}`;
  report.figures(measure, 'MiB', 'resident', { ours, ...(hive && { hive }) });
  report.figures(`${measure}, its peak`, 'MiB', 'peak', { ours, ...(hive && { hive }) });
  report.target(measure, 'MiB', 'resident', ours, hive, { atMost: 0.5 });
}
