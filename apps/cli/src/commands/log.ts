import { type Command, InvalidArgumentError } from 'commander';
import { parseDuration, parseInstant } from '#domain';
import { type LogOptions, showLog } from '../log.js';
import { clientCommand, type ClientOptions, connect } from './client-command.js';

export function addLog(program: Command): void {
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
