import {
  type CatalogState,
  type ColumnRenames,
  type DatabasePair,
  dependencyKey,
  type Dependency,
  inOrderOfUse,
  isGuarded,
  type Pair,
  type Pairs,
  pairStates,
  quoteName,
  Resolver,
  type TableState,
  type Vault,
} from '#domain';
import { sqlAnalyser } from '../analyser.js';
import { printKind, printQualifiedName } from '../printing/print-ddl.js';
import { catalogSteps, databaseSteps, impliedDatabase, printDatabaseName } from './container-steps.js';
import { orderRenames } from './rename-order.js';
import { functionSteps, modelSteps } from './routine-steps.js';
import { type Migration, Script } from './script.js';
import type { Steps } from './steps.js';
import { TableSteps, type Target } from './table-steps.js';

export interface MigrationOptions {
  readonly renames?: ColumnRenames;
  /** To tell a secret that was changed back from one that differs. */
  readonly vault?: Vault;
  /** Write secrets out. Otherwise they are left to the notes. */
  readonly reveal?: boolean;
  /** Whether the notes may tell what is in a database. */
  readonly sees?: (database: string) => boolean;
  /** The objects to migrate, where that is not all that differ. */
  readonly pairs?: Pairs;
  /** More that the statements leave undone. */
  readonly notes?: readonly (readonly [path: string, text: string])[];
}

/** An object's steps, and the word that its ALTER takes. */
interface Planned extends Steps {
  readonly pair: Pair<unknown>;
  readonly word: string;
}

/**
 * The SQL that turns one state of a catalog into another. It frees names first, then makes what others use, and ends
 * with views, each after those that it reads.
 */
export function migrationOf(before: CatalogState, after: CatalogState, options: MigrationOptions = {}): Migration {
  const { catalogs, databases } = options.pairs ?? pairStates(before, after);
  const script = new Script(after.name, options.vault, options.reveal);
  for (const [path, text] of options.notes ?? []) script.note(path, text);

  const replacesCatalog = catalogs.some((pair) => !pair.before || !pair.after);
  const ofCatalog = catalogs.map((pair) => catalogSteps(script, pair));
  const implied = catalogs.length > 0 ? impliedDatabase(before, after) : undefined;
  const ofDatabases = databases
    .filter((pair) => pair.after ?? !replacesCatalog)
    .map((pair) => ({ pair, ...databaseSteps(script, pair, replacesCatalog && pair.last.name === implied) }));
  // A guard that is about to come must not refuse the changes that lead up to it.
  const last = ofDatabases.filter(({ pair }) => pair.before && isGuarded(pair.after?.definition));

  if (replacesCatalog) run(script, ofCatalog);
  run(
    script,
    ofDatabases.filter((steps) => !last.includes(steps)),
  );
  if (!replacesCatalog) run(script, ofCatalog);
  if (implied !== undefined && !after.databases.has(implied)) {
    script.add([`DROP DATABASE ${printDatabaseName(after.name, implied)}`]);
  }
  migrateContents(
    script,
    databases.filter((pair) => pair.after),
    after,
    options,
  );
  run(script, last);
  return script.finish();
}

function migrateContents(
  script: Script,
  databases: readonly DatabasePair[],
  after: CatalogState,
  options: MigrationOptions,
): void {
  const tables = planTables(script, databases, after, options);
  const routines: Steps[] = [];
  for (const { last, ...contents } of databases) {
    const ofModels = contents.models.map((pair) => ({ pair, word: 'MODEL', ...modelSteps(script, last.name, pair) }));
    freeNames(
      script,
      last.name,
      contents.tables.flatMap((pair) => tables.get(pair) ?? []),
    );
    freeNames(script, last.name, ofModels);
    for (const { build } of ofModels) routines.push({ build });
    for (const pair of contents.functions) routines.push(functionSteps(script, last.name, pair));
  }
  run(script, routines);
  for (const { build } of tables.values()) script.add(build);
}

/** In the order of use, since a view falls short wherever one that it reads does. */
function planTables(
  script: Script,
  databases: readonly DatabasePair[],
  after: CatalogState,
  { renames, sees }: MigrationOptions,
): Map<Pair<TableState>, Planned> {
  const target: Target = { resolver: new Resolver(after, sqlAnalyser, sees), leftOut: new Set(), inexact: new Set() };
  const planned = new Map<Pair<TableState>, Planned>();
  const plan = (database: string, pair: Pair<TableState>): void => {
    const steps = new TableSteps(script, target, database, pair).steps(renames?.get(pair.last.id));
    planned.set(pair, { pair, word: printKind(pair.last.definition.kind), ...steps });
  };

  const wanted = new Map<string, { at: Dependency; pair: Pair<TableState> }>();
  for (const { last, tables } of databases) {
    for (const pair of tables) {
      const at = { kind: 'table', catalog: after.name, database: last.name, name: pair.last.name } as const;
      if (pair.after) wanted.set(dependencyKey(at), { at, pair });
      else plan(last.name, pair);
    }
  }
  const reads = (user: Dependency): readonly Dependency[] =>
    user.kind === 'table' && user.catalog === after.name ? (target.resolver.object(user)?.reads ?? []) : [];
  for (const at of inOrderOfUse(
    Array.from(wanted.values(), (table) => table.at),
    reads,
    dependencyKey,
  )) {
    if (reads(at).some((read) => target.leftOut.has(dependencyKey(read)))) target.leftOut.add(dependencyKey(at));
    const pair = wanted.get(dependencyKey(at))?.pair;
    if (pair) plan(at.database, pair);
  }
  return planned;
}

/** Drops what must go from one namespace, and gives the rest their later names. */
function freeNames(script: Script, database: string, objects: readonly Planned[]): void {
  script.add(objects.map(({ drop }) => drop));
  const staying = objects.flatMap(({ pair: { before, after }, drop, word }) =>
    before && after && drop === undefined ? [{ from: before.name, to: after.name, word }] : [],
  );
  const words = new Map(staying.map(({ from, word }) => [from, word]));
  const names = new Set(staying.flatMap(({ from, to }) => [from, to]));
  const renames = staying.map(({ from, to }) => [from, to] as const);
  for (const [from, to] of orderRenames(renames, (name) => names.has(name))) {
    const word = words.get(from) ?? '';
    words.set(to, word);
    script.add([
      `ALTER ${word} ${printQualifiedName(script.catalog, { database, name: from })} RENAME TO ${quoteName(to)}`,
    ]);
  }
}

function run(script: Script, steps: readonly Steps[]): void {
  script.add(steps.map(({ drop }) => drop));
  for (const { build } of steps) script.add(build);
}
