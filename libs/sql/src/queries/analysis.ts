import { AnnalogError, type Dependency, didYouMean, type ErrorCode, type ObjectPath } from '#domain';
import { printDottedName } from '../expressions/print-expression.js';
import { Rewrites } from '../expressions/rewrites.js';
import { positionAt } from '../lexing/position.js';
import type { FoundFunction, FoundModel, FoundTable } from './environment.js';
import type { NamedObjects } from './named-objects.js';
import type { Located } from './query.js';

/** A name as written, and where. */
interface Named extends Partial<Located> {
  readonly name: readonly string[];
}

/** Its message still lacks a suggestion, since only the environment knows the other tables. */
export class MissingTable extends AnnalogError {
  constructor(
    readonly table: readonly string[],
    readonly commonTables: readonly string[],
    { code, message, position }: AnnalogError,
  ) {
    super(code, message, { position });
  }
}

/** What the parts of one query's analysis share: the objects that it names, and all that is found out on the way. */
export class Analysis {
  /** These turn the query into its expanded form. */
  readonly rewrites = new Rewrites();
  private readonly used = new Map<string, Dependency>();
  private unnamedSources = 0;

  constructor(
    private readonly script: string,
    private readonly objects: NamedObjects,
  ) {}

  get dependencies(): Dependency[] {
    return [...this.used.values()];
  }

  table({ name, start }: Named, commonTables: () => string[]): FoundTable {
    const table = this.objects.table.get(name);
    if (table) return this.use('table', table);
    const missing = this.error('not_found', `Table (or view) ${printDottedName(name)} does not exist.`, { start });
    throw new MissingTable(name, commonTables(), missing);
  }

  function({ name }: Named): FoundFunction | undefined {
    const found = this.objects.function.get(name);
    return found && this.use('function', found);
  }

  model({ name, start }: Named): FoundModel {
    const model = this.objects.model.get(name);
    if (model) return this.use('model', model);
    throw this.error('not_found', `Model ${printDottedName(name)} does not exist.`, { start });
  }

  nextSourceName(): string {
    return `EXPR$${this.unnamedSources++}`;
  }

  invalid(message: string, at: Partial<Located>): AnnalogError {
    return this.error('invalid', message, at);
  }

  /** A name that is none of the `candidates`. */
  unknown(what: string, name: string, candidates: Iterable<string>, at: Partial<Located>): AnnalogError {
    return this.error(
      'not_found',
      `There is no ${what} ${printDottedName([name])}.${didYouMean(name, candidates)}`,
      at,
    );
  }

  /** Runs a check that knows nothing of the text. A refusal that has no position yet gets this one. */
  pointingAt<T>(at: Partial<Located>, check: () => T): T {
    try {
      return check();
    } catch (error) {
      const lacksPosition = error instanceof AnnalogError && !error.position && at.start !== undefined;
      throw lacksPosition ? this.error(error.code, error.message, at) : error;
    }
  }

  private error(code: ErrorCode, message: string, { start }: Partial<Located>): AnnalogError {
    return new AnnalogError(code, message, { position: start === undefined ? start : positionAt(this.script, start) });
  }

  private use<Found extends { catalog?: string; path?: ObjectPath }>(kind: Dependency['kind'], found: Found): Found {
    const { catalog, path } = found;
    if (catalog === undefined || !path) return found;
    const dependency = { kind, catalog, database: path.database, name: path.name };
    this.used.set(JSON.stringify(dependency), dependency);
    return found;
  }
}

/** The three parts of an object's name, or the name as `written` if the object is in no catalog. */
export function fullNameOf(
  { catalog, path }: { catalog?: string; path?: ObjectPath },
  written: readonly string[],
): readonly string[] {
  return catalog === undefined || !path ? written : [catalog, path.database, written.at(-1) ?? path.name];
}
