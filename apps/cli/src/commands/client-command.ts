import { type Command, Option } from 'commander';
import { Connection, type ConnectionSettings, defaultUrl } from '#client';
import { SavedLogin } from '../login/saved-login.js';

export interface ClientOptions {
  readonly url?: string;
  readonly token?: string;
}

/** A command that talks to a server. */
export function clientCommand(program: Command, name: string): Command {
  return program
    .command(name)
    .addOption(urlOption())
    .addOption(new Option('--token <token>', 'as whom (default: as in "annalog login")').env('ANNALOG_TOKEN'));
}

export function urlOption(): Option {
  return new Option('--url <url>', 'the server (default: the local one)').env('ANNALOG_URL');
}

/** The server's URL, in the one spelling that requests go to. */
export function serverOf({ url }: ClientOptions): string {
  return new Connection({ url: url || defaultUrl(process.env) }).base;
}

export function connectionSettings(options: ClientOptions): ConnectionSettings {
  const url = serverOf(options);
  const login = new SavedLogin(url);
  // An empty token, as from a script's unset variable, must not act as whoever has signed in.
  return { url, token: options.token ?? (() => login.token()) };
}

export function connect(options: ClientOptions): Connection {
  return new Connection(connectionSettings(options));
}
