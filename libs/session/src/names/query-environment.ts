import {
  AnnalogError,
  type CatalogView,
  type Dependency,
  ifFound,
  invalid,
  type Kind,
  quoteName,
  resultTypeOf,
} from '#domain';
import {
  type AnalysedQuery,
  analyseQuery,
  fieldsOfTable,
  type ObjectName,
  objectName,
  parseStoredQuery,
  printQualifiedName,
  type Query,
  type QueryEnvironment,
  sqlAnalyser,
} from '#sql';
import { shareEventLoop } from '../share-event-loop.js';
import type { Lookup } from './lookup.js';
import { type Sought, soughtIn, withSuggestion } from './suggestions.js';

type Answer<Method extends keyof QueryEnvironment> = ReturnType<QueryEnvironment[Method]>;

/**
 * Analyses a query of this script, with its names meaning what they do in the session. `workingViews` are the full names
 * of those that need no check, and gains those that pass theirs.
 */
export async function analyseInSession(
  query: Query,
  script: string,
  lookup: Lookup,
  workingViews: Set<string>,
): Promise<AnalysedQuery> {
  const environment = new SessionQueryEnvironment(lookup, workingViews);
  try {
    const analysed = await analyseQuery(query, script, environment);
    await environment.checkViews(analysed.dependencies);
    return analysed;
  } catch (error) {
    if (!(error instanceof AnnalogError)) throw error;
    const missed = environment.misses.find(({ object }) => object && error.message.includes(quoteName(object.name)));
    throw missed ? await withSuggestion(error, missed, lookup) : error;
  }
}

class SessionQueryEnvironment implements QueryEnvironment {
  readonly misses: Sought[] = [];
  /** Those that were looked up, by their full names. */
  private readonly views = new Map<string, CatalogView>();

  constructor(
    private readonly lookup: Lookup,
    private readonly workingViews: Set<string>,
  ) {}

  async table(name: readonly string[]): Answer<'table'> {
    const found = await this.find('table', name, (object) => this.lookup.table(object));
    if (!found) return undefined;
    const { catalog, path, definition } = found;
    if (definition.kind === 'VIEW') this.views.set(printQualifiedName(catalog, path), definition);
    return { catalog, path, isView: definition.kind === 'VIEW', fields: fieldsOfTable(definition) };
  }

  async function(name: readonly string[]): Answer<'function'> {
    const found = await this.find('function', name, (object) => this.lookup.function(object));
    if (!found) return undefined;
    const result = resultTypeOf(found.definition, sqlAnalyser);
    return found.system ? { result } : { catalog: found.catalog, path: found.path, result };
  }

  async model(name: readonly string[]): Answer<'model'> {
    const found = await this.find('model', name, (object) => this.lookup.object('model', object));
    return found && { catalog: found.catalog, path: found.path, outputs: found.definition.outputs };
  }

  async tableNamesNear(name: readonly string[]): Answer<'tableNamesNear'> {
    return (await ifFound(this.lookup.tableNamesNear(objectName(name)))) ?? [];
  }

  /**
   * Flink expands each view that a query uses, so it refuses one whose tables have changed too much.
   * A view without dependencies was analysed elsewhere, perhaps in another dialect, and is taken on trust.
   */
  async checkViews(used: readonly Dependency[], enclosing: readonly string[] = []): Promise<void> {
    for (const dependency of used.filter(({ kind }) => kind === 'table')) {
      const name = printQualifiedName(dependency.catalog, dependency);
      if (enclosing.includes(name)) throw invalid(`View ${name} uses itself.`);
      const view = this.views.get(name);
      if (!view?.dependencies?.length || this.workingViews.has(name)) continue;
      const { dependencies } = await this.reanalyse(name, view.expandedQuery);
      await this.checkViews(dependencies, [...enclosing, name]);
      this.workingViews.add(name);
    }
  }

  private async find<Found>(
    kind: Kind,
    parts: readonly string[],
    get: (name: ObjectName) => Promise<Found>,
  ): Promise<Found | undefined> {
    await shareEventLoop();
    const name = objectName(parts);
    const found = await ifFound(get(name));
    // A table's name of one part may be that of a WITH clause, and the analyser suggests for those itself.
    if (!found && (kind !== 'table' || parts.length > 1)) this.misses.push(soughtIn(kind, name));
    return found;
  }

  private async reanalyse(name: string, query: string): Promise<AnalysedQuery> {
    try {
      return await analyseQuery(parseStoredQuery(query), query, this);
    } catch (error) {
      // A position tells that the fault is in the view's own text, which is not in the script.
      if (!(error instanceof AnnalogError) || !error.position) throw error;
      throw new AnnalogError(error.code, `View ${name} no longer works. ${error.message}`);
    }
  }
}
