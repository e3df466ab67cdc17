import {
  ALL_KINDS,
  type AnswerTo,
  type CatalogCloudEvent,
  type CatalogCommit,
  type CatalogDiff,
  type CatalogQuery,
  checkStorable,
  type ColumnBlame,
  type ColumnDependents,
  type CommitSummary,
  type DescribedJob,
  type GraphRequest,
  type DroppedObject,
  type HistoryEntry,
  type Impact,
  type ImpactRequest,
  type Kind,
  kindOfQuery,
  KINDS,
  type Lifetime,
  type Lineage,
  type LineageGraph,
  type Listed,
  type ListedJob,
  type ListenerStatus,
  LISTS_BY_KIND,
  type NarrowedPage,
  type ObjectQuery,
  type OperatorKeys,
  type Page,
  partitionName,
  type SearchHit,
  type Self,
  type StatisticsOwner,
} from '#domain';

export type QueryParameters = Readonly<Record<string, string | number | undefined>>;

/** Where the API serves an `Answer`. */
export interface Route<Answer = unknown> {
  readonly path: string;
  readonly query?: QueryParameters;
  /** Never set. It only carries the type. */
  readonly answer?: Answer;
}

/** A catalog, with `database` a database, and with `name` too an object of some kind. Views are tables here. */
export interface Address {
  readonly kind: 'catalog' | 'database' | Kind;
  readonly catalog: string;
  readonly database?: string;
  readonly name?: string;
}

/** A tagged template that percent-encodes the names in a route. */
export function route(parts: TemplateStringsArray, ...names: string[]): string {
  checkStorable(names, 'a name');
  return String.raw(parts, ...names.map((name) => encodeURIComponent(name)));
}

export function pathTo({ kind, catalog, database = '', name = '' }: Address): string {
  if (kind === 'catalog') return route`/v1/catalogs/${catalog}`;
  if (kind === 'database') return route`/v1/catalogs/${catalog}/databases/${database}`;
  return route`/v1/catalogs/${catalog}/databases/${database}/${KINDS[kind].plural}/${name}`;
}

const PLURALS = ALL_KINDS.map((kind) => KINDS[kind].plural).join('|');
const LIST_OF_NAMES = new RegExp(`^/v1/catalogs(/[^/]+/databases(/[^/]+/(${PLURALS}))?)?$`);

/** Whether a path lists catalogs, databases or objects. */
export function listsNames(path: string): boolean {
  return LIST_OF_NAMES.test(path);
}

/** The reading routes, each with the type of its answer. */
export const ROUTES = {
  whoami: { path: '/v1/whoami' } as Route<Self>,
  secretPolicy: { path: '/v1/secret-policy' } as Route<OperatorKeys>,
  catalogs: { path: '/v1/catalogs' } as Route<Page<Listed>>,
  search: { path: '/v1/search' } as Route<Page<SearchHit>>,
  listeners: { path: '/v1/listeners' } as Route<{ readonly items: readonly ListenerStatus[] }>,
  activity: { path: '/v1/commits' } as Route<Page<CatalogCommit>>,
  dropped: { path: '/v1/dropped' } as Route<Page<DroppedObject>>,
  commits: (catalog: string): Route<Page<CommitSummary>> => ({ path: route`/v1/catalogs/${catalog}/commits` }),
  events: (catalog: string): Route<Page<CatalogCloudEvent>> => ({ path: route`/v1/catalogs/${catalog}/events` }),
  definition: (of: Address): Route<AnswerTo<ObjectQuery['type']>> => ({ path: pathTo(of) }),
  ddl: (of: Address): Route<{ readonly sql: string }> => ({ path: `${pathTo(of)}/ddl` }),
  blame: (of: Address): Route<{ readonly items: readonly ColumnBlame[] }> => ({ path: `${pathTo(of)}/blame` }),
  history: (of: Address): Route<Page<HistoryEntry>> => ({ path: `${pathTo(of)}/history` }),
  lifetime: (of: Address): Route<Lifetime> => ({ path: `${pathTo(of)}/lifetime` }),
  diff: (of: Address): Route<CatalogDiff> => ({ path: `${pathTo(of)}/diff` }),
  impact: (of: Address, direction: ImpactRequest['direction']): Route<Impact> => ({
    path: `${pathTo(of)}/${direction}`,
  }),
  lineage: (of: Address): Route<Lineage> => ({ path: `${pathTo(of)}/lineage` }),
  graph: (query: GraphRequest): Route<LineageGraph> => ({ path: '/v1/lineage/graph', query: { ...query } }),
  columnDependents: ({ catalog, database, name }: Address): Route<ColumnDependents> => ({
    path: '/v1/lineage/columns',
    query: { catalog, database, table: name },
  }),
  jobs: { path: '/v1/jobs' } as Route<NarrowedPage<ListedJob>>,
  job: (name: string): Route<DescribedJob> => ({ path: route`/v1/jobs/${name}` }),
  ask<Q extends CatalogQuery>(catalog: string, query: Q): Route<AnswerTo<Q['type']>> {
    const path = route`/v1/catalogs/${catalog}` + pathInCatalog(query);
    const asked: CatalogQuery = query;
    if (asked.type !== 'ListPartitions') return { path };
    return { path, query: { spec: asked.spec && partitionName(asked.spec), filter: asked.filter } };
  },
};

function pathInCatalog(query: CatalogQuery): string {
  switch (query.type) {
    case 'GetCatalog':
      return '';
    case 'GetDescriptor':
      return '/descriptor';
    case 'GetDefaultDatabase':
      return '/default-database';
    case 'GetRevision':
      return '/revision';
    case 'ListDatabases':
      return '/databases';
    case 'GetDatabase':
      return route`/databases/${query.name}`;
    case 'ListPartitions':
      return `${ownerPath({ path: query.path })}/partitions`;
    case 'GetPartition':
      return ownerPath(query);
    case 'GetStatistics':
      return `${ownerPath(query)}/statistics`;
    case 'GetColumnStatistics':
      return `${ownerPath(query)}/column-statistics`;
    default: {
      const list = 'kind' in query && query.kind ? LISTS_BY_KIND[query.kind] : KINDS[kindOfQuery(query)].plural;
      return 'path' in query
        ? route`/databases/${query.path.database}/${list}/${query.path.name}`
        : route`/databases/${query.database}/${list}`;
    }
  }
}

function ownerPath({ path, spec }: StatisticsOwner): string {
  const table = route`/databases/${path.database}/tables/${path.name}`;
  return spec ? table + route`/partitions/${partitionName(spec) ?? ''}` : table;
}
