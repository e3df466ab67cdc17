import { expect } from 'vitest';
import { SecretPolicy } from '#domain';
import { type EnvironmentSettings, type ScriptError, TableEnvironment } from '#session';

export type Sql = ReturnType<typeof openSql>;

/** A session, with shorthands for what its last statement answered. */
export function openSql(settings: Partial<EnvironmentSettings> = {}) {
  const environment = new TableEnvironment({ policy: new SecretPolicy(), ...settings });
  const run = environment.executeScript.bind(environment);
  const last = async (script: string) => (await run(script)).at(-1)!;
  const rows = async (script: string) => (await last(script)).rows;
  return {
    run,
    last,
    rows,
    names: async (script: string) => (await rows(script)).map(([name]) => name),
    refusal: (script: string) =>
      run(script).then(
        () => expect.unreachable(script),
        (error: unknown) => error as ScriptError,
      ),
    /** The clause that reads the state after this script. */
    asOfEnd: async (script: string) => `FOR SYSTEM_TIME AS OF TIMESTAMP '${(await last(script)).commit!.timestamp}'`,
  };
}
