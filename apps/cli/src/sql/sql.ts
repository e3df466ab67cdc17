import { type Connection, RemoteSession } from '#client';
import type { Problem, StatementResult } from '#domain';
import { positionAt, splitScript } from '#sql';
import { printJson, printResults, renderProblem, renderSummary } from './report.js';
import { readScript, type Script, type ScriptSource } from './script.js';
import { Shell } from './shell.js';
import { filled, readVariables, type VariableOptions } from './variables.js';

export interface SqlOptions extends VariableOptions {
  readonly json?: boolean;
  readonly message?: string;
  readonly continue?: boolean;
}

/** Returns whether every statement was accepted. */
export async function runSql(
  connection: Connection,
  sources: readonly ScriptSource[],
  options: SqlOptions,
): Promise<boolean> {
  const variables = await readVariables(options);
  if (sources.length === 0 && process.stdin.isTTY) {
    await new Shell(connection, await RemoteSession.open(connection), options, variables).run();
    return true;
  }
  // A file that cannot be read stops the run before anything has changed.
  const scripts = await Promise.all((sources.length > 0 ? sources : [{ file: '-' }]).map(readScript));
  const session = await RemoteSession.open(connection);
  try {
    const run = new Run(session, options);
    for (const script of scripts) if (run.goesOn) await run.execute(filled(script, variables));
    return run.finish();
  } finally {
    await session.close();
  }
}

/** The scripts of one command line, and what has come of them. */
class Run {
  private readonly results: StatementResult[] = [];
  private readonly errors: (Problem & { readonly file: string })[] = [];

  constructor(
    private readonly session: RemoteSession,
    private readonly options: SqlOptions,
  ) {}

  /** Even with `--continue` it stops when the server's stores are down, since every later statement would fail too. */
  get goesOn(): boolean {
    const last = this.errors.at(-1);
    return !last || (this.options.continue === true && last.code !== 'unavailable');
  }

  async execute(script: Script): Promise<void> {
    const { json, message } = this.options;
    for (const { start, end } of this.options.continue ? splitScript(script.text) : [{ start: 0, end: Infinity }]) {
      if (!this.goesOn) return;
      const { results, problem } = await this.session.run(script.text.slice(start, end), message);
      for (const result of results) this.results.push(result);
      if (!json) printResults(results);
      if (!problem) continue;
      const located = withinScript(problem, script, start);
      this.errors.push({ ...located, file: script.name });
      console.error(renderProblem(located, script));
    }
  }

  finish(): boolean {
    const { results, errors } = this;
    if (!this.options.continue) {
      if (this.options.json) printJson({ results, problem: errors[0] });
    } else {
      if (this.options.json) console.log(JSON.stringify({ results, errors }));
      console.error(renderSummary(results, errors.length));
    }
    return errors.length === 0;
  }
}

/** The server counts lines and columns in the part that it was sent. */
function withinScript(problem: Problem, script: Script, start: number): Problem {
  const origin = positionAt(script.text, start);
  const { line = 1, column = 1 } = problem;
  return { ...problem, line: origin.line + line - 1, column: line === 1 ? origin.column + column - 1 : column };
}
