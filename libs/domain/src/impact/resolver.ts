import { printPath } from '../diff/diff-item.js';
import { AnnalogError } from '../errors.js';
import type { ExpressionAnalyser, QueryScope } from '../expression-analyser.js';
import type { ObjectPath } from '../model/object-path.js';
import { type Column, type Dependency, queryOf } from '../model/table.js';
import { visibleText } from '../secrets/secret.js';
import { resultTypeOf } from '../writing/schema/schema-context.js';
import { type CatalogState, findFunction, findModel, findTable } from '../writing/state.js';
import { attempt, dependenciesOf, dependencyKey, type Home, inOrderOfUse, locate } from './dependencies.js';

const FINDERS = { table: findTable, function: findFunction, model: findModel };

export interface Resolution {
  /** What it uses directly. */
  readonly reads: readonly Dependency[];
  /** What the query gives in this state, if it can be analysed. */
  readonly columns?: readonly Column[];
  /** Why it does not resolve: the first of its faults. */
  readonly problem?: string;
  /** Its own and those of what it reads, each under a key that is the same in any state. */
  readonly faults: ReadonlyMap<string, string>;
}

/** Tells whether views and tables resolve in one state. What is in another catalog is taken on trust. */
export class Resolver {
  private readonly resolved = new Map<string, Resolution>();

  constructor(
    private readonly state: CatalogState,
    private readonly analyser: ExpressionAnalyser,
    /** Whether the caller may know what is in a database. */
    private readonly sees: (database: string) => boolean = () => true,
  ) {}

  /** A view, a materialized table, or a table, whose expressions may call functions. */
  object({ database, name }: ObjectPath): Resolution | undefined {
    const root: Dependency = { kind: 'table', catalog: this.state.name, database, name };
    const reads = new Map<string, Dependency[]>();
    const unresolvedReads = (user: Dependency): Dependency[] => {
      const table = findTable(this.state, user);
      if (!table || this.resolved.has(dependencyKey(user))) return [];
      const used = dependenciesOf(table.definition, user, this.analyser);
      reads.set(dependencyKey(user), used);
      return used.filter((read) => this.isOwnTable(read));
    };
    for (const user of inOrderOfUse([root], unresolvedReads, dependencyKey)) {
      const [table, used] = [findTable(this.state, user), reads.get(dependencyKey(user))];
      if (!table || !used) continue;
      const query = queryOf(table.definition);
      this.resolved.set(dependencyKey(user), this.resolve(table.id, used, query && visibleText(query), user));
    }
    return this.resolved.get(dependencyKey(root));
  }

  private resolve(id: string, reads: readonly Dependency[], query: string | undefined, home: Home): Resolution {
    const faults = new Map<string, string>();
    for (const read of reads.filter(({ catalog }) => catalog === this.state.name)) {
      const name = printPath(read.database, read.name);
      if (!FINDERS[read.kind](this.state, read)) {
        faults.set(`${id} ${dependencyKey(read)}`, `There is no ${read.kind} ${name}.`);
      }
      // A materialized table can still be read when its query fails.
      const kind = read.kind === 'table' ? findTable(this.state, read)?.definition.kind : undefined;
      if (kind !== 'VIEW' && kind !== 'TABLE') continue;
      const inherited = this.resolved.get(dependencyKey(read))?.faults.keys();
      if (!inherited) faults.set(`${id} cycle`, `It uses itself, through ${name}.`);
      for (const key of inherited ?? []) faults.set(key, `It reads ${name}, which does not resolve.`);
    }

    const derived =
      query === undefined ? undefined : attempt(() => this.analyser.parseQuery(query).derive(this.scope(home)));
    if (derived instanceof AnnalogError) faults.set(`${id} query`, derived.message);
    // A message may tell what exists there, with its columns and their types.
    if (reads.some(({ catalog, database }) => catalog === this.state.name && !this.sees(database))) {
      for (const key of faults.keys()) faults.set(key, 'It uses a database that you may not read, so no more is said.');
    }
    const columns = derived instanceof AnnalogError ? undefined : derived?.columns;
    return { reads, columns, problem: faults.values().next().value, faults };
  }

  /** What is missing is a fault already. Passing it over here lets the query's other faults show. */
  private scope(home: Home): QueryScope {
    const lookUp = <Found>(
      kind: Dependency['kind'],
      name: readonly string[],
      find: (state: CatalogState, path: ObjectPath) => Found,
    ): [Dependency, Found | undefined] => {
      const at = locate({ kind, name }, home);
      return [at, at.catalog === this.state.name ? find(this.state, at) : undefined];
    };
    return {
      table(name) {
        const [at, found] = lookUp('table', name, findTable);
        return { at, definition: found?.definition };
      },
      function: (name) => {
        const [at, found] = lookUp('function', name, findFunction);
        return found ? { at, result: resultTypeOf(found.definition, this.analyser) } : { result: null };
      },
      model(name) {
        const [at, found] = lookUp('model', name, findModel);
        return { at, outputs: found?.definition.outputs };
      },
    };
  }

  private isOwnTable({ kind, catalog }: Dependency): boolean {
    return kind === 'table' && catalog === this.state.name;
  }
}
