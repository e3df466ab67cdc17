import { SecretPolicy } from '#domain';
import { type EnvironmentSettings, ScriptError, TableEnvironment } from '#session';
import { MemoryLog } from './memory-log.js';
import { type OpenSession, replayFlinkAnswers } from './replay.js';

function sessions(settings: () => Partial<EnvironmentSettings>): OpenSession {
  return () => {
    const environment = new TableEnvironment({ policy: new SecretPolicy(), ...settings() });
    return Promise.resolve(async (sql) => {
      try {
        return (await environment.executeScript(sql)).at(-1)!;
      } catch (error) {
        if (error instanceof ScriptError) return { code: error.code };
        throw error;
      }
    });
  };
}

replayFlinkAnswers(
  'a session in memory',
  sessions(() => ({})),
);

replayFlinkAnswers(
  'a session on a log',
  sessions(() => ({ logged: new MemoryLog().catalogs })),
);

replayFlinkAnswers(
  'a session on a log, with a default catalog of its own',
  sessions(() => ({ logged: new MemoryLog({ withDefaultCatalog: false }).catalogs, inMemoryDefaultCatalog: true })),
);
