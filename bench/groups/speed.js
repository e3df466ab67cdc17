// Writes and lookups, beside the metastore, Nessie and the floors.
import { HEAP_FLAG } from '../long-work/site.js';
import { count } from '../report.js';
import { compare, runRound } from '../rounds.js';
import { bareServer } from '../subjects/bare.js';
import { plainInserts } from '../subjects/postgres.js';
import { altering, creating, lookingUp, MANY_CLIENTS, timedPlan } from '../trials.js';
import { load, LOADED_TABLES, loadedHive, memoryOf } from './footprint.js';

const WAYS = ['postgres', 'embedded'];
const HOT_TABLES = 1000;

export async function creates(lab, report) {
  const subjects = { ...(await catalogs(lab)), ...(await writeFloor(lab)) };
  if (subjects.nessie) subjects.branches = subjects.nessie.withBranches();
  const results = await time(lab, subjects, (subject) => creating(subject, MANY_CLIENTS));
  reportWrites(report, `creates, ${MANY_CLIENTS} clients`, results);
}

export async function alters(lab, report) {
  const results = await time(lab, await catalogs(lab), (subject) => altering(subject, MANY_CLIENTS, hotTables(lab)));
  reportWrites(report, `alters, ${MANY_CLIENTS} clients`, results);
}

export async function lookups(lab, report) {
  const subjects = { ...(await catalogs(lab)), ...(await lookupFloor(lab)) };
  for (const way of WAYS.filter((way) => lab.has(way))) subjects[`${way}Token`] = await subjects[way].withNamedToken();
  const results = await time(lab, subjects, (subject) => lookingUp(subject, MANY_CLIENTS, hotTables(lab)));

  const measure = `strong lookups over ${count(hotTables(lab))} tables, ${MANY_CLIENTS} clients`;
  report.timings(measure, results);
  for (const ours of [results.postgres, results.postgresToken]) {
    report.target(measure, 'a second', 'perSecond', ours, results.hive, { atLeast: 15 });
    report.target(measure, 'a second', 'perSecond', ours, results.nessie, { atLeast: 8 });
  }
  for (const ours of [results.embedded, results.embeddedToken]) {
    report.target(measure, 'a second', 'perSecond', ours, results.bare, { atLeast: 0.5 });
  }
}

/** Read in a circle, these tables fit in Annalog's cache of answers by default, and in a small heap they all miss it. */
export async function misses(lab, report) {
  const [subjects, tables] = [{ ...(await catalogs(lab)) }, lab.scaled(LOADED_TABLES)];
  const { subject: small } = await load(lab, await lab.annalog({ nodeFlags: [HEAP_FLAG] }));
  subjects.small = Object.assign(small, { name: `${small.name}, small heap` });
  for (const clients of [MANY_CLIENTS, 1]) {
    const results = await time(lab, subjects, (subject) => lookingUp(subject, clients, tables));
    const measure = `strong lookups over ${count(tables)} tables, ${clients === 1 ? 'one client' : `${clients} clients`}`;
    report.timings(measure, results);
    if (clients === 1) continue;
    for (const ours of [results.postgres, results.small])
      report.target(measure, 'a second', 'perSecond', ours, results.nessie, { atLeast: 6 });
  }
  report.figures('resident memory after these lookups', 'MiB', 'resident', Object.values(subjects).map(memoryOf));
  await small.remove();
}

export async function latency(lab, report) {
  const subjects = await catalogs(lab);
  const measures = [
    ['one create, one client', await writeFloor(lab), (subject) => creating(subject, 1)],
    ['one lookup, one client', await lookupFloor(lab), (subject) => lookingUp(subject, 1, hotTables(lab))],
  ];
  for (const [measure, floor, trialOf] of measures) {
    const results = await time(lab, { ...subjects, ...floor }, trialOf);
    report.timings(measure, results);
    report.target(`${measure}, p50`, 'ms', 'p50', results.postgres, results.hive, { atMost: 0.25 });
  }
}

function reportWrites(report, measure, results) {
  report.timings(measure, results);
  report.target(measure, 'a second', 'perSecond', results.postgres, results.hive, { atLeast: 15 });
}

function time(lab, subjects, trialOf) {
  const trials = Object.entries(subjects).map(([key, subject]) => [key, trialOf(subject)]);
  return compare(Object.fromEntries(trials), timedPlan(lab.options));
}

function hotTables(lab) {
  return Math.min(HOT_TABLES, lab.scaled(LOADED_TABLES));
}

function catalogs(lab) {
  return lab.shared('catalogs', async () => {
    const hive = lab.has('hive') ? (await loadedHive(lab)).subject : undefined;
    const subjects = {};
    for (const way of WAYS.filter((way) => lab.has(way))) {
      subjects[way] = (await load(lab, await lab.annalog({ way }))).subject;
    }
    return { ...subjects, ...(hive && { hive }), ...(lab.has('nessie') && { nessie: await loadedNessie(lab) }) };
  });
}

/** In batches, since one by one would take minutes. The lookups of each are then the long warm-up. */
async function loadedNessie(lab) {
  const nessie = await lab.nessie();
  await nessie.fill(lab.scaled(LOADED_TABLES));
  await nessie.settle();
  await runRound(lookingUp(nessie, MANY_CLIENTS, nessie.tableCount), { count: nessie.tableCount });
  return nessie;
}

async function writeFloor(lab) {
  if (!lab.has('floors')) return {};
  const make = async () => lab.keep(await plainInserts(await lab.postgres.newDatabase()));
  return { inserts: await lab.shared('inserts', make) };
}

async function lookupFloor(lab) {
  const { embedded, postgres } = await catalogs(lab);
  const annalog = embedded ?? postgres;
  if (!lab.has('floors') || !annalog) return {};
  return { bare: await lab.shared('bare', async () => lab.keep(await bareServer(annalog, hotTables(lab)))) };
}
