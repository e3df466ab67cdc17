import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { Factory } from '#domain';
import { scratchFolder } from '../../../../test/support/folders.js';
import { Plugins } from './plugins.js';

interface Greeter extends Factory {
  greet(): string;
}

const greeter = (name: string) => `{ factoryIdentifier: '${name}', greet: () => 'from ${name}' }`;

async function load(modules: string[], files: Record<string, string>) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  const builtIn = [{ factoryIdentifier: 'own', greet: () => 'from own' }];
  return (await Plugins.load({ modules, folder })).factories<Greeter>({ name: 'greeter', method: 'greet', builtIn });
}

describe('plug-ins', () => {
  it.each([
    ['a.mjs', `export const a = ${greeter('a')}; export default a; export const nothing = null;`],
    ['a.mjs', `export default [${greeter('b')}, ${greeter('a')}];`],
    ['a.mjs', `export class A { factoryIdentifier() { return 'a'; } greet() { return 'from a'; } }`],
    ['a.cjs', `module.exports = { a: ${greeter('a')} };`],
  ])('offer what %s exports: %s', async (file, source) => {
    expect((await load([`./${file}`], { [file]: source }))('a').greet()).toBe('from a');
  });

  it('can be packages beside the settings file, also ones that only `import` can load', async () => {
    const factoryNamed = await load(['@acme/hello'], {
      'node_modules/@acme/hello/package.json': JSON.stringify({ exports: { import: './main.mjs' } }),
      'node_modules/@acme/hello/main.mjs': `export default ${greeter('a')};`,
    });
    expect(factoryNamed('a').greet()).toBe('from a');
  });

  it('list the identifiers of the kind asked for, when one is unknown', async () => {
    const source = `export const a = ${greeter('a')}, other = { factoryIdentifier: 'b', createCatalog() {} };`;
    const factoryNamed = await load(['./a.mjs'], { 'a.mjs': source });
    expect(() => factoryNamed('b')).toThrow("no greeter factory 'b'. The known ones are 'own', 'a'.");
  });

  it('cannot silently replace a factory', async () => {
    const factoryNamed = await load(['./a.mjs'], { 'a.mjs': `export default ${greeter('own')};` });
    expect(() => factoryNamed('own')).toThrow(/More than one/);
  });

  it.each(['./missing.js', 'missing-package', './broken.mjs'])('say that %s cannot be loaded', (module) =>
    expect(load([module], { 'broken.mjs': 'throw new Error("no licence")' })).rejects.toThrow(
      `Cannot load the plug-in '${module}'`,
    ),
  );
});
