import {
  adoptIds,
  type CatalogState,
  compareCodePoints,
  diffStates,
  isLabelOption,
  type Queries,
  type SecretPolicy,
} from '#domain';
import { keepVerb, printDirective, splitScript, sqlAnalyser } from '#sql';
import { Declarations } from '../files/declarations.js';
import { Loader } from '../files/loader.js';
import { sourcesOf, type SqlFile } from '../files/sources.js';
import { type CatalogObject, keyOf, namesOf, objectsIn, pathOf, stateOf } from '../reading/objects.js';
import { Sandbox } from '../reading/sandbox.js';
import { fileNamer } from './file-names.js';
import { printObject } from './print-object.js';

export interface PrintedCatalog {
  /** In the order in which they run. */
  readonly files: readonly SqlFile[];
  /** The catalog as the files give it back. It differs from the original in what SQL cannot say. */
  readonly reloaded: CatalogState;
  /** Why some files hold only a comment. */
  readonly leftOut: readonly string[];
}

/** Prints the objects that `includes` picks, and runs the result. What does not run is left as a comment. */
export async function printCatalog(
  live: CatalogState,
  includes: (object: CatalogObject) => boolean,
  server: Queries,
  policy: SecretPolicy,
  /** By key. With these, a view that does not run is loaded as it is stored, so that those over it can run. */
  stored?: ReadonlyMap<string, CatalogObject>,
): Promise<PrintedCatalog> {
  const all = objectsIn(live);
  const nameOf = fileNamer(all, live.name);
  const printed = all
    .filter(includes)
    .map((object) => ({ object, name: nameOf(object), text: printObject(object, live.name, policy) }))
    .sort((a, b) => compareCodePoints(a.name, b.name));

  const whole = printed.filter(({ object, text }) => isOneCreate(object, text));
  const parsed = whole.map((file) => ({ ...file, sources: sourcesOf(file) }));
  const declarations = new Declarations(parsed, { catalog: live.name, database: '' }, '');
  const inUse = new Set(all.flatMap((object) => (includes(object) ? [] : object.database)));
  const others = all.filter((object) => (object.kind === 'database' ? inUse.has(object.name) : !includes(object)));
  const sandbox = new Sandbox(stateOf(live.name, live.catalog, others), server, policy);
  const loader = new Loader(declarations.byKey, sandbox, policy, stored);
  await loader.load();

  const loaded = new Set(objectsIn(sandbox.state).map(keyOf));
  const problems = new Map([...declarations.problems, ...loader.failed.values()].map((at) => [at.file, at.problem]));
  const leftOut: string[] = [];
  const files = printed.map(({ object, name, text }) => {
    if (loaded.has(keyOf(object))) return { name, text };
    const cause = loader.blocked.get(keyOf(object));
    const why = cause
      ? `It uses ${pathOf(cause)}, which is written as a comment too.`
      : (problems.get(name) ?? 'It is not one statement.');
    leftOut.push(`${pathOf(object)} is written as a comment, since Annalog could not run its statement. ${why}`);
    return { name, text: commentedOut(object, text) };
  });
  return { files, reloaded: sandbox.state, leftOut };
}

/** What the files that do run leave unsaid. A query's text and its derived types may differ and mean the same. */
export function unsaidIn({ reloaded }: PrintedCatalog, live: CatalogState): string[] {
  const views = new Set(
    objectsIn(live).flatMap((object) =>
      object.kind === 'table' && object.definition.kind === 'VIEW' ? object.id : [],
    ),
  );
  return diffStates(live, adoptIds(reloaded, live), sqlAnalyser)
    .filter(
      ({ kind, id }) =>
        ['indexes', 'watermark', 'option', 'signature'].includes(kind) || (kind === 'column' && !views.has(id)),
    )
    .map(({ kind, path }) => `SQL cannot say all of the ${kind} of ${path}. A plan leaves the rest as it is.`);
}

/** A query that came through the API is any text, and must not end its statement and begin another. */
function isOneCreate({ kind, definition }: CatalogObject, text: string): boolean {
  const isLabelledView =
    kind === 'table' && definition.kind === 'VIEW' && Object.keys(definition.options).some(isLabelOption);
  const statements = Array.from(splitScript(`${text}END`, true), ({ start }) => text.slice(start, start + 4));
  return statements.join().replace(/^USE ,/, '') === (isLabelledView ? 'CREA,ALTE,' : 'CREA,');
}

function commentedOut(object: CatalogObject, text: string): string {
  const lines = text.trimEnd().split(/\r\n?|\n/);
  return printDirective(keepVerb(object.kind), namesOf(object)) + lines.map((line) => `-- | ${line}\n`).join('');
}
