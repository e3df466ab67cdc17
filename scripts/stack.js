// `npm run stack -- postgres kafka` runs real servers on free loopback ports, without Docker, until it is stopped.
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { STACK_FOLDER } from './stack/local-server.js';
import { SERVERS, withStack } from './stack/with-stack.js';

const ENV_FILE = join(STACK_FOLDER, 'env');

const names = [...new Set(process.argv.slice(2))];
if (names.length === 0 || !names.every((name) => Object.hasOwn(SERVERS, name))) {
  console.error(`Name the servers to start: npm run stack -- ${Object.keys(SERVERS).join(' ')}`);
  process.exit(2);
}

// Scripts wait for the file, so it exists only while the servers are ready, and never in part.
const removeEnvFile = () => rmSync(ENV_FILE, { force: true });
removeEnvFile();
process.on('exit', removeEnvFile);

await withStack(names, (env) => {
  const lines = Object.entries(env).map(([name, value]) => `${name}=${value}\n`);
  mkdirSync(STACK_FOLDER, { recursive: true });
  writeFileSync(`${ENV_FILE}.new`, lines.join(''), { mode: 0o600 });
  renameSync(`${ENV_FILE}.new`, ENV_FILE);
  console.log(`${lines.join('')}Ready. These are also in .stack/env. Ctrl-C stops the servers and deletes their data.`);
  return new Promise(() => undefined);
});
