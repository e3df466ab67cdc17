// `npm run bench`. docs/performance.md describes the method.
import { withStack } from '../scripts/stack/with-stack.js';
import { history, past, rebuild } from './groups/age.js';
import { files } from './groups/files.js';
import { memory, start } from './groups/footprint.js';
import { impact } from './groups/impact.js';
import { kafka } from './groups/kafka.js';
import { limits } from './groups/limits.js';
import { partitions, tables } from './groups/size.js';
import { alters, creates, latency, lookups, misses } from './groups/speed.js';
import { tracking } from './groups/tracking.js';
import { diff, undo, upkeep } from './groups/undo.js';
import { Lab } from './lab.js';
import { readOptions } from './options.js';
import { progress } from './progress.js';
import { Report } from './report.js';

/** The groups of a stage share their servers. `start` is last in its own, since a restart undoes the warm-up. */
const STAGES = [
  { memory, creates, alters, lookups, misses, latency, start },
  { kafka },
  { tables },
  { partitions },
  { past, history, rebuild },
  { undo, diff, upkeep, limits },
  { tracking },
  { files },
  { impact },
];

const options = readOptions(STAGES.flatMap(Object.keys));

// These could point a server of the benchmark at somebody's real stores.
for (const name of Object.keys(process.env)) if (name.startsWith('ANNALOG_')) delete process.env[name];

await withStack([], async (_env, interruption) => {
  const lab = await Lab.open(options);
  const report = new Report(options, lab.postgres?.description);
  let status = 0;
  for (const stage of STAGES) {
    for (const [name, group] of Object.entries(stage).filter(([name]) => options.only.includes(name))) {
      progress(`Group ${name}`);
      try {
        await group(lab, report);
      } catch (error) {
        interruption.throwIfAborted();
        // The other groups' figures are still worth having.
        report.failure(name, error);
        status = 1;
      }
      report.save();
    }
    await lab.clear();
  }
  await new Promise((resolve) => process.stdout.write(report.markdown(), resolve));
  progress(`Done. The results are also in ${report.path}.md and .json`);
  return status;
});
