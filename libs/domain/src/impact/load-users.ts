import { hasCode, ifFound } from '../errors.js';
import { catalogNotExist } from '../exceptions.js';
import type { ExpressionAnalyser } from '../expression-analyser.js';
import { ALL_KINDS, type Dependency, type ObjectRef, storedPath } from '../kinds.js';
import { isChangeList } from '../model/options.js';
import { type CatalogReader, EVERY_NAME } from '../reading/catalog-reader.js';
import { PartialState } from '../reading/partial-state.js';
import type { Queries } from '../reading/ports.js';
import { type Ask, QueryReader } from '../reading/query-reader.js';
import type { CatalogCommand } from '../writing/commands.js';
import { isDescribedChange } from '../writing/decide/described.js';
import { isOnObject, objectCommandOf } from '../writing/object-command.js';
import { type CatalogState, findTable } from '../writing/state.js';
import { dependenciesOf, dependencyKey } from './dependencies.js';
import { mentioning } from './mentions.js';

// What a change breaks is judged on states. Where those are not at hand, these load the parts that matter.

const LOOKUPS_AT_ONCE = 4;

/** Whether a command can break anything that uses its object. No query depends on options or comments. */
export function mayBreakUsers(command: CatalogCommand): boolean {
  if (!isOnObject(command))
    return ['DropDatabase', 'DropCatalog', 'RemoveDescriptor', 'Restore', 'Revert'].includes(command.type);
  if (command.type === 'AlterTable' && isChangeList(command.alteration))
    return !command.alteration.every(isDescribedChange);
  return objectCommandOf(command).verb !== 'Create';
}

/** These objects and, through any depth, all that they read. `statesOf` gives none for a catalog that is not to be read. */
export async function loadWithReads(
  roots: readonly Dependency[],
  statesOf: (catalog: string) => readonly PartialState[],
  analyser: ExpressionAnalyser,
): Promise<void> {
  const queue = new Map(roots.map((at) => [dependencyKey(at), at]));
  const seen = new Set<string>();
  // The workers share one iterator, which also gives what is added meanwhile.
  const work = async (next: IterableIterator<Dependency>): Promise<void> => {
    for (const at of next) {
      queue.delete(dependencyKey(at));
      seen.add(dependencyKey(at));
      for (const partial of statesOf(at.catalog)) {
        await partial.object(at.kind, at);
        const table = at.kind === 'table' ? findTable(partial.state, at) : undefined;
        const reads = table ? dependenciesOf(table.definition, at, analyser) : [];
        for (const read of reads) if (!seen.has(dependencyKey(read))) queue.set(dependencyKey(read), read);
      }
    }
  };
  while (queue.size > 0) {
    const next = queue.values();
    await Promise.all(Array.from({ length: LOOKUPS_AT_ONCE }, () => work(next)));
  }
}

/**
 * For a catalog that has no index of who uses what: all of its queries, with what they read. Returns the objects
 * that the commands are about, and those that use them.
 */
export async function loadUsers(
  commands: readonly CatalogCommand[],
  partial: PartialState,
  analyser: ExpressionAnalyser,
): Promise<ObjectRef[]> {
  const subjects: ObjectRef[] = [];
  for (const command of commands.filter(mayBreakUsers)) subjects.push(...(await subjectsOf(command, partial)));
  return loadUsersOf(subjects, partial, analyser);
}

export async function loadUsersOf(
  subjects: readonly ObjectRef[],
  partial: PartialState,
  analyser: ExpressionAnalyser,
): Promise<ObjectRef[]> {
  if (subjects.length === 0) return [];

  const candidates: Dependency[] = [];
  for (const { name: database } of await partial.databases(EVERY_NAME)) {
    // A plain table uses only functions, in its computed columns.
    const callsOne = subjects.some((subject) => subject.kind === 'function' && subject.database === database);
    for (const tableKind of callsOne ? [undefined] : (['VIEW', 'MATERIALIZED_TABLE'] as const)) {
      for (const { name } of await partial.objects('table', database, EVERY_NAME, tableKind)) {
        candidates.push({ kind: 'table', catalog: partial.name, database, name });
      }
    }
  }
  await loadWithReads(candidates, (catalog) => (catalog === partial.name ? [partial] : []), analyser);

  const found = new Map(subjects.map((subject) => [JSON.stringify(subject), subject]));
  for (const used of found.values()) {
    for (const path of mentioning(partial.state, used)) {
      const user = { kind: 'table', ...path } as const;
      found.set(JSON.stringify(user), user);
    }
  }
  return [...found.values()];
}

/** The parts of other catalogs that use these objects of one catalog, through any depth, as far as `queries` shows them. */
export async function loadElsewhere(
  catalog: string,
  used: readonly ObjectRef[],
  queries: Pick<Queries, 'ask' | 'impact'>,
  analyser: ExpressionAnalyser,
): Promise<CatalogState[]> {
  const users: Dependency[] = [];
  for (const { kind, database, name } of used) {
    const subject = { kind, path: { database, name } };
    const impact = await ifFound(queries.impact(catalog, { subject, direction: 'dependents', withoutJobs: true }));
    for (const user of impact?.items ?? [])
      if (user.kind !== 'job' && user.catalog !== catalog) users.push({ ...user, kind: 'table' });
  }
  // A catalog with no user in it is taken on trust, and so is what the caller may not read.
  const ask =
    (name: string): Ask =>
    (query) =>
      queries.ask(name, query).catch((error: unknown) => {
        throw hasCode(error, 'forbidden') ? catalogNotExist(name) : error;
      });
  const names = new Set(users.map((user) => user.catalog));
  const partials = Array.from(names, (name) => new PartialState(new QueryReader(name, ask(name))));
  await loadWithReads(users, (name) => partials.filter((partial) => partial.name === name), analyser);
  return partials.map(({ state }) => state);
}

async function subjectsOf(command: CatalogCommand, partial: PartialState): Promise<ObjectRef[]> {
  if (isOnObject(command)) {
    const { kind, path } = objectCommandOf(command);
    return (await partial.object(kind, path)) ? [{ kind, ...storedPath(kind, path) }] : [];
  }
  return command.type === 'DropDatabase' ? listContents(partial, command.name) : [];
}

export async function listContents(reader: CatalogReader, database: string): Promise<ObjectRef[]> {
  const refs: ObjectRef[] = [];
  for (const kind of ALL_KINDS) {
    for (const { name } of await reader.objects(kind, database, EVERY_NAME)) refs.push({ kind, database, name });
  }
  return refs;
}
