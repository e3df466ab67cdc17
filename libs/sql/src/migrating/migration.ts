import {
  type CatalogState,
  type ColumnRenames,
  type Difference,
  differencesIn,
  finish,
  orderChanges,
  type OrderedChange,
  type Pairs,
  pairStates,
  quoteName,
  Resolver,
  type Vault,
  type Work,
} from '#domain';
import { sqlAnalyser } from '../analyser.js';
import { printKind, printQualifiedName } from '../printing/print-ddl.js';
import { plainSteps } from '../printing/printers.js';
import { linesOfScript, type Migration, NOTHING, Script, type Steps } from '../printing/script.js';
import { catalogSteps, databaseSteps, impliedDatabase } from './container-steps.js';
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

/** The SQL that turns one state of a catalog into another. */
export function migrationOf(before: CatalogState, after: CatalogState, options: MigrationOptions = {}): Migration {
  return printDifferences(
    differencesIn(options.pairs ?? pairStates(before, after), after, sqlAnalyser),
    after,
    options,
  );
}

/** A migration whose statements can be gone through once, and need not all be in memory. */
export interface PlannedMigration extends Pick<Migration, 'notes' | 'created'> {
  readonly statements: Iterable<string>;
}

/** Statements beyond this much are printed again when their turn comes. */
const KEPT_CHARACTERS = 16 * 1024 * 1024;

/** Renders the ordered changes as SQL. `after` is the state that they lead to. */
export function printDifferences(...migration: Parameters<typeof planMigration>): Migration {
  const { notes, created, statements: planned } = finish(planMigration(...migration));
  const statements = [...planned];
  return { statements, notes, sql: [...linesOfScript(notes, statements)].join(''), created };
}

export function* planMigration(
  differences: readonly Difference[],
  after: CatalogState,
  { renames, vault, reveal, sees, notes = [] }: Omit<MigrationOptions, 'pairs'>,
): Work<PlannedMigration> {
  const noting = new Script(after.name, vault, reveal);
  for (const [path, text] of notes) noting.note(path, text);
  const target: Target = { resolver: new Resolver(after, sqlAnalyser, sees), leftOut: new Set(), inexact: new Set() };
  const created = differences.find((of) => of.kind === 'catalog' && !of.before);
  const implied = created?.kind === 'catalog' ? impliedDatabase(created) : undefined;
  const stepsOf = (of: Difference, script: Script): Steps => {
    if (of.kind === 'catalog') return catalogSteps(script, of, after);
    if (of.kind === 'database') return databaseSteps(script, of, of.database === implied);
    if (of.kind === 'table') return new TableSteps(script, target, of).steps(renames?.get(of.last.id));
    return plainSteps(script, of);
  };
  // Only its steps tell whether an object can be altered, or must be dropped before the renames.
  const steps = new Map<Difference, Partial<Steps>>();
  let characters = 0;
  for (const of of differences) {
    const { drop, build } = stepsOf(of, noting);
    for (const statement of build) characters += statement.length;
    steps.set(of, build.length > 0 && characters > KEPT_CHARACTERS ? { drop } : { drop, build });
    yield;
  }

  const changes = orderChanges(differences, after, (of) => steps.get(of)?.drop !== undefined);
  function* statements(): Generator<string> {
    for (const change of changes) {
      const { drop, build } = steps.get(change.of) ?? NOTHING;
      if (change.verb === 'Rename') yield printRename(after.name, change);
      if (change.verb === 'Drop' && !change.isCascaded && drop !== undefined) yield drop;
      if (change.verb !== 'Define') continue;
      for (const statement of build ?? stepsOf(change.of, new Script(after.name, vault, reveal)).build)
        yield statement.trimEnd();
    }
  }
  return { notes: [...noting.notes], created: noting.created, statements: statements() };
}

function printRename(catalog: string, { of, from: name, to }: Extract<OrderedChange, { verb: 'Rename' }>): string {
  const word = of.kind === 'table' ? printKind(of.last.definition.kind) : of.kind.toUpperCase();
  return `ALTER ${word} ${printQualifiedName(catalog, { database: of.database, name })} RENAME TO ${quoteName(to)}`;
}
