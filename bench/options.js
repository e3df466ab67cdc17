import { join } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { STACK_FOLDER } from '../scripts/stack/local-server.js';

const SUBJECTS = ['postgres', 'embedded', 'hive', 'nessie', 'floors'];

const FULL = { rounds: 5, seconds: 1, scale: 1 };
const TINY = { rounds: 1, seconds: 0.1, scale: 0.005 };

export function readOptions(groups) {
  const { tiny, ...given } = new Command('npm run bench --')
    .option('--only <groups>', `some of ${groups.join(', ')}`, someOf(groups))
    .option('--case <text>', 'of long work, only the cases whose names have this text')
    .option('--subjects <subjects>', `some of ${SUBJECTS.join(', ')}`, someOf(SUBJECTS))
    .option('--rounds <count>', `for each subject (default: ${FULL.rounds})`, (text) => Math.ceil(atLeast(1)(text)))
    .option('--seconds <seconds>', `of one round; warm-ups follow it (default: ${FULL.seconds})`, atLeast(0.1))
    .option('--scale <factor>', 'multiplies the numbers of tables, events and partitions', atLeast(TINY.scale))
    .option('--tiny', 'every measure at toy size, to check the answers and not the speed')
    .option('--node-flags <flags>', "for Annalog's processes, such as '--cpu-prof --cpu-prof-dir=/tmp/profiles'")
    .option('--out <folder>', 'for the results', join(STACK_FOLDER, 'bench'))
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
    .parse()
    .opts();
  if (process.platform !== 'linux') {
    console.error('The benchmark needs Linux, as it reads processor time and memory from /proc.');
    process.exit(2);
  }
  const options = { only: groups, subjects: SUBJECTS, ...(tiny ? TINY : FULL), ...given };
  return { ...options, nodeFlags: given.nodeFlags?.split(' ').filter(Boolean) ?? [] };
}

function someOf(names) {
  return (text) => {
    const chosen = text.split(',');
    if (chosen.every((name) => names.includes(name))) return chosen;
    throw new InvalidArgumentError(`Choose from ${names.join(', ')}, with commas between.`);
  };
}

function atLeast(least) {
  return (text) => {
    if (Number.isFinite(Number(text)) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a number of ${least} or more.`);
  };
}
