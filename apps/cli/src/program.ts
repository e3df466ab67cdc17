import { createRequire } from 'node:module';
import { Command, InvalidArgumentError, Option } from 'commander';
import { Connection } from '#client';
import { DEFAULT_PORT, parseDuration, parseInstant } from '#domain';
import { type LogOptions, showLog } from './log.js';
import type { ServeOptions } from './serve.js';
import type { ScriptSource } from './sql/script.js';
import { runSql, type SqlOptions } from './sql/sql.js';

export const EXIT = { done: 0, refused: 1, usage: 2 } as const;

interface ClientOptions {
  readonly url?: string;
  readonly token?: string;
}

export function createProgram(): Command {
  const { version } = createRequire(import.meta.url)('../../../../package.json') as { version: string };
  const program = new Command('annalog')
    .description('A catalog for Apache Flink that never forgets.')
    .version(version)
    .showHelpAfterError('Run it with --help to see what it takes.')
    .exitOverride();
  addServe(program);
  addSql(program);
  addLog(program);
  return program;
}

function addServe(program: Command): void {
  program
    .command('serve')
    .description('run the server')
    .option('--host <host>', 'where to listen (default: 127.0.0.1)')
    .option('--port <port>', `the port (default: ${DEFAULT_PORT})`)
    .option('--data-dir <folder>', 'where the embedded stores are (default: .annalog)')
    .option('--allow-unauthenticated', 'listen beyond loopback with no ANNALOG_ADMIN_TOKEN')
    .option('--config <file>', 'a YAML file of settings')
    .option('-D, --define <key=value>', 'any setting', addSetting)
    // Nest and TypeORM take a second to load, which the other commands need not wait for.
    .action(async (options: ServeOptions) => (await import('./serve.js')).serve(options));
}

function addSql(program: Command): void {
  const sources: ScriptSource[] = [];
  clientCommand(program, 'sql')
    .description('run SQL from the arguments or standard input, or open a shell')
    .option('-e, --execute <sql>', 'statements to run; may be repeated', (text) => sources.push({ text }))
    .option('-f, --file <file>', 'a script to run, or - for standard input; may be repeated', (file) =>
      sources.push({ file }),
    )
    .option('-m, --message <text>', 'why, for the history')
    .option('--json', "print the API's answer as JSON")
    .action(async (options: ClientOptions & SqlOptions) => {
      process.exitCode = (await runSql(connect(options), sources, options)) ? EXIT.done : EXIT.refused;
    });
}

function addLog(program: Command): void {
  clientCommand(program, 'log')
    .description('show who changed what, oldest first')
    .argument('[path]', 'catalog, catalog.database or catalog.database.object (default: every catalog)', parsePath)
    .option('--since <time>', 'a duration such as 2h, or a time in ISO 8601 with a zone', parseSince)
    .option('--principal <name>', 'only the changes of this principal')
    .option('-n, --limit <count>', 'only the last so many', parseCount)
    .option('--json', 'print whole events as JSON')
    .action((path: string[] | undefined, options: ClientOptions & LogOptions) =>
      showLog(connect(options), path ?? [], options),
    );
}

function clientCommand(program: Command, name: string): Command {
  return program
    .command(name)
    .addOption(new Option('--url <url>', 'the server (default: the local one)').env('ANNALOG_URL'))
    .addOption(new Option('--token <token>', 'as whom').env('ANNALOG_TOKEN'));
}

function connect({ url, token }: ClientOptions): Connection {
  return new Connection({ url: url || `http://127.0.0.1:${process.env.ANNALOG_PORT || DEFAULT_PORT}`, token });
}

function addSetting(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('Write it as key=value.');
  return { ...earlier, [text.slice(0, equals)]: text.slice(equals + 1) };
}

function parsePath(text: string): string[] {
  const part = /`((?:[^`]|``)+)`|[^.`]+/g;
  const parts = [...text.matchAll(part)];
  if (parts.length === 0 || parts.length > 3 || parts.map(([whole]) => whole).join('.') !== text) {
    throw new InvalidArgumentError('Write up to three names with dots between, and `backticks` around one with a dot.');
  }
  return parts.map(([whole, quoted]) => quoted?.replaceAll('``', '`') ?? whole);
}

function parseSince(text: string): number {
  const duration = parseDuration(text);
  const since = duration === undefined ? parseInstant(text) : Date.now() - duration;
  if (since === undefined) throw new InvalidArgumentError('Write it as 30m, 2h, 7d or 2026-03-01T08:00:00Z.');
  return since;
}

function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number above 0.');
  return Number(text);
}
