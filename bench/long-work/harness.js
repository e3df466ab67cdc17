// Runs one piece of long work at a size and at ten times that, each on a new server with a small heap.
import { progress } from '../progress.js';
import { count } from '../report.js';
import { Bystanders } from './bystanders.js';
import { HEAP_FLAG, Site } from './site.js';

/**
 * @typedef {object} Case
 * @property {string} name Such as `restore a dropped table`.
 * @property {string} unit What `size` counts, such as `partitions`.
 * @property {number} size The smaller of the two. `--tiny` and `--scale` reduce it, to no less than 2.
 * @property {(site: Site, size: number) => Promise<() => Promise<unknown>>} prepare Fills the server, untimed, and
 *   returns the work. The work checks its answer, and ends when the read model has caught up.
 * @property {number} [growth] How many times the cost the larger size may take. The default is 12.
 * @property {number} [requests] How many requests the work may make.
 * @property {boolean} [isWorstCase] Runs at `size` alone, and has only to finish within the heap.
 * @property {boolean} [isOnlyWriter] Nobody else writes to the catalog `lake` meanwhile.
 * @property {object} [settings] Of the server.
 */

const GROWTH = 12;

/** A group of the benchmark. A case that fails, as by killing its server, does not stop the others. */
export function longWork(/** @type {Case[]} */ cases) {
  return async (lab, report) => {
    const failures = [];
    for (const each of cases.filter(({ name }) => name.includes(lab.options.case ?? ''))) {
      try {
        report.longWork(await runCase(lab, each));
      } catch (cause) {
        failures.push(new Error(`${each.name}: ${cause.message}`, { cause }));
      }
    }
    if (failures.length > 0) throw new AggregateError(failures, failures.map(({ message }) => message).join(' '));
  };
}

async function runCase(lab, each) {
  const { name, unit, requests, isWorstCase, growth = GROWTH } = each;
  const size = Math.max(2, lab.scaled(each.size));
  const small = isWorstCase ? undefined : await measure(lab, each, size);
  const large = await measure(lab, each, isWorstCase ? size : size * 10);
  return { name, unit, small, large, mostGrowth: growth, mostRequests: requests };
}

async function measure(lab, { name, unit, prepare, settings, isOnlyWriter }, size) {
  progress(`${name}: ${count(size)} ${unit}`);
  const site = await Site.open(await lab.annalog({ settings, nodeFlags: [HEAP_FLAG] }));
  let bystanders;
  try {
    bystanders = await Bystanders.prepare(site, { isOnlyWriter });
    const work = await prepare(site, size);
    await site.subject.settle();
    await bystanders.start();
    const before = site.spent();
    await work();
    await site.subject.awaitProjection();
    const spent = Object.entries(site.spent()).map(([key, value]) => [key, value - before[key]]);
    return { size, ...Object.fromEntries(spent), ...(await bystanders.stop()) };
  } catch (cause) {
    if (site.subject.server.pid !== undefined) throw cause;
    throw new Error(`The server died.\n${site.subject.readFile('server.log').slice(-3000)}`, { cause });
  } finally {
    await bystanders?.close();
    await site.close();
  }
}
