import { type Connection, RemoteSession } from '#client';
import type { StatementResult } from '#domain';
import { printJson, printResults, renderProblem } from './report.js';
import { readScript, type Script, type ScriptSource } from './script.js';
import { Shell } from './shell.js';

export interface SqlOptions {
  readonly json?: boolean;
  readonly message?: string;
}

/** Returns whether every statement was accepted. */
export async function runSql(
  connection: Connection,
  sources: readonly ScriptSource[],
  options: SqlOptions,
): Promise<boolean> {
  if (sources.length === 0 && process.stdin.isTTY) {
    await new Shell(connection, await RemoteSession.open(connection), options).run();
    return true;
  }
  // A file that cannot be read stops the run before anything has changed.
  const scripts = await Promise.all((sources.length > 0 ? sources : [{ file: '-' }]).map(readScript));
  const session = await RemoteSession.open(connection);
  try {
    return await runScripts(session, scripts, options);
  } finally {
    await session.close();
  }
}

async function runScripts(session: RemoteSession, scripts: readonly Script[], options: SqlOptions): Promise<boolean> {
  let all: readonly StatementResult[] = [];
  for (const script of scripts) {
    const { results, problem } = await session.run(script.text, options.message);
    all = all.concat(results);
    if (!options.json) printResults(results);
    if (!problem) continue;
    if (options.json) printJson({ results: all, problem });
    console.error(renderProblem(problem, script));
    return false;
  }
  if (options.json) printJson({ results: all });
  return true;
}
