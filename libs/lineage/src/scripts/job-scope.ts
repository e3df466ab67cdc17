import {
  AnnalogError,
  attempt,
  callingExpressionsOf,
  type CatalogBaseTable,
  type CatalogTable,
  type CatalogView,
  getQuery,
  type Kind,
  type ObjectPath,
  PLAIN_KINDS,
  type PlainKind,
  quoteName,
  resultTypeOf,
} from '#domain';
import {
  type Field,
  fieldOf,
  fieldsOfTable,
  hintedOptionsIn,
  labelsOf,
  objectName,
  type ObjectName,
  parseStoredQuery,
  type Query,
  type Relation,
  reviewQuery,
  type SourceTable,
  sqlAnalyser,
  UNSEEN_COLUMNS,
} from '#sql';
import { asRefusal } from './as-refusal.js';
import type { JobCatalogs, Sought } from './job-catalogs.js';
import {
  type Address,
  type Home,
  JobNames,
  type JobObjects,
  type JobRoutine,
  type JobTable,
  type StoredObjects,
} from './job-names.js';
import { reviewHints } from './review-hints.js';
import { Review } from './review.js';
import { withOrigins } from './source-fields.js';

/** The name that a column of a stored table had before the change. */
export type FormerName = (catalog: string, table: ObjectPath, column: string) => string;

/** Completes a name of one to three parts. */
type Qualifier = (parts: readonly string[]) => ObjectName;

const UNSEEN_COLUMN = { name: UNSEEN_COLUMNS.name, type: null };

export const UNSEEN_DEFINITION: CatalogTable = {
  kind: 'TABLE',
  columns: [UNSEEN_COLUMN],
  partitionKeys: [],
  options: {},
};

/** What stands in for an object that is missing or cannot be seen, so that the rest of a statement is checked. */
export const UNSEEN: JobObjects = {
  table: { fields: [UNSEEN_COLUMNS], definition: UNSEEN_DEFINITION },
  ...(Object.fromEntries(PLAIN_KINDS.map((kind) => [kind, routineOf({})])) as Record<PlainKind, JobRoutine>),
};

/** What it does not declare is unknown. */
export function routineOf({ result = null, outputs = [UNSEEN_COLUMN] }: Partial<JobRoutine>): JobRoutine {
  return { result, outputs };
}

/** Resolves the names and queries of one script, through the stored views that they lead to. */
export class JobScope {
  readonly names: JobNames;
  /** Whether the script has said so. */
  isBatch = false;
  isHive = false;
  /** By the statements so far. */
  columnUses = 0;
  /** Whether a statement has been left unresolved for that count. */
  isCutShort = false;
  private readonly tables = new Map<string, Sought<JobTable>>();
  private tablesVersion = 0;
  /** A trace ends at a stored table or view, so it does not look at what defines one. */
  isTracing = false;

  constructor(
    start: Home,
    readonly catalogs: JobCatalogs,
    private readonly formerName: FormerName = (_catalog, _table, column) => column,
  ) {
    const stored = async (kind: Kind, address: Address): Promise<Sought<JobObjects[Kind]>> => {
      if (kind === 'table') return this.storedTable(address);
      const { found, unseen } = await catalogs.ask(address.catalog, getQuery(kind, address.path));
      const gives = found && 'className' in found ? { result: resultTypeOf(found, sqlAnalyser) } : found;
      return { found: gives && routineOf(gives), unseen };
    };
    this.names = new JobNames(start, catalogs, stored as StoredObjects);
  }

  static forTracing(start: Home, catalogs: JobCatalogs): JobScope {
    const scope = new JobScope(start, catalogs);
    scope.isTracing = true;
    return scope;
  }

  /** Notes in the review what using this object brings with it. */
  async use<K extends Kind>(kind: K, name: ObjectName, review: Review, start = 0): Promise<JobObjects[K]> {
    const { found, problem } = await this.names.find(kind, name);
    if (problem) review.add(problem, start);
    if (problem && kind === 'table') review.missingTables++;
    if (found && 'review' in found && found.review)
      review.uses.set(this.names.print(name), { start, review: found.review });
    return found ?? UNSEEN[kind];
  }

