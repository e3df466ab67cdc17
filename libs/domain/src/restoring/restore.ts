import { didYouMean } from '../did-you-mean.js';
import { type ObjectKind, objectKindOf, printPath } from '../diff/diff-item.js';
import { AnnalogError, invalid } from '../errors.js';
import { ALL_KINDS, KINDS, storedPath } from '../kinds.js';
import { checkHoldsContents } from '../model/catalog-descriptor.js';
import type { ObjectPath } from '../model/object-path.js';
import type { Work } from '../work.js';
import type { CatalogCommand } from '../writing/commands.js';
import type { Decision, DecisionTools } from '../writing/decide/decision.js';
import { type CatalogState, type DatabaseState, objectsOf, type TableState } from '../writing/state.js';
import { nameTaken } from './collision.js';
import type { Replay } from './replay.js';
import { ownersIn, type StatisticsTarget } from './statistics.js';
import { UndoEvents } from './undo-events.js';

type Restore = CatalogCommand<'Restore'>;

/** The present with the past grafted on, and the tables in the graft. */
interface Target {
  readonly state: CatalogState;
  readonly owners: Iterable<StatisticsTarget>;
}

/** An object of the past that the command may mean. */
interface Candidate {
  readonly kind: ObjectKind;
  readonly name: string;
  readonly table?: TableState;
  readonly graftOn: (database: DatabaseState) => DatabaseState;
}

/** Makes the subject, and all that it holds, what it was. What was created within it since is dropped. */
export function* restore(command: Restore, replay: Replay, tools: DecisionTools): Work<Decision> {
  const { state, owners } = targetOf(command, replay.past.state, replay.now.state);
  const undo = new UndoEvents(replay);
  yield* undo.reach(state, tools.analyser);
  for (const owner of owners) {
    undo.statistics(owner);
    yield;
  }
  return yield* undo.decision();
}

export function checkRestore({ database, name, kind, asOf, revision }: Restore): void {
  if ((asOf === undefined) === (revision === undefined))
    throw invalid('Give either asOf or revision, to say what to go back to.');
  if (name !== undefined && database === undefined) throw invalid('Give the database of the object to restore.');
  const named = name !== undefined ? 'object' : database !== undefined ? 'database' : 'catalog';
  if (kind !== undefined && named !== (kind === 'catalog' || kind === 'database' ? kind : 'object')) {
    throw invalid(`The kind is ${kind}, but the names given are those of ${named === 'object' ? 'an' : 'a'} ${named}.`);
  }
}

function targetOf(command: Restore, past: CatalogState, now: CatalogState): Target {
  const { database, name } = command;
  if (!past.catalog) throw didNotExist(command, `Catalog ${printPath(now.name)}`);
  if (database === undefined) {
    if (now.catalog && now.catalog.id !== past.catalog.id)
      throw nameTaken('catalog', printPath(now.name), now.catalog.id);
    return { state: past, owners: ownersInAll(past.databases) };
  }
  checkHoldsContents(past.catalog.definition);
  if (!now.catalog) throw parentIsGone(`Catalog ${printPath(now.name)}`);
  checkHoldsContents(now.catalog.definition);

  const [was, is] = [past.databases.get(database), now.databases.get(database)];
  const path = printPath(now.name, database);
  if (!was) throw didNotExist(command, `Database ${path}`);
  const holding = (grafted: DatabaseState): CatalogState => ({
    ...now,
    databases: now.databases.set(database, grafted),
  });
  if (name === undefined) {
    if (is && is.id !== was.id) throw nameTaken('database', path, is.id);
    return { state: holding(was), owners: ownersInAll([[database, was]]) };
  }

  const object = findCandidate(command, now.name, { database, name }, was, is);
  if (!is) throw parentIsGone(`Database ${path}`);
  const owners = object.table ? ownersIn({ database, name: object.name }, object.table) : [];
  return { state: holding(object.graftOn(is)), owners };
}

/** The object that had the name then. Failing that, the one that has it now, which gets its old name back too. */
function findCandidate(
  command: Restore,
  catalog: string,
  path: ObjectPath,
  was: DatabaseState,
  is?: DatabaseState,
): Candidate {
  const candidates = ALL_KINDS.flatMap((of): Candidate[] => {
    const [given, earlier] = [storedPath(of, path).name, objectsOf(was, of)];
    const presentId = objectsOf(is, of).get(given)?.id;
    const name = earlier.has(given) ? given : earlier.findKey(({ id }) => id === presentId);
    const entry = name === undefined ? undefined : earlier.get(name);
    if (name === undefined || !entry) return [];

    const table = of === 'table' ? was.tables.get(name) : undefined;
    const kind = table ? objectKindOf(table.definition.kind) : of;
    const graftOn = (database: DatabaseState): DatabaseState => {
      const present = objectsOf(database, of);
      const others = present.delete(present.findKey(({ id }) => id === entry.id) ?? '');
      const holder = others.get(name);
      if (holder) throw nameTaken(inWords(kind), printPath(catalog, path.database, name), holder.id);
      return { ...database, [KINDS[of].plural]: others.set(name, entry) };
    };
    return [{ kind, name, table, graftOn }];
  });
  const [only, ...more] = candidates.filter(({ kind }) => kind === (command.kind ?? kind));
  if (only && more.length === 0) return only;

  const printed = printPath(catalog, path.database, path.name);
  const kinds = candidates.map(({ kind }) => `a ${inWords(kind)}`).join(' and ');
  if (only) throw invalid(`${printed} was ${kinds}. Say which kind to restore.`);
  if (kinds && command.kind) throw invalid(`${printed} was ${kinds}, not a ${inWords(command.kind)}.`);
  const names = ALL_KINDS.flatMap((kind) => [...objectsOf(was, kind).keys()]);
  throw didNotExist(command, printed, didYouMean(path.name, names));
}

function* ownersInAll(databases: Iterable<[string, DatabaseState]>): Generator<StatisticsTarget> {
  for (const [database, { tables }] of databases) {
    for (const [name, table] of tables) yield* ownersIn({ database, name }, table);
  }
}

function inWords(kind: ObjectKind): string {
  return kind.replace('-', ' ');
}

function didNotExist({ asOf, revision }: Restore, subject: string, suggestion = ''): AnnalogError {
  const when = asOf === undefined ? `at revision ${String(revision)}` : `as of ${new Date(asOf).toISOString()}`;
  const advice = suggestion || ' Its history shows when it did. To undo a drop, give a point just before it.';
  return new AnnalogError('not_found', `${subject} did not exist ${when}.${advice}`);
}

function parentIsGone(parent: string): AnnalogError {
  return new AnnalogError('not_found', `${parent} has been dropped. Restore all of it, or create it again first.`);
}
