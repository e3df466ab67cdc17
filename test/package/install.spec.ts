import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { ROOT, scratchFolder } from '../support/folders.js';
import { run } from '../support/program.js';
import { startServer } from '../support/server.js';

async function succeed(command: string[], cwd: string, env = {}) {
  const { status, stdout, stderr } = await run(command, { cwd, env });
  expect(status, `${command.join(' ')}\n${stderr}`).toBe(0);
  return stdout;
}

async function expectToServe(command: string[], cwd: string) {
  const server = await startServer({}, command, cwd);
  const sql = ['npx', '--no', 'annalog', 'sql', '--json', '-e', 'CREATE TABLE t (a INT); SHOW TABLES'];
  expect(JSON.parse(await succeed(sql, cwd, { ANNALOG_URL: server.url })).results[1].rows).toEqual([['t']]);
  await server.stop();
}

async function expectToInstall(source: string) {
  const project = scratchFolder();
  writeFileSync(join(project, 'package.json'), '{}');
  await succeed(['npm', 'install', '--no-audit', source], project);
  await expectToServe(['npx', '--no', 'annalog', 'serve'], project);
}

// These clone, so they test what has been committed.
describe('a newcomer', () => {
  const clone = scratchFolder();

  it('runs npm start on a fresh clone', async () => {
    await succeed(['git', 'clone', '--quiet', ROOT, clone], ROOT);
    await expectToServe(['npm', 'start'], clone);
    expect(await succeed(['git', 'status', '--porcelain'], clone)).toBe('');
  });

  it('starts one role with nest start', async () => {
    const server = await startServer({}, ['npx', '--no', 'nest', 'start', 'command'], clone);
    expect((await server.newCatalog()).name).toBe('lake1');
    await server.stop();
  });

  it('installs a tarball from npm pack', async () => {
    const tarball = (await succeed(['npm', 'pack', '--silent'], clone)).trim();
    await expectToInstall(join(clone, tarball));
  });

  it('installs from a git URL', () => expectToInstall(`git+${pathToFileURL(clone).href}`));
});