  /** The columns of a query. All else that is found out goes into the review. */
  async query(query: Query, text: string, review: Review, qualify: Qualifier = objectName): Promise<Relation> {
    const locate = (parts: readonly string[]): { catalog: string; path: ObjectPath } => {
      const name = qualify(parts);
      const { catalog, database } = this.names.qualify(name);
      return { catalog, path: { database, name: name.name } };
    };
    const find = async (kind: PlainKind, parts: readonly string[]): Promise<JobRoutine & ReturnType<typeof locate>> => {
      const { found = UNSEEN[kind] } = await this.names.find(kind, qualify(parts));
      return { ...found, ...locate(parts) };
    };
    const sources = new Map<string, SourceTable | undefined>();
    const reviewed = await reviewQuery(query, text, {
      table: async (parts) => {
        const { found = UNSEEN.table } = await this.names.find('table', qualify(parts));
        const source = await this.sourceOf(qualify(parts), found);
        sources.set(JSON.stringify(parts), source);
        const fields = source ? withOrigins(found.fields, source) : found.fields;
        return { ...locate(parts), fields, rows: found.rows, isView: !found.definition };
      },
      function: (parts) => find('function', parts),
      model: (parts) => find('model', parts),
    }).catch(asRefusal);
    if (reviewed instanceof AnnalogError) {
      review.refuse(reviewed);
      for (const table of sources.values())
        if (table && (table.definition ?? table.isDeclared)) review.reads.push({ table, isPartial: true });
      return UNSEEN.table;
    }
    for (const { kind, name, start } of reviewed.uses) {
      await this.use(kind, qualify(name), review, start);
      const table = kind === 'table' && sources.get(JSON.stringify(name));
      if (table) review.reads.push({ table });
    }
    for (const { table, options } of this.isTracing && text.includes('/*+') ? hintedOptionsIn(query) : []) {
      const reached = table ? [sources.get(JSON.stringify(table))] : sources.values();
      for (const source of reached) if (source) reviewHints(source, options, review);
    }
    for (const origin of reviewed.used) review.used.push(origin);
    for (const refusal of reviewed.refusals) review.refuse(refusal);
    for (const pairing of reviewed.pairings) review.pairings.push(pairing);
    for (const reference of reviewed.references) review.references.push(reference);
    if (!this.isBatch) for (const need of reviewed.streamingNeeds) review.streamingNeeds.push(need);
    return { fields: reviewed.fields, rows: reviewed.rows };
  }

  /** The end of lineage that a table is under this name. A view that the script declares is none. */
  async sourceOf(name: ObjectName, table: JobTable): Promise<SourceTable | undefined> {
    const { stored, definition } = table;
    if (stored || !definition) return stored;
    const { name: local, catalog, path } = await this.names.addressOf(name);
    const known = definition === UNSEEN_DEFINITION ? undefined : definition;
    return { catalog: catalog.served ?? local, ...path, isDeclared: table !== UNSEEN.table, definition: known };
  }

  private async storedTable(address: Address): Promise<Sought<JobTable>> {
    if (this.tablesVersion !== this.names.version) this.tables.clear();
    this.tablesVersion = this.names.version;
    const key = JSON.stringify([address, this.isBatch]);
    const known = this.tables.get(key);
    if (known) return known;

    // A view that leads back to itself finds this.
    this.tables.set(key, { unseen: 'It uses itself.' });
    const { found, unseen } = await this.catalogs.ask(address.catalog, { type: 'GetTable', path: address.path });
    const sought = { found: found && (await this.reviewStored(found, address)), unseen };
    this.tables.set(key, sought);
    return sought;
  }

  private async reviewStored(definition: CatalogBaseTable, address: Address): Promise<JobTable> {
    const { path } = address;
    const catalog = address.catalog.served ?? address.name;
    const stored: SourceTable = { catalog, ...path, isDeclared: false, definition };
    // A view without dependencies was analysed elsewhere, perhaps in another dialect.
    const review = new Review(undefined, definition.kind === 'VIEW' && !definition.dependencies?.length);
    if (definition.kind === 'VIEW')
      return { fields: await this.viewFields(definition, address, review), stored, review };

    for (const expression of this.isTracing ? [] : callingExpressionsOf(definition)) {
      for (const { name } of sqlAnalyser.functionsCalledBy(expression)) {
        await this.use('function', qualifierIn(address)(name), review);
      }
    }
    const fields = fieldsOfTable(definition).map((field) => ({
      ...field,
      labels: [this.formerName(catalog, path, field.name)],
    }));
    return { fields, definition: { ...definition, kind: 'TABLE' }, stored, review };
  }

  /** Flink expands a view each time that it is read, and gives the query's columns the stored names by position. */
  private async viewFields(view: CatalogView, address: Address, review: Review): Promise<Field[]> {
    const places = view.columns.map(fieldOf);
    if (this.isTracing) return places;
    const query = attempt(() => parseStoredQuery(view.expandedQuery));
    if (query instanceof AnnalogError) {
      review.note('unseen', query.message);
      return places;
    }
    const { fields: values } = await this.query(query, view.expandedQuery, review, qualifierIn(address));
    return viewFieldsOf(address.path.name, places, values, review);
  }
}

/** A view's column stays the same value if only its name changes, or only what it is derived from. */
export function viewFieldsOf(
  view: string,
  places: readonly Field[],
  values: readonly Field[],
  review: Review,
): Field[] {
  review.pairings.push({ start: 0, target: quoteName(view), places, values });
  return places.map((field, index) => {
    const value = values.length === places.length ? values[index] : undefined;
    return { ...field, labels: [field.name, ...(value ? labelsOf(value).slice(-1) : [])] };
  });
}

/** A stored definition knows its catalog by the server's name, and its own database by none. */
export function qualifierIn({ name: local, catalog: { served }, path }: Address): Qualifier {
  return (parts) => {
    const { catalog = served, database, name } = objectName(parts);
    return { catalog: catalog === served ? local : catalog, database: database ?? path.database, name };
  };
}
