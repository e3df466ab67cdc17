// Joins the compiler's output into a few files. Node takes longer to find and link 800 modules than to run them.
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { build } from 'rolldown';

const { dependencies, exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const { projects } = JSON.parse(readFileSync('nest-cli.json', 'utf8'));

/** One build for all, so that a plug-in which imports the SDK gets the server's own classes. */
const entries = [
  ...Object.values(projects).map(({ sourceRoot, entryFile }) => `./dist/${sourceRoot}/${entryFile}.js`),
  ...Object.values(exports).flatMap((conditions) => conditions.default ?? []),
];

/** Other people's packages stay as they were installed, where they can be audited, updated and instrumented. */
function isExternal(id) {
  return isBuiltin(id) || Object.keys(dependencies).some((name) => id === name || id.startsWith(`${name}/`));
}

await build({
  input: Object.fromEntries(entries.map((file) => [file.slice('./dist/'.length, -'.js'.length), file])),
  platform: 'node',
  external: isExternal,
  // Its condition would lead `#domain` back to the source.
  tsconfig: false,
  // Classes give their names to the OpenAPI document's schemas.
  output: { dir: 'dist', chunkFileNames: 'bundle/[name]-[hash].js', keepNames: true },
});
