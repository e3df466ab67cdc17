import {
  allPages,
  type Catalog,
  type CatalogCommand,
  type CatalogStore,
  CommandCatalog,
  type Commands,
  ifFound,
  type Journal,
  type LoggedCatalogs,
  type Origin,
  type PointInTime,
  type Queries,
  type WriteResult,
} from '#domain';

/** Whose writes these are, and which time the reads are of. */
interface Standpoint {
  readonly origin?: Origin;
  readonly time?: PointInTime;
}

/** The catalogs in the log, through one caller's `Commands` and `Queries`. Their secrets read as masked. */
export function loggedCatalogs(commands: Commands, queries: Queries): LoggedCatalogs {
  function send(catalog: string, command: CatalogCommand, { origin }: Standpoint): Promise<WriteResult> {
    return commands.commit({ ...origin, catalog, commands: [command] });
  }

  function journal<Self>(standpoint: Standpoint, open: (standpoint: Standpoint) => Self): Journal<Self> {
    return { at: (time) => open({ ...standpoint, time }), by: (origin) => open({ ...standpoint, origin }) };
  }

  function openCatalog(name: string, standpoint: Standpoint): Catalog {
    return new CommandCatalog(
      {
        send: (command) => send(name, command, standpoint),
        ask: (query, time) => queries.ask(name, query, time ?? standpoint.time),
      },
      journal(standpoint, (next) => openCatalog(name, next)),
    );
  }

  function openStore(standpoint: Standpoint): CatalogStore {
    const { time } = standpoint;
    return {
      journal: journal(standpoint, openStore),
      listCatalogs: async () => (await allPages((page) => queries.listCatalogs(page, time))).map(({ name }) => name),
      getCatalog: (name) => ifFound(queries.ask(name, { type: 'GetCatalog' }, time)),
      storeCatalog: (name, descriptor, ignoreIfExists) =>
        send(name, { type: 'CreateCatalog', descriptor, ignoreIfExists }, standpoint),
      alterCatalog: (name, alteration) => send(name, { type: 'AlterCatalog', alteration }, standpoint),
      removeCatalog: (name, ignoreIfNotExists) => send(name, { type: 'DropCatalog', ignoreIfNotExists }, standpoint),
    };
  }

  return {
    store: openStore({}),
    open: (name) => openCatalog(name, {}),
    history: (catalog, subject) => allPages((page) => queries.history(catalog, { subject, ...page })),
    async recall(catalog, origin) {
      if (!origin.idempotency) return undefined;
      const result = await commands.commit({ ...origin, catalog, commands: [] });
      return result.commit && result;
    },
  };
}
