import {
  AnnalogError,
  type CatalogCommand,
  hasCode,
  ifFound,
  keepsNoHistory,
  type ManagedStore,
  type ObjectPath,
  type Origin,
  quoteName,
  type WriteResult,
} from '#domain';
import { type AnalysedQuery, type DatabaseName, type ObjectName, printQualifiedName, type Query } from '#sql';
import type { Draft } from '../drafting/draft.js';
import { Lookup } from '../names/lookup.js';
import { analyseInSession } from '../names/query-environment.js';
import type { Session } from '../session.js';

export type Write = Promise<WriteResult>;

/** Carries one statement's writes to where they belong, recorded as caused by it. */
export class Writer {
  readonly lookup: Lookup;

  constructor(
    readonly session: Session,
    private readonly origin: Origin,
    private readonly script: string,
    readonly draft?: Draft,
    /** Views that earlier statements have found to work, and that nothing has changed since. */
    private readonly workingViews?: Set<string>,
  ) {
    this.lookup = new Lookup(session);
  }

  get store(): ManagedStore {
    const { store } = this.session.catalogs;
    this.draft?.admit(store, 'the catalog store');
    return store.journal?.by(this.origin) ?? store;
  }

  /** Commits to the catalog that a statement names, or to the temporary objects there if the statement says so. */
  async commit(target: DatabaseName & { readonly temporary?: boolean }, commands: readonly CatalogCommand[]): Write {
    const { catalogs } = this.session;
    const { catalog, database } = this.session.qualify(target);
    if (target.temporary) return this.commitTemporary(catalog, database, commands);
    const backend = await catalogs.resolve(catalog, 'write');
    if (!catalogs.skipping.has(catalog)) this.draft?.admit(backend.catalog, `catalog ${quoteName(catalog)}`);
    return backend.commit({ ...this.origin, catalog, commands }).catch(async (refusal: unknown) => {
      if (await catalogs.hasMovedIntoMemory(catalog, refusal)) return this.commit(target, commands);
      throw refusal;
    });
  }

  /** Writes to the log's stream for this name, whatever catalog has the name now. */
  async toLog(name: string, command: CatalogCommand): Write {
    const { catalogs } = this.session;
    const logged = (catalogs.logOf(name) ?? (await catalogs.logOfContents(name)))?.open(name).journal;
    if (!logged) throw keepsNoHistory(name);
    return logged.by(this.origin).commit([command]);
  }

  analyse(query: Query): Promise<AnalysedQuery> {
    return analyseInSession(query, this.script, this.lookup, this.workingViews ?? new Set());
  }

  pathOf(name: ObjectName): ObjectPath {
    return this.session.locate(name).path;
  }

  /** The full name, for a message. */
  print(name: ObjectName): string {
    const { catalog, path } = this.session.locate(name);
    return printQualifiedName(catalog, path);
  }

  private async commitTemporary(catalog: string, database: string, commands: readonly CatalogCommand[]): Write {
    try {
      return await (await this.session.temporary.open(catalog, database)).commit(commands);
    } catch (error) {
      if (!hasCode(error, 'not_found') && !hasCode(error, 'already_exists')) throw error;
      throw amongTemporary(error);
    }
  }
}

export function amongTemporary(error: AnnalogError): AnnalogError {
  return new AnnalogError(error.code, error.message.replace(/\.$/, ' among the temporary objects.'), error);
}

/** IF EXISTS on any object but a function also excuses a missing catalog. */
export async function excusing(ifExists: boolean, write: Write): Write {
  return ifExists ? ((await ifFound(write)) ?? {}) : write;
}
