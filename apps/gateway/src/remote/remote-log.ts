import { type Connection, diffCall, remoteCommands, remoteQueries } from '#client';
import { type LogCommands, type LogQueries, type SyncStatus, type SyncStatuses, toAnswer } from '#domain';
import { DESCRIPTORS, DIRECTORY } from '#server';

/** The command role in another process. */
export function remoteLogCommands(connection: Connection): LogCommands {
  return {
    ...remoteCommands(connection),
    find: (catalog) => connection.call({ method: 'POST', path: DIRECTORY, body: { catalog } }),
  };
}

/** The query role in another process. */
export function remoteLogQueries(connection: Connection): LogQueries {
  const queries = remoteQueries(connection);
  return {
    ...queries,
    answer: async (catalog, query, options) => toAnswer(await queries.ask(catalog, query, options)),
    streamDiff: (catalog, request) =>
      Promise.resolve(connection.download(diffCall(catalog, request), 'application/json')),
    listDescriptors: (page, { asOf, revision, consistency }) =>
      connection.call({ path: DESCRIPTORS, query: { ...page, asOf, revision, consistency } }),
    find: (catalog, { asOf, revision, consistency }) =>
      connection.call({ path: DIRECTORY, query: { catalog, asOf, revision, consistency } }),
    impact(catalog, request, options = {}) {
      if (!request.isHosted) return queries.impact(catalog, request, options);
      const { subject, direction, column, withoutJobs } = request;
      const { asOf, revision, consistency } = options;
      const query = { catalog, kind: subject.kind, ...subject.path, direction, column, asOf, revision, consistency };
      return connection.call({
        path: `${DIRECTORY}/impact`,
        query: { ...query, jobs: withoutJobs ? 'none' : undefined },
      });
    },
    lineage(catalog, request, options = {}) {
      if (!request.isHosted) return queries.lineage(catalog, request, options);
      const { path, column, direction } = request;
      const { asOf, revision, consistency } = options;
      const query = { catalog, ...path, column, direction, asOf, revision, consistency };
      return connection.call({ path: `${DIRECTORY}/lineage`, query });
    },
  };
}

export function remoteSyncStatuses(connection: Connection): SyncStatuses {
  const send = (body: object): Promise<SyncStatus> =>
    connection.call({ method: 'POST', path: `${DIRECTORY}/sync-status`, body });
  return {
    read: (catalogId) => send({ catalogId }),
    async write(catalogId, status) {
      await send({ catalogId, status });
    },
  };
}
