// Installs and compiles whatever is missing or stale, so that a fresh clone needs only `npm start`.
// It runs before anything is installed, so it imports no package.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, lstatSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import './check-node.js';

const INSTALL_STAMP = 'node_modules/.package-lock.json';
const COMPILER = 'node_modules/typescript/bin/tsc';
const SERVER_BUNDLER = 'scripts/bundle.js';
const CONSOLE_BUNDLER = 'node_modules/vite/bin/vite.js';
const CONSOLE = join('apps', 'console');

function run(command, args, options) {
  // Standard output belongs to the command that the user asked for, such as `npm pack --json`.
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

function needsInstall() {
  if (!existsSync(COMPILER)) return true;
  // `prepare` runs at the end of an install, which must not start another.
  if (process.env.npm_lifecycle_event === 'prepare' || !existsSync(INSTALL_STAMP)) return false;
  // `npm ci` would empty a linked folder, which is another checkout's.
  if (lstatSync('node_modules').isSymbolicLink()) return false;
  return statSync('package-lock.json').mtimeMs > statSync(INSTALL_STAMP).mtimeMs;
}

function sourcesIn(...folders) {
  return folders
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
    .filter((file) => /\.(tsx?|css|html|svg)$/.test(file) && !file.endsWith('.spec.ts'))
    .sort();
}

/** The stamp holds the digest of the sources that were last built. */
function buildIfStale(stamp, sources, build) {
  const hash = createHash('sha256');
  for (const file of ['tsconfig.json', ...sources]) hash.update(file).update(readFileSync(file));
  const digest = hash.digest('hex');
  if (!process.argv.includes('--force') && existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  build();
  writeFileSync(stamp, digest);
}

process.chdir(join(dirname(fileURLToPath(import.meta.url)), '..'));

if (needsInstall()) {
  console.error('Installing dependencies…');
  const args = ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--no-global', '--no-dry-run'];
  run('npm', args, { shell: process.platform === 'win32' });
}

const serverSources = sourcesIn('apps', 'libs').filter((file) => !file.startsWith(CONSOLE));
buildIfStale('dist/.sources', [SERVER_BUNDLER, 'package.json', 'nest-cli.json', ...serverSources], () => {
  console.error('Compiling…');
  rmSync('dist', { recursive: true, force: true });
  run(process.execPath, [COMPILER]);
  run(process.execPath, [SERVER_BUNDLER]);
  chmodSync(JSON.parse(readFileSync('package.json', 'utf8')).bin.annalog, 0o755);
});

buildIfStale('dist/console/.sources', sourcesIn(CONSOLE, 'libs/domain', 'libs/sql', 'libs/client'), () => {
  console.error('Building the console…');
  // With any other NODE_ENV, React's development build would be bundled.
  run(process.execPath, [CONSOLE_BUNDLER, 'build', CONSOLE, '--logLevel', 'warn'], {
    env: { ...process.env, NODE_ENV: 'production' },
  });
});
