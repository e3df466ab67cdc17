// Joins the compiler's output into a few files. Node takes longer to find and link 800 modules than to run them.
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { build } from 'rolldown';
import { Visitor } from 'rolldown/utils';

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

/**
 * A step of the build that changes no behaviour. Node 20's V8 makes `{ ...old, added }` by cloning `old`, and gives each
 * clone that gains a property a hidden class of its own. That takes 15 times as long as a copy, fills the old
 * generation, and defeats the inline cache of all code that reads the object. A literal that begins with anything else
 * is made as a copy, so each such literal is given the prototype that it has anyway as its first entry.
 */
const stableShapes = {
  name: 'stable-shapes',
  transform(code) {
    const starts = [];
    const ObjectExpression = ({ properties: [first, second] }) => {
      if (first?.type === 'SpreadElement' && second) starts.push(first.start);
    };
    new Visitor({ ObjectExpression }).visit(this.parse(code));
    starts.sort((a, b) => a - b);
    return [0, ...starts].map((start, index) => code.slice(start, starts[index])).join('__proto__: Object.prototype,');
  },
};

await build({
  input: Object.fromEntries(entries.map((file) => [file.slice('./dist/'.length, -'.js'.length), file])),
  platform: 'node',
  external: isExternal,
  plugins: [stableShapes],
  // Its condition would lead `#domain` back to the source.
  tsconfig: false,
  // Classes give their names to the OpenAPI document's schemas.
  output: { dir: 'dist', chunkFileNames: 'bundle/[name]-[hash].js', keepNames: true },
});
