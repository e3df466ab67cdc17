// Installs and compiles whatever is missing or stale, so that a fresh clone needs only `npm start`.
// It runs before anything is installed, so it imports nothing but Node.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, lstatSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const INSTALL_STAMP = 'node_modules/.package-lock.json';
const BUILD_STAMP = 'dist/.sources';
const COMPILER = 'node_modules/typescript/bin/tsc';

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

function digestOfSources() {
  const sources = ['apps', 'libs']
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
    .filter((file) => file.endsWith('.ts') && !file.endsWith('.spec.ts'));
  const hash = createHash('sha256');
  for (const file of ['tsconfig.json', ...sources.sort()]) hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

process.chdir(join(dirname(fileURLToPath(import.meta.url)), '..'));

if (needsInstall()) {
  console.error('Installing dependencies…');
  const args = ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--no-global', '--no-dry-run'];
  run('npm', args, { shell: process.platform === 'win32' });
}

const digest = digestOfSources();
if (process.argv.includes('--force') || !existsSync(BUILD_STAMP) || readFileSync(BUILD_STAMP, 'utf8') !== digest) {
  console.error('Compiling…');
  rmSync('dist', { recursive: true, force: true });
  run(process.execPath, [COMPILER]);
  chmodSync(JSON.parse(readFileSync('package.json', 'utf8')).bin.annalog, 0o755);
  writeFileSync(BUILD_STAMP, digest);
}
