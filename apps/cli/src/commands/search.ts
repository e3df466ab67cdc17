import { type Command, InvalidArgumentError } from 'commander';
import { SEARCH_FIELDS, SEARCH_LIMITS, type SearchField } from '#domain';
import { type SearchOutput, showSearch } from '../search.js';
import { parseCount, parsePath } from './arguments.js';
import { clientCommand, type ClientOptions, connect } from './client-command.js';

interface SearchOptions extends ClientOptions, SearchOutput {
  readonly in?: readonly string[];
  readonly field?: readonly SearchField[];
}

export function addSearch(program: Command): void {
  clientCommand(program, 'search')
    .description("find objects by a name, a column, a comment, an option's value, an owner, a tag or a topic")
    .argument('<text>', 'plain text, database.name, owner:NAME, tag:NAME, or topic:NAME for who reads or writes it')
    .option('--in <path>', 'only in this catalog or catalog.database', parseScope)
    .option('--field <fields>', `look only at some of ${SEARCH_FIELDS.join(', ')}`, addFields)
    .option('-n, --limit <count>', 'the most objects to show', parseCount, SEARCH_LIMITS.pageSize)
    .option('--json', 'print JSON')
    .action((q: string, options: SearchOptions) => {
      const [catalog, database] = options.in ?? [];
      return showSearch(connect(options), { q, catalog, database, fields: options.field }, options);
    });
}

function parseScope(text: string): string[] {
  const path = parsePath(text);
  if (path.length > 2) throw new InvalidArgumentError('Give a catalog, or catalog.database.');
  return path;
}

function addFields(text: string, earlier: readonly SearchField[] = []): SearchField[] {
  const added = text.split(',').map((name) => {
    const field = SEARCH_FIELDS.find((known) => known === name);
    if (!field) throw new InvalidArgumentError(`The fields are ${SEARCH_FIELDS.join(', ')}, with commas between.`);
    return field;
  });
  return [...earlier, ...added];
}
