import {
  adoptIds,
  type CatalogDescriptor,
  type CatalogEntry,
  type CatalogState,
  type ColumnRenames,
  defaultDatabaseOf,
  LOG_CATALOG_TYPE,
  MASK,
  type Queries,
  same,
  SecretPolicy,
} from '#domain';
import type { Home } from '#lineage';
import { printCatalog } from '../export/print-catalog.js';
import { type Declaration, Declarations } from '../files/declarations.js';
import { Loader } from '../files/loader.js';
import { marksIn } from '../files/marks.js';
import { ownDescriptorIn } from '../files/own-descriptor.js';
import { type FileProblem, FileProblems } from '../files/sources.js';
import { areOfSomeDatabases, type ParsedFile } from '../files/target-catalog.js';
import { byKey, type CatalogObject, keyOf, objectsIn, pathOf, stateOf } from '../reading/objects.js';
import { FileSecrets, Sandbox } from '../reading/sandbox.js';
import { holdsSecret, merged } from './merge.js';
import { columnRenames, objectRenames, withTagsRenamed } from './renames.js';

/** The catalog as the files want it, with the ids of the live objects. */
export interface PlannedState {
  readonly state: CatalogState;
  readonly home: Home;
  readonly columnRenames: ColumnRenames;
  readonly declarations: ReadonlyMap<string, Declaration>;
  /** By key. */
  readonly unresolved: ReadonlyMap<string, FileProblem>;
  readonly manages: (database: string) => boolean;
  readonly notes: readonly string[];
}

/** A value stays sealed under a key that is no longer among the operator's, and a plan must not print its successor. */
export function policyFor(live: CatalogState, known: SecretPolicy): SecretPolicy {
  const options = objectsIn(live).flatMap(({ definition }) => Object.entries(definition.options));
  const masked = new Set(options.flatMap(([key, value]) => (value === MASK && !known.isSensitiveKey(key) ? key : [])));
  return new (class extends SecretPolicy {
    override isSensitiveKey(key: string, value?: string): boolean {
      return masked.has(key) || known.isSensitiveKey(key, value);
    }
  })();
}

/** With `database`, the files speak only for that one and for others that they put something in. */
export async function plannedState(
  files: readonly ParsedFile[],
  database: string | undefined,
  live: CatalogState,
  server: Queries,
  policy: SecretPolicy,
): Promise<PlannedState> {
  const { written, notes } = ownDescriptorIn(files, live);
  const descriptor = live.catalog?.definition ?? written;
  const defaultDatabase = defaultDatabaseOf(descriptor ?? { options: {} });
  const home = { catalog: live.name, database: database ?? defaultDatabase };
  const declarations = new Declarations(files, home, defaultDatabase);
  const marks = marksIn(files, declarations);
  const subjects = [...Array.from(declarations.byKey.values(), ({ subject }) => subject), ...marks.kept];
  const named = new Set([...(database === undefined ? [] : [database]), ...subjects.map((at) => at.database)]);
  const isWhole = database === undefined && !areOfSomeDatabases(files);
  const manages = (name: string): boolean => isWhole || named.has(name);

  const liveObjects = objectsIn(live);
  const stored = byKey(liveObjects);
  const kept = new Set(marks.kept.map(keyOf));
  const stays = (object: CatalogObject): boolean =>
    !manages(object.database) ||
    kept.has(keyOf(object)) ||
    (object.kind === 'database' && (named.has(object.name) || object.name === defaultDatabase));
  const catalog = live.catalog ?? newCatalog(written, [...named].sort(), policy);
  const sandbox = new Sandbox(stateOf(live.name, catalog, liveObjects.filter(stays)), server, policy, (command) =>
    withTagsRenamed(command, marks.renames),
  );
  const implied = [live.catalog ? undefined : defaultDatabaseOf(catalog.definition), database];
  for (const name of implied.filter((name) => name !== undefined)) {
    sandbox.apply([{ type: 'CreateDatabase', name, database: {}, ignoreIfExists: true }]);
  }
  const loader = new Loader(declarations.byKey, sandbox, policy, stored);
  if (declarations.problems.length === 0) await loader.load();
  const problems = [...declarations.problems, ...loader.failed.values()];
  if (problems.length > 0) throw new FileProblems(problems);

  const adopted = adoptIds(sandbox.state, live, objectRenames(marks.renames, sandbox.state, live));
  const byId = new Map(liveObjects.map((object) => [object.id, object]));
  const columns = columnRenames(marks.renames, adopted, byId);
  const wantedObjects = objectsIn(adopted);
  // What the files give just as it is stored needs no base, which costs as much as running its file.
  const changed = new Set(
    wantedObjects.flatMap(({ id, definition }) =>
      same(definition, byId.get(id)?.definition) && !holdsSecret(definition) ? [] : id,
    ),
  );
  const needsBase = (object: CatalogObject): boolean => manages(object.database) && changed.has(object.id);
  const bases = byKey(objectsIn((await printCatalog(live, needsBase, server, policy, stored)).reloaded));
  const objects = wantedObjects.map((wanted) => {
    const current = byId.get(wanted.id);
    return current ? merged(wanted, bases.get(keyOf(current)), current, columns.get(wanted.id)) : wanted;
  });

  const missing = marks.kept.filter((subject) => !stored.has(keyOf(subject)));
  return {
    state: stateOf(live.name, catalog, objects),
    home,
    columnRenames: columns,
    declarations: declarations.byKey,
    unresolved: loader.unresolved,
    manages,
    notes: [
      ...notes,
      ...declarations.notes,
      ...missing.map((subject) => `${pathOf(subject)} is marked "keep", but the catalog does not have it.`),
    ],
  };
}

/** Without a CREATE CATALOG, its default database is one of the files', so that it holds nothing else. */
function newCatalog(
  written: CatalogDescriptor | undefined,
  databases: readonly string[],
  policy: SecretPolicy,
): CatalogEntry {
  const plain = { options: { type: LOG_CATALOG_TYPE } };
  const first = databases.includes(defaultDatabaseOf(plain)) ? undefined : databases[0];
  const { comment, options } = written ?? {
    options: { ...plain.options, ...(first !== undefined && { 'default-database': first }) },
  };
  return { id: 'new', revision: 0, definition: { comment, options: new FileSecrets(policy).protectOptions(options) } };
}
