import type { CatalogDiff, DiffRequest, HistorySubject, PageRequest, Queries, ReadOptions } from '#domain';
import type { Call, Connection } from './connection.js';
import { type Address, type Route, ROUTES } from './routes.js';

export function remoteQueries(connection: Connection): Queries {
  function get<T>({ path, query }: Route<T>, page: PageRequest, options: ReadOptions = {}): Promise<T> {
    const { asOf, revision, consistency, secrets } = options;
    const { pageSize, pageToken } = page;
    return connection.call({ path, query: { ...query, asOf, revision, consistency, secrets, pageSize, pageToken } });
  }

  return {
    listCatalogs: (page, options) => get(ROUTES.catalogs, page, options),
    ask: async (catalog, query, options) => get(ROUTES.ask(catalog, query), query as PageRequest, options),
    async history(catalog, request, options) {
      const query = { id: request.id, include: request.include?.join() || undefined, order: request.order };
      return get({ ...ROUTES.history(addressOf(catalog, request.subject)), query }, request, options);
    },
    diff: async (catalog, request) => get(diffCall(catalog, request), {}),
    impact: async (catalog, { subject, direction, column }, options) =>
      get({ ...ROUTES.impact(addressOf(catalog, subject), direction), query: { column } }, {}, options),
    async lineage(catalog, { path, column, direction }, { asOf, revision, consistency } = {}) {
      const route = { ...ROUTES.lineage({ kind: 'table', catalog, ...path }), query: { column, direction } };
      return get(route, {}, { asOf, revision, consistency });
    },
  };
}

function addressOf(catalog: string, subject: HistorySubject): Address {
  const { kind } = subject;
  if (kind === 'catalog') return { kind, catalog };
  return kind === 'database' ? { kind, catalog, database: subject.name } : { kind, catalog, ...subject.path };
}

export function diffCall(catalog: string, { subject, from, to }: DiffRequest): Call<CatalogDiff> {
  const query = { from: from.asOf, fromRevision: from.revision, to: to?.asOf, toRevision: to?.revision };
  return { ...ROUTES.diff(addressOf(catalog, subject)), query };
}
