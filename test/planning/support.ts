import { Connection, RemoteAccess, remoteCommands, bulkQueries } from '#client';
import { type LogPorts, Rights, SecretPolicy } from '#domain';
import { type ApplyOptions, applyPlan, exportCatalog, makePlan, type PlanRequest } from '#planning';

export const policy = new SecretPolicy();
export const ANYTHING = { allowDrop: true, allowBreaking: true };

type Texts = Record<string, string>;
export const filesOf = (texts: Texts) => Object.entries(texts).map(([name, text]) => ({ name, text }));

/** Export, plan and apply in this process, against a server. */
export function plannerOf(url: string, token?: string) {
  const connection = new Connection({ url, token });
  const log: LogPorts = { commands: remoteCommands(connection), queries: bulkQueries(connection) };
  const rights = async () => new Rights((await new RemoteAccess(connection).whoami()).rights);
  const plan = async (catalog: string, files: Texts, rest: Partial<PlanRequest> = {}) =>
    makePlan(log, { catalog, files: filesOf(files), policy, rights: await rights(), ...rest });
  return {
    log,
    plan,
    apply: async (catalog: string, files: Texts, options: ApplyOptions = {}) =>
      applyPlan(log.commands, await plan(catalog, files), options),
    changes: async (...request: Parameters<typeof plan>) =>
      (await plan(...request)).report.changes.map(({ change, kind, path }) => `${change} ${kind} ${path}`),
    async exported(catalog: string, revision?: number): Promise<Texts> {
      const { files } = await exportCatalog(log.queries, { catalog, policy, time: { revision } });
      return Object.fromEntries(files.map(({ name, text }) => [name, text]));
    },
  };
}

export type Planner = ReturnType<typeof plannerOf>;
