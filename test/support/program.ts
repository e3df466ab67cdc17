import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { finallyDo, ROOT } from './folders.js';

export type Environment = Record<string, string | undefined>;

export const ANNALOG = [process.execPath, join(ROOT, 'dist/apps/cli/src/main.js')];

export interface Launch {
  env?: Environment;
  cwd?: string;
  input?: string | Buffer;
}

/** The process leads a group of its own, so a signal also reaches what npm or a shell started for it. */
export function launch([command = '', ...args]: string[], { env, cwd, input }: Launch = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(ANNALOG_|npm_(?!config_reg)|NODE_ENV)/.test(name),
  );
  const child = spawn(command, args, { cwd, env: { ...Object.fromEntries(inherited), ...env }, detached: true });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text: string) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text: string) => (output.stderr += text));
  child.stdin.on('error', () => undefined);
  if (input !== undefined) child.stdin.end(input);

  const exited = once(child, 'close').then(([status]) => ({ status: status as number | null, ...output }));
  const stop = (signal: NodeJS.Signals = 'SIGTERM') => {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid!, signal);
    return exited;
  };
  finallyDo(() => stop('SIGKILL'));

  /** Resolves when standard output matches, and rejects if the process ends first. */
  const printed = (pattern: RegExp) =>
    new Promise<RegExpExecArray>((resolve, reject) => {
      const check = () => {
        const match = pattern.exec(output.stdout);
        if (match) resolve(match);
      };
      child.stdout.on('data', check);
      check();
      void exited.then(() => reject(new Error(`It never printed ${pattern}:\n${output.stdout}\n${output.stderr}`)));
    });
  return { child, output, exited, stop, printed };
}

export function run(command: string[], options: Launch = {}) {
  return launch(command, { input: '', ...options }).exited;
}
