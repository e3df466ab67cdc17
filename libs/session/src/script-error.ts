import { AnnalogError, type Position, type StatementResult } from '#domain';
import { likelyCause } from '#sql';

/** The refusal that stopped a script, with the results of the statements before it. */
export class ScriptError extends AnnalogError {
  declare readonly position: Position;

  constructor(
    refusal: AnnalogError,
    position: Position,
    script: string,
    readonly results: readonly StatementResult[],
  ) {
    const { code, message, exception, columnName, cause } = refusal;
    super(code, message + likelyCause(script, refusal, position), { exception, columnName, cause, position });
  }
}
