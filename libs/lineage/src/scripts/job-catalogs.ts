import {
  type AnswerTo,
  type CatalogDescriptor,
  type CatalogQuery,
  type CatalogState,
  catalogTypeOf,
  contentsOf,
  DEFAULT_CATALOG,
  DEFAULT_DATABASE,
  defaultDatabaseOf,
  HIVE_CATALOG_TYPE,
  IN_MEMORY_CATALOG_TYPE,
  LOG_CATALOG_TYPE,
  needOfQuery,
  type ObjectPath,
  type Queries,
  quoteName,
  quoteString,
  type Rights,
} from '#domain';
import { isTemplated, mayMean } from '#sql';
import { asRefusal } from './as-refusal.js';
import type { Problem } from './review.js';

/** A catalog as a script knows it. One that is neither served nor unseen is in the job's memory, and starts empty. */
export interface JobCatalog {
  readonly defaultDatabase: string;
  /** Its name on the server. */
  readonly served?: string;
  readonly hasLowerCaseNames?: boolean;
  /** Why Annalog cannot look into it. */
  readonly unseen?: string;
  /** A placeholder names it, and one of its values would name the planned catalog. */
  readonly mayBePlanned?: boolean;
}

export const NO_VALUE = 'A placeholder in the name has no value.';

/** The problem of a place that Annalog cannot look into, for the reason `unseen`. */
export function cannotSee(unseen: string, message = unseen): Problem {
  return { severity: 'unseen', reason: unseen === NO_VALUE ? 'placeholder' : 'unseen', message };
}

/** With neither of these, the thing does not exist. */
export interface Sought<Found> {
  readonly found?: Found;
  readonly unseen?: string;
}

/** The server's catalogs, at one point in time. */
export type Catalogs = Pick<Queries, 'ask'>;

/** What the names of catalogs mean to one script. Only the server's are opened: any other address is the job's business. */
export class JobCatalogs {
  /** Whether the script has looked into the catalog that is planned. */
  readsPlanned = false;
  readonly planned?: string;
  private readonly known = new Map<string, JobCatalog>();

  constructor(
    private readonly server: Catalogs,
    /** The catalog that a change is planned for. */
    private readonly live?: CatalogState,
    private readonly rights?: Rights,
  ) {
    this.planned = live?.name;
    // Each of Flink's sessions has a `default_catalog` of its own. A plan for the server's means that jobs use that.
    if (live && live.name !== DEFAULT_CATALOG) this.known.set(DEFAULT_CATALOG, { defaultDatabase: DEFAULT_DATABASE });
  }

  async get(name: string): Promise<JobCatalog> {
    const catalog = this.known.get(name) ?? (await this.stored(name));
    this.known.set(name, catalog);
    return catalog;
  }

  /** A table's name as a script's trace has it. */
  async spelt<Table extends ObjectPath & { readonly catalog: string }>(table: Table): Promise<Table> {
    const { hasLowerCaseNames } = await this.get(table.catalog);
    return hasLowerCaseNames
      ? { ...table, database: table.database.toLowerCase(), name: table.name.toLowerCase() }
      : table;
  }

  async create(name: string, descriptor: CatalogDescriptor, ifNotExists: boolean): Promise<JobCatalog> {
    const existing = ifNotExists ? await this.get(name) : undefined;
    const catalog = existing && !existing.unseen ? existing : await this.described(name, descriptor);
    this.known.set(name, catalog);
    return catalog;
  }

  /** Whether a catalog is one that each of Flink's sessions has for itself, so that the server's only fills its gaps. */
  isSessions(name: string): boolean {
    return name === DEFAULT_CATALOG && this.planned !== DEFAULT_CATALOG;
  }

  drop(name: string): void {
    this.known.set(name, { defaultDatabase: DEFAULT_DATABASE, unseen: `The script has dropped ${quoteName(name)}.` });
  }

  async ask<Q extends CatalogQuery>({ served, unseen }: JobCatalog, query: Q): Promise<Sought<AnswerTo<Q['type']>>> {
    if (served === undefined) return { unseen };
    if (served === this.planned) this.readsPlanned = true;
    return this.askServer(served, query);
  }

  /** The live objects that a path with placeholders may mean. */
  matching(catalog: JobCatalog, kind: string, written: ObjectPath): ObjectPath[] {
    const { live } = this;
    if (!live || (!catalog.mayBePlanned && catalog.served !== live.name)) return [];
    const name = kind === 'function' ? written.name.toLowerCase() : written.name;
    return [...live.databases.keys()]
      .filter((database) => mayMean(written.database, database))
      .flatMap((database) => [...contentsOf(live, database)])
      .filter((object) => object.kind === kind && mayMean(name, object.name))
      .map((object) => ({ database: object.database, name: object.name }));
  }

  private templated(name: string, database?: string): JobCatalog {
    const defaultDatabase = database ?? defaultDatabaseOf(this.live?.catalog?.definition ?? { options: {} });
    return {
      defaultDatabase,
      unseen: NO_VALUE,
      mayBePlanned: this.planned !== undefined && mayMean(name, this.planned),
    };
  }

  private async stored(name: string): Promise<JobCatalog> {
    if (isTemplated(name)) return this.templated(name);
    const { found, unseen } = await this.askServer(name, { type: 'GetCatalog' });
    if (found) return this.described(name, found);
    if (name === DEFAULT_CATALOG && !this.live) return { defaultDatabase: DEFAULT_DATABASE };
    return { defaultDatabase: defaultDatabaseOf({ options: {} }), unseen };
  }

  private async described(name: string, descriptor: CatalogDescriptor): Promise<JobCatalog> {
    const { options } = descriptor;
    const type = catalogTypeOf(descriptor) ?? '';
    const defaultDatabase = defaultDatabaseOf(descriptor);
    if (type === IN_MEMORY_CATALOG_TYPE) return { defaultDatabase };
    if (type === LOG_CATALOG_TYPE && options['as-of'] !== undefined) {
      return {
        defaultDatabase,
        unseen: `Catalog ${quoteName(name)} is pinned to the past, which a plan does not read.`,
      };
    }

    const served = (type === LOG_CATALOG_TYPE ? options.catalog : undefined) ?? name;
    if (type === LOG_CATALOG_TYPE && isTemplated(served)) return this.templated(served, options['default-database']);
    const { found } = await this.askServer(served, { type: 'GetCatalog' });
    if (!found || catalogTypeOf(found) !== type) {
      const unseen = `The server has no catalog ${quoteName(served)} of type ${quoteString(type)} to look into.`;
      return { defaultDatabase, unseen };
    }
    return {
      served,
      defaultDatabase: options['default-database'] ?? defaultDatabaseOf(found),
      hasLowerCaseNames: type === HIVE_CATALOG_TYPE || options['lower-case-names']?.toLowerCase() === 'true',
    };
  }

  private async askServer<Q extends CatalogQuery>(catalog: string, query: Q): Promise<Sought<AnswerTo<Q['type']>>> {
    try {
      // The planned catalog is a copy, which simply lacks what the caller may not read.
      this.rights?.require(needOfQuery(catalog, query), 'To look there');
      return { found: await this.server.ask(catalog, query) };
    } catch (error) {
      const { code, exception, message } = asRefusal(error);
      if (exception === 'CatalogNotExistException') {
        return { unseen: `The server has no catalog ${quoteName(catalog)} to look into.` };
      }
      return code === 'not_found' ? {} : { unseen: message };
    }
  }
}
