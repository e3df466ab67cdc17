import { type Command, InvalidArgumentError } from 'commander';
import type { LoginOptions } from '../login/login.js';
import { type ClientOptions, serverOf, urlOption } from './client-command.js';

export function addLogin(program: Command): void {
  program
    .command('login')
    .description("sign in through the server's identity provider, for the commands that follow")
    .addOption(urlOption())
    .option('--no-browser', 'only print the address to open')
    .option(
      '--port <port>',
      "where to wait for the browser's return (default: the server's choice, or a free one)",
      parsePort,
    )
    .option('--switch-user', 'have the provider ask who you are, even if it remembers somebody')
    .action(async (options: ClientOptions & LoginOptions) =>
      (await import('../login/login.js')).login(serverOf(options), options),
    );

  program
    .command('logout')
    .description('forget and revoke the sign-in to a server')
    .addOption(urlOption())
    .action(async (options: ClientOptions) => (await import('../login/login.js')).logout(serverOf(options)));
}

function parsePort(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('Write a number from 1 to 65535.');
}
