import { type Command, InvalidArgumentError, Option } from 'commander';
import { splitPath } from '#domain';
import { LINEAGE_FORMATS, type LineageFormat, showLineage } from '../lineage/show-lineage.js';
import { parsePointInTime, TIME_HELP } from './arguments.js';
import { clientCommand, type ClientOptions, connect } from './client-command.js';

interface LineageOptions extends ClientOptions {
  readonly upstream?: boolean;
  readonly tag?: string;
  readonly asOf?: number;
  readonly format: LineageFormat;
  readonly json?: boolean;
}

export function addLineage(program: Command): void {
  clientCommand(program, 'lineage')
    .description('show where the values of a column go, or where they come from')
    .argument('[path]', 'catalog.database.table, then perhaps .column and .field', parseColumnPath)
    .addOption(new Option('--downstream', 'where they go (the default)').conflicts('upstream'))
    .option('--upstream', 'where they come from')
    .option('--tag <tag>', 'in place of a path: every column that has this tag')
    .option('--as-of <time>', `as it was then: ${TIME_HELP}`, parsePointInTime)
    .addOption(new Option('--format <format>', 'what to print').choices(LINEAGE_FORMATS).default('text'))
    .addOption(new Option('--json', 'the same as --format json').conflicts('format'))
    .action((path: string[] | undefined, options: LineageOptions, command: Command) => {
      const { tag, asOf } = options;
      if ((path === undefined) === (tag === undefined)) command.error('error: give either a path or --tag');
      const [catalog = '', database = '', name = '', ...column] = path ?? [];
      const subject =
        tag === undefined ? { catalog, path: { database, name }, column: column.join('.') || undefined } : { tag };
      const question = { subject, asOf, direction: options.upstream ? 'upstream' : 'downstream' } as const;
      return showLineage(connect(options), question, options.json ? 'json' : options.format);
    });
}

function parseColumnPath(text: string): string[] {
  const names = splitPath(text) ?? [];
  if (names.length < 3) {
    throw new InvalidArgumentError(
      'Write catalog.database.table or catalog.database.table.column, with `backticks` around a name with a dot.',
    );
  }
  return names;
}
