import { type Command, InvalidArgumentError } from 'commander';
import { DEFAULT_PORT } from '#domain';
import type { ServeOptions } from '../serve.js';

export function addServe(program: Command): void {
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
    .action(async (options: ServeOptions) => (await import('../serve.js')).serve(options));
}

function addSetting(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('Write it as key=value.');
  return { ...earlier, [text.slice(0, equals)]: text.slice(equals + 1) };
}
